"""An order of the loci: contigs, and where each locus and each of its ends lies in them.

A locus' *place* is its index when the contigs are read one after another. The *adjacency* at a place is the one
between that locus and the next. `ends` says how the ends of loci and of contigs are numbered.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, pairwise

import numpy as np

from bihalving.ancestry.ends import LEFT, RIGHT, end_of, other_end, owner_of, side_of
from bihalving.synteny.neighbourhood import Ints

#: A contig lists, from left to right, the end by which each of its loci is entered.
Contig = list[int]
#: The gap between two ends of loci that do not face each other in one contig.
BROKEN = -1


def turned(contig: Sequence[int]) -> Contig:
    """Return the same contig, read from its other end."""
    return [other_end(end) for end in reversed(contig)]


class Layout:
    """Contigs that hold every locus once. A layout is never changed; `joined` and `cut` make new ones.

    >>> layout = Layout([[4, 1], [2]])  # Locus 2 forward and locus 0 reversed; then locus 1 alone.
    >>> layout.place.tolist(), layout.contig.tolist()
    ([1, 2, 0], [0, 1, 0])
    """

    def __init__(self, contigs: Iterable[Contig]) -> None:
        self.contigs = [contig for contig in contigs if contig]
        #: By contig: its number of loci, and the place of the first.
        self.sizes: Ints = np.array([len(contig) for contig in self.contigs], np.int64)
        self.starts: Ints = np.cumsum(self.sizes) - self.sizes
        #: By place: the left end of the locus there, and that locus.
        self.entered: Ints = np.fromiter(chain.from_iterable(self.contigs), np.int64)
        self.loci: Ints = owner_of(self.entered)
        #: By locus: its place and its contig.
        self.place: Ints = np.empty_like(self.loci)
        self.place[self.loci] = np.arange(len(self.loci))
        self.contig: Ints = np.repeat(np.arange(len(self.contigs)), self.sizes)[self.place]
        #: By end of a locus: whether it faces `LEFT` or `RIGHT`, the end of the contig that it faces, and its
        #: *depth*, which is the number of loci between the two.
        self.facing: Ints = np.full(2 * len(self.loci), RIGHT)
        self.facing[self.entered] = LEFT
        locus = owner_of(np.arange(len(self.facing)))
        contig = self.contig[locus]
        before = self.place[locus] - self.starts[contig]
        self.end: Ints = end_of(contig, self.facing)
        self.depth: Ints = np.where(self.facing == LEFT, before, self.sizes[contig] - 1 - before)
        #: By end of a locus: its *slot*, which is the place that another locus would get if it were put at that end.
        self.slot: Ints = self.place[locus] + (self.facing == RIGHT)

    def gaps(self, first: Ints, second: Ints) -> Ints:
        """Count the loci between pairs of ends that face each other in one contig. Any other pair is `BROKEN`."""
        # Each depth counts the loci between the two ends, and together they count all others once.
        between = self.depth[first] + self.depth[second] - self.sizes[owner_of(self.end[first])]
        opposed = self.end[first] == other_end(self.end[second])
        return np.where(opposed & (between >= 0), between, BROKEN)

    def joined(self, partner: Mapping[int, int]) -> "Layout":
        """Join contig ends to their partners. The joins must be listed both ways, and close no circle."""
        contigs = []
        used: set[int] = set()
        for free_end in range(2 * len(self.contigs)):
            if free_end in partner or owner_of(free_end) in used:
                continue
            whole: Contig = []
            end: int | None = free_end
            while end is not None:
                used.add(owner_of(end))
                contig = self.contigs[owner_of(end)]
                whole += contig if side_of(end) == LEFT else turned(contig)
                end = partner.get(other_end(end))
            contigs.append(whole)
        return Layout(contigs)

    def cut(self, after: Ints) -> "Layout":
        """Break the adjacencies at some places."""
        bounds = np.unique(np.concatenate((self.starts, after + 1, [len(self.entered)]))).tolist()
        entered = self.entered.tolist()
        return Layout(entered[start:stop] for start, stop in pairwise(bounds))
