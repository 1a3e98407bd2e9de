"""Loci in contigs. Locus l has the extremities 2l (tail) and 2l + 1 (head); e ^ 1 is the other end of e's locus."""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise

import numpy as np

from bihalving.synteny.neighbourhood import Ints

#: A contig, as the extremity by which each of its loci is entered.
Contig = list[int]


def turned(contig: Sequence[int]) -> Contig:
    """The same contig, read from its other end."""
    return [extremity ^ 1 for extremity in reversed(contig)]


class Layout:
    """Contigs, and where each extremity lies in them. Contig c has the *ends* 2c (left) and 2c + 1 (right)."""

    def __init__(self, contigs: Iterable[Contig]) -> None:
        self.contigs = [contig for contig in contigs if contig]
        self.sizes: Ints = np.array([len(contig) for contig in self.contigs], np.int64)
        self.starts: Ints = np.cumsum(self.sizes) - self.sizes
        self.entered: Ints = np.fromiter(chain.from_iterable(self.contigs), np.int64)
        count = len(self.entered)
        #: By locus: its place when the contigs are read one after another, and its contig.
        self.place: Ints = np.empty(count, np.int64)
        self.place[self.entered >> 1] = np.arange(count)
        self.contig: Ints = np.repeat(np.arange(len(self.contigs)), self.sizes)[self.place]
        #: By extremity: whether it faces right, the end that it faces, and how many loci lie between.
        self.rightward: Ints = np.ones(2 * count, np.int64)
        self.rightward[self.entered] = 0
        contig, offset = np.repeat(self.contig, 2), np.repeat(self.place - self.starts[self.contig], 2)
        self.end: Ints = 2 * contig + self.rightward
        self.depth: Ints = np.where(self.rightward, self.sizes[contig] - 1 - offset, offset)

    def gaps(self, first: Ints, second: Ints) -> Ints:
        """How many loci lie between two extremities that face each other in one contig; -1 if they do not."""
        ahead = (self.place[second >> 1] - self.place[first >> 1]) * (2 * self.rightward[first] - 1)
        return np.where((self.end[first] == self.end[second] ^ 1) & (ahead > 0), ahead - 1, -1)

    def joined(self, partner: dict[int, int]) -> "Layout":
        """The contigs with some of their ends joined, which must make no circle."""
        contigs = []
        done: set[int] = set()
        for end in range(2 * len(self.contigs)):
            if end not in partner and end >> 1 not in done:
                whole: Contig = []
                while end >= 0:
                    done.add(end >> 1)
                    whole += turned(self.contigs[end >> 1]) if end & 1 else self.contigs[end >> 1]
                    end = partner.get(end ^ 1, -1)
                contigs.append(whole)
        return Layout(contigs)

    def cut(self, after: Ints) -> "Layout":
        """The contigs, broken after some places."""
        bounds = np.unique(np.concatenate((self.starts, after + 1, [len(self.entered)]))).tolist()
        entered = self.entered.tolist()
        return Layout(entered[start:stop] for start, stop in pairwise(bounds))
