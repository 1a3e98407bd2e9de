"""Which candidate pairs lie in a duplicated region at all: by their own collinearity, or by an outgroup's word."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from bihalving.markers import interleaving
from bihalving.markers.ledger import Entry
from bihalving.synteny.collinearity import CHANCE, Point, run_lengths, window_for
from bihalving.synteny.orthology import Synteny
from bihalving.synteny.ranks import reranked

#: With fewer pairs than this, collinearity says too little to drop any by default.
FEWEST = 50
#: The share of false pairs that each automatic choice may be expected to let in.
FALSE = 0.015
#: Pairs are judged in tiers, by the most partners that either gene has of at least the pair's score.
_TIERS = (1, 3, 10)
#: A list with more pairs a locus than this is a search's hits or whole families, whose noise would hide the runs.
_CROWDED = 0.8
_DECOYS = 5000


class Plot(NamedTuple):
    """One tier's dot plot: the ranks among its own loci, the longest step in a run, and the shortest run."""

    rank: dict[int, int]
    window: int
    least: int

    def runs(self, points: Iterable[Point]) -> dict[Point, int]:
        """The longest run through each of the points that the plot has."""
        moved = {(self.rank[x], self.rank[y]): (x, y) for x, y in points if x in self.rank and y in self.rank}
        return {moved[point]: run for point, run in run_lengths(moved, self.window).items()}


@dataclass
class Evidence:
    """What speaks for the points of a dot plot."""

    tier: dict[Point, int]
    #: The points whose genes were already two in an outgroup.
    older: set[Point]
    #: From the sparsest to that of all points.
    plots: list[Plot] = field(default_factory=list)
    collinear: set[Point] = field(default_factory=set)
    #: The points that an outgroup bears out.
    sisters: set[Point] = field(default_factory=set)
    #: The points that would pass a stricter standard too, and those that would pass a looser one.
    sure: set[Point] = field(default_factory=set)
    marginal: set[Point] = field(default_factory=set)
    #: The marginal ones by an outgroup's word.
    nearly_sisters: set[Point] = field(default_factory=set)


def weigh(at: Mapping[Point, Entry], least: int | None, syntenies: Sequence[Synteny]) -> Evidence:
    """``least`` is the shortest run that counts, or None to work it out. Sets each entry's ``run``."""
    older = _older(at, syntenies) if least is None else set()
    points = [point for point in at if point not in older]
    crowded = least is None and len(points) > _CROWDED * len({locus for point in points for locus in point})
    evidence = Evidence(
        _tiers({p: at[p] for p in points}) if crowded or (syntenies and least is None) else dict.fromkeys(at, 0), older
    )
    for tier in range(len(_TIERS) if crowded else 0):
        best = [point for point in points if evidence.tier[point] <= tier]
        if FEWEST <= len(best) < len(points):
            _add_runs(evidence, at, best, least)
    _add_runs(evidence, at, points, least)
    if syntenies and least is None:
        _add_sisters(evidence, at, syntenies)
    return evidence


def _older(at: Mapping[Point, Entry], syntenies: Sequence[Synteny]) -> set[Point]:
    if not syntenies:
        return set()
    first, second = np.array([entry.genes for entry in at.values()]).T
    return set(compress(at, interleaving.contradicted(first, second, syntenies)))


def _tiers(at: Mapping[Point, Entry]) -> dict[Point, int]:
    def weakness(entry: Entry) -> float:
        return -entry.pair.score if entry.pair.score is not None else entry.pair.ks or 0

    rivals = defaultdict(list)
    for point, entry in at.items():
        for locus in point:
            rivals[locus].append(weakness(entry))
    for own in rivals.values():
        own.sort()
    tiers = {}
    for (x, y), entry in at.items():
        own_weakness = weakness(entry)
        rank = max(bisect_right(rivals[x], own_weakness), bisect_right(rivals[y], own_weakness))
        tiers[x, y] = bisect_right(_TIERS, rank - 1)
    return tiers


def _add_runs(evidence: Evidence, at: Mapping[Point, Entry], points: Sequence[Point], least: int | None) -> None:
    rank = reranked(locus for point in points for locus in point)
    plot = Plot(rank, window_for(len(rank), len(points)), 0)
    runs = plot.runs(points)
    least = least or _least_run(runs)
    evidence.plots.append(plot._replace(least=least))
    for point, run in runs.items():
        at[point].run = max(run, at[point].run or 0)
        if run >= least:
            evidence.collinear.add(point)
        if run > least or run == least == 2:
            evidence.sure.add(point)
        if run >= least - 1 and evidence.tier[point] == 0:
            evidence.marginal.add(point)


def _least_run(runs: Mapping[Point, int]) -> int:
    """The shortest run that chance, by bringing lone pairs together, would seldom make."""
    alone = sum(run == 1 for run in runs.values())
    meeting = CHANCE * alone / max(1, len(runs))
    return next((size for size in (2, 3, 4) if alone * meeting ** (size - 1) <= FALSE * (len(runs) - alone)), 5)


def _add_sisters(evidence: Evidence, at: Mapping[Point, Entry], syntenies: Sequence[Synteny]) -> None:
    """Each tier has its own threshold, set by decoys: the same genes, paired at random."""
    points = sorted(point for point in at.keys() - evidence.older if evidence.tier[point] < len(_TIERS))
    if not points:
        return
    first, second = np.array([at[point].genes for point in points]).T
    values = interleaving.sisterhood(first, second, syntenies)
    drawn = np.random.default_rng(0).choice(np.concatenate((first, second)), (2, _DECOYS))
    decoys = interleaving.sisterhood(drawn[0], drawn[1], syntenies)
    tiers = np.array([evidence.tier[point] for point in points])
    for tier in range(len(_TIERS)):
        least = interleaving.threshold(values[tiers == tier], decoys)
        for chosen, share in ((evidence.sisters, 1), (evidence.sure, 1.25), (evidence.nearly_sisters, 0.75)):
            chosen.update(points[index] for index in np.flatnonzero((tiers == tier) & (values >= share * least)))
    evidence.marginal |= evidence.nearly_sisters
