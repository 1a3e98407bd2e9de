"""A member in terms of the ancestor: its collinear segments, and which copy of the ancestor each belongs to."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import groupby, pairwise, permutations

import numpy as np
from numpy.typing import NDArray

from bihalving.ancestry.ancestor import Ancestor
from bihalving.synteny.neighbourhood import Ints

#: Consecutive genes of a segment are at most so many loci apart.
_GAP = 30
#: A painted stretch is interrupted only by at least so many genes of another origin.
_FEWEST_PAINTED = 3


@dataclass(eq=False)
class Segment:
    """Two or more genes that follow each other as their loci do in one contig, strands included."""

    #: In today's order, each with its place in the ancestor.
    genes: list[int]
    places: list[int]
    #: From 0; -1 where more segments overlap than there are copies.
    copy: int = -1

    @property
    def span(self) -> range:
        """The places that it covers."""
        return range(min(self.places[0], self.places[-1]), max(self.places[0], self.places[-1]) + 1)

    @property
    def reverse(self) -> bool:
        """Whether it runs against the contig."""
        return self.places[0] > self.places[-1]


@dataclass
class Descent:
    """A member's genes that stand for loci, in order, each with its place, its chromosome and its copy, or -1."""

    segments: list[Segment]
    genes: Ints
    places: Ints
    chromosomes: Ints
    copies: Ints

    def painted(self, sequence: Ints) -> list[tuple[int, int]]:
        """Stretches of one ancestral chromosome and copy, as the first and last index into ``genes``."""
        labels = list(zip(sequence[self.genes].tolist(), self.chromosomes.tolist(), self.copies.tolist()))
        known = [index for index, label in enumerate(labels) if label[1] >= 0]
        runs = [list(run) for _, run in groupby(known, labels.__getitem__)]
        long = [index for run in runs if len(run) >= _FEWEST_PAINTED for index in run]
        return [(run[0], run[-1]) for run in (list(run) for _, run in groupby(long, labels.__getitem__))]


def descent(ancestor: Ancestor, member: int) -> Descent:
    """Lay a member on the ancestor."""
    clade, layout, witnesses = ancestor.clade, ancestor.layout, ancestor.witnesses
    genes = witnesses.genes[clade.taxon[witnesses.genes] == member]
    entered = witnesses.entered[genes]
    places, sequence = layout.place[entered >> 1], clade.sequence[genes]

    def follows(a: Ints, b: Ints) -> NDArray[np.bool_]:
        gaps = layout.gaps(entered[a] ^ 1, entered[b])
        return np.asarray((gaps >= 0) & (gaps <= _GAP) & (sequence[a] == sequence[b]), np.bool_)

    index = np.arange(len(genes))
    collinear = np.zeros(len(genes), bool)
    for lag in (1, 2):  # A gene that has moved or turned alone interrupts nothing.
        together = follows(index[:-lag], index[lag:])
        collinear[:-lag] |= together
        collinear[lag:] |= together
    index = index[collinear]
    runs = np.split(index, np.flatnonzero(~follows(index[:-1], index[1:])) + 1)
    count = clade.taxa[member].copies
    segments = _unbridged([Segment(genes[run].tolist(), places[run].tolist()) for run in runs if len(run) > 1], count)
    chromosomes = ancestor.chromosome[layout.contig[entered >> 1]]
    home = dict(zip(genes.tolist(), zip(chromosomes.tolist(), sequence.tolist())))
    tally = _assign_copies(segments, home, count)
    return Descent(segments, genes, places, chromosomes, _copies_of_genes(segments, home, places, tally, count))


def _unbridged(segments: list[Segment], copies: int) -> list[Segment]:
    """Cut a segment where it skips loci that have moved away, as a segment that is one too many there shows."""
    depth = np.zeros(max((segment.span.stop for segment in segments), default=0), np.int64)
    over: dict[int, list[Segment]] = defaultdict(list)
    for segment in segments:
        depth[segment.span.start : segment.span.stop] += 1
    short = [s for s in segments if len(s.span) <= _GAP and depth[s.span.start : s.span.stop].min() > copies]
    starts = np.array(sorted({segment.span.start for segment in short}), np.int64)
    for segment in segments if short else ():
        for start in starts[slice(*np.searchsorted(starts, (segment.span.start, segment.span.stop)))].tolist():
            over[start].append(segment)
    cuts: dict[Segment, set[int]] = defaultdict(set)
    for inner in short:
        low, high = inner.span[0], inner.span[-1]
        steps = [
            (abs(a - b), number, at)
            for number, outer in enumerate(over[low])
            for at, (a, b) in enumerate(zip(outer.places, outer.places[1:]), 1)
            if min(a, b) < low and high < max(a, b)
        ]
        if steps:
            cuts[over[low][max(steps)[1]]].add(max(steps)[2])
    bounds = ((s, [0, *sorted(cuts.get(s, ())), len(s.genes)]) for s in segments)
    return [Segment(s.genes[a:b], s.places[a:b]) for s, at in bounds for a, b in pairwise(at) if b - a > 1]


def _assign_copies(
    segments: list[Segment], home: dict[int, tuple[int, int]], copies: int
) -> Counter[tuple[int, int, int]]:
    """Segments that overlap get different copies. Beyond that, one sequence keeps to one copy of a chromosome.

    Returns the genes counted by ancestral chromosome, sequence and copy.
    """
    groups: list[list[Segment]] = []
    ends = [0] * copies
    latest: dict[tuple[int, int], int] = {}
    for segment in sorted(segments, key=lambda segment: (segment.span.start, -len(segment.genes))):
        free = [copy for copy in range(copies) if ends[copy] <= segment.span.start]
        if len(free) == copies:
            groups.append([])
        if free:
            usual = latest.get(home[segment.genes[0]], -1)
            segment.copy = latest[home[segment.genes[0]]] = usual if usual in free else free[0]
            ends[segment.copy] = segment.span.stop
            groups[-1].append(segment)
    tally: Counter[tuple[int, int, int]] = Counter()
    for group in sorted(groups, key=lambda group: -sum(len(segment.genes) for segment in group)):
        agreement = {
            renamed: sum(len(s.genes) * tally[*home[s.genes[0]], renamed[s.copy]] for s in group)
            for renamed in permutations(range(copies))
        }
        best = max(agreement, key=agreement.__getitem__)
        for segment in group:
            segment.copy = best[segment.copy]
            tally[*home[segment.genes[0]], segment.copy] += len(segment.genes)
    return tally


def _copies_of_genes(
    segments: list[Segment],
    home: dict[int, tuple[int, int]],
    places: Ints,
    tally: Counter[tuple[int, int, int]],
    copies: int,
) -> Ints:
    """A gene outside the segments has its sequence's usual copy, if its locus has no gene there yet."""
    copy_of = {gene: segment.copy for segment in segments for gene in segment.genes}
    taken = {(place, segment.copy) for segment in segments for place in segment.places}
    for (gene, own), place in zip(home.items(), places.tolist()):
        if gene not in copy_of:
            usual = max(range(copies), key=lambda copy: tally[*own, copy])
            copy_of[gene] = usual if own[0] >= 0 and tally[*own, usual] and (place, usual) not in taken else -1
            taken.add((place, copy_of[gene]))
    return np.array([copy_of[gene] for gene in home], np.int64)
