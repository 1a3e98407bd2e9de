"""Sister regions: two stretches of a genome that pairs, or interleaving genes, tie together."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from bihalving.markers.ledger import Entry, kept
from bihalving.reading.genes import Gene
from bihalving.synteny.collinearity import Point, window_for
from bihalving.synteny.depth import spanned
from bihalving.synteny.neighbourhood import components, steps
from bihalving.synteny.ranks import ranked, sequences_of

#: Interleaving genes of one region lie at most this many genes apart.
_GAP = 10
#: A single breakpoint makes up to three switches, so a region without pairs needs clearly more.
_FEWEST_SWITCHES = 8
#: So many switches weigh as much as a pair.
_PAIR_WEIGHT = 4


@dataclass(eq=False)
class Region:
    """``spans`` are the two stretches, as ranges of gene indexes."""

    spans: tuple[range, range]
    entries: list[Entry]
    #: How often neighbours in an outgroup lie one in each stretch.
    switches: int
    #: From 1, the youngest; 0 where layers could not be told.
    layer: int = 0
    #: ``kept``, or the fate of its pairs.
    fate: str = "kept"
    #: Its median Ks or divergence, in `layers`' measure.
    age: float | None = None

    @property
    def weight(self) -> float:
        """All that speaks for it, in pairs."""
        return len(self.entries) + self.switches / _PAIR_WEIGHT


def find_regions(entries: Sequence[Entry], switches: Sequence[Point], genes: Sequence[Gene]) -> list[Region]:
    """Group the points of the dot plot that lie close together. A pair that stands alone is in no region."""
    points = np.array([*(entry.genes for entry in entries), *switches], np.int64).reshape(-1, 2)
    if not len(points):
        return []
    paired, sequence = points[: len(entries)], sequences_of(genes)
    among_paired = ranked(sequence, paired.ravel())[paired]
    loci = len(set(paired.ravel().tolist()))  # np.unique would import numpy.ma into every job.
    edges = [steps(among_paired[:, 0], among_paired[:, 1], window_for(loci, len(paired)))]
    if switches:
        among_all = ranked(sequence, np.arange(len(genes)))[points]
        edges.append(steps(among_all[:, 0], among_all[:, 1], _GAP))
    members = defaultdict(list)
    for index, label in enumerate(components(len(points), *map(np.concatenate, zip(*edges))).tolist()):
        members[label].append(index)
    regions = []
    for own in members.values():
        pairs = [entries[index] for index in own if index < len(entries)]
        if len(own) >= (_FEWEST_SWITCHES, 3, 2)[min(len(pairs), 2)]:
            low, high = points[own].min(axis=0).tolist(), points[own].max(axis=0).tolist()
            spans = range(low[0], high[0] + 1), range(low[1], high[1] + 1)
            regions.append(Region(spans, sorted(pairs, key=lambda entry: entry.genes), len(own) - len(pairs)))
    return sorted(regions, key=lambda region: (region.spans[0].start, region.spans[1].start))


def covered(regions: Iterable[Region], genes: int) -> bytearray:
    """For each gene, whether any of the regions has it."""
    return spanned((span for region in regions for span in region.spans), genes)


def out_of_line(region: Region, genes: Sequence[Gene]) -> list[Entry]:
    """The pairs that alone are turned round or out of order. Each adds to the distance, and may be a wrong choice."""
    own = kept(region.entries)
    odd = []
    for before, entry, after in zip(own, own[1:], own[2:]):
        ways = [genes[e.first].strand * genes[e.second].strand for e in (before, entry, after)]
        low, high = sorted((before.genes[1], after.genes[1]))
        rising = 1 if after.genes[1] > before.genes[1] else -1
        if ways[0] == ways[2] in (0, rising) and (ways[1] != ways[0] or not low < entry.genes[1] < high):
            odd.append(entry)
    return odd
