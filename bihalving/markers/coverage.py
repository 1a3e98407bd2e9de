"""How much of a genome its sister regions cover. The verdict, the notes and the figure all take it from here."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from bihalving.markers.ledger import Entry, kept
from bihalving.markers.quality import DEEPEST, Depths
from bihalving.markers.regions import Region
from bihalving.synteny.depth import spanned


class Coverage(NamedTuple):
    """The share of the genes that are covered, the share of the kept pairs in no region, and the depths."""

    covered: float
    outside: float
    depths: Depths


def coverage(regions: Sequence[Region], entries: Sequence[Entry], genes: int, counted: int) -> Coverage:
    """Shares are of the ``counted`` genes, which are those on sequences not excluded.

    A region reaches beyond its last pair, on average by the usual distance between two pairs, and so does a pair
    that stands alone. That margin counts as covered once.
    """
    chosen = kept(entries)
    own = [region for region in regions if kept(region.entries)]
    within = {entry.genes for region in own for entry in kept(region.entries)}
    spans = [span for region in own for span in region.spans]
    margin = round(sum(map(len, spans)) / max(1, 2 * len(within)))
    spans += (range(gene, gene + 1) for entry in chosen if entry.genes not in within for gene in entry.genes)
    reached = spanned((range(max(0, span.start - margin), min(genes, span.stop + margin)) for span in spans), genes)
    depths = Depths(_shares(own, reached, counted), _shares(regions, reached, counted))
    return Coverage(min(1, sum(reached) / counted), 1 - len(within) / len(chosen), depths)


def _shares(regions: Iterable[Region], reached: bytearray, counted: int) -> list[float]:
    """The shares of the genes under no region, under one, and so on."""
    depth = np.zeros(len(reached), int)
    for span in (span for region in regions for span in region.spans):
        depth[span.start : span.stop] += 1
    counts = np.bincount(np.clip(depth, np.frombuffer(reached, np.uint8), DEEPEST), minlength=DEEPEST + 1).tolist()
    counts[0] = max(0, counted - sum(counts[1:]))
    return [count / sum(counts) for count in counts]
