"""Tandem arrays count as one locus each, so that one pair stands for two arrays."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from bihalving.halving.pieces import find, unite
from bihalving.markers.ledger import Entry, kept
from bihalving.markers.regions import Region
from bihalving.reading.genes import Gene
from bihalving.synteny.collinearity import Point, ranks

#: A pair may stand in for the best one of its arrays if it scores at least this share as well.
_COMPARABLE = 0.7


def dot_plot(
    entries: Sequence[Entry], unfiltered: Sequence[Entry], genes: Sequence[Gene], reach: int
) -> tuple[dict[Point, Entry], dict[Point, list[Entry]]]:
    """The best pair of each two loci, best first; and the other pairs of those that have several.

    An array is nearby genes that are paired, or that share a partner.
    """
    leader = list(range(len(genes)))
    partners: dict[int, list[int]] = defaultdict(list)
    for entry in unfiltered:
        partners[entry.first].append(entry.second)
        partners[entry.second].append(entry.first)
    related = [entry.genes for entry in unfiltered]
    related += (pair for others in partners.values() if len(others) > 1 for pair in pairwise(sorted(others)))
    for a, b in related:
        if b - a <= reach and genes[a].chromosome == genes[b].chromosome:
            unite(leader, a, b)
    locus = {gene: find(leader, gene) for gene in partners}
    rank = ranks((locus[gene] for entry in kept(entries) for gene in entry.genes), genes)
    at: dict[Point, Entry] = {}
    spare = defaultdict(list)
    for entry in sorted(kept(entries), key=lambda entry: entry.weakness):
        x, y = sorted((rank[locus[entry.first]], rank[locus[entry.second]]))
        if x == y or at.setdefault((x, y), entry) is not entry:
            entry.fate = "tandem"
            spare[x, y].append(entry)
    return at, spare


def prefer_parallel(
    at: dict[Point, Entry], spare: Mapping[Point, list[Entry]], regions: Sequence[Region], genes: Sequence[Gene]
) -> None:
    """Where the best pair alone lies against its region, let another of its arrays stand that does not.

    A tandem copy often turns round, and would otherwise count as an inversion.
    """

    def way(entry: Entry) -> int:
        return genes[entry.first].strand * genes[entry.second].strand

    place = {id(at[point]): point for point in spare if point in at}
    for region in regions:
        own = kept(region.entries)
        for index, entry in enumerate(own):
            around = {way(other) for other in own[max(index - 1, 0) : index + 2] if other is not entry}
            if id(entry) in place and around == {-way(entry)}:
                point = place[id(entry)]
                least = _COMPARABLE * (entry.pair.score or 0)
                others = (e for e in spare[point] if way(e) == -way(entry) and (e.pair.score or 0) >= least)
                if other := next(others, None):
                    entry.fate, other.fate, other.run, at[point] = "tandem", "kept", entry.run, other
                    region.entries = [other if each is entry else each for each in region.entries]
