"""Collinear runs among pairs, seen as points of a dot plot."""

from collections.abc import Iterable, Sequence
from itertools import chain
from math import sqrt

import numpy as np

from bihalving.synteny.neighbourhood import Ints, runs_of

Point = tuple[int, int]

#: The window is as wide as leaves a random pair this chance of having a neighbour.
CHANCE = 0.05
_NARROWEST, _WIDEST = 3, 25


def window_for(loci: int, points: int) -> int:
    """How far apart, in paired loci, two pairs of one run may lie."""
    return max(_NARROWEST, min(_WIDEST, int(loci * sqrt(CHANCE / (8 * max(points, 1))))))


def _close_up(values: Ints, window: int) -> Ints:
    """The values with every gap that no step can cross made just that wide."""
    distinct, which = np.unique(values, return_inverse=True)
    return np.cumsum(np.minimum(np.diff(distinct, prepend=distinct[0] - window), window + 1))[which]


def steps_between(ordered: Sequence[Point], window: int) -> tuple[list[Point], list[Point]]:
    """The falling and the rising steps of at most ``window`` between sorted points, as pairs of indexes.

    They come in the order of their later point.
    """
    if not ordered:
        return [], []
    x, y = (_close_up(own, window) for own in np.fromiter(chain.from_iterable(ordered), np.int64).reshape(-1, 2).T)
    height = int(y.max()) + window + 1
    keys = x * height + y
    found = []
    for dx in range(1, window + 1):
        low = np.searchsorted(keys, keys - dx * height - window)
        later, offset = runs_of(np.searchsorted(keys, keys - dx * height + window, "right") - low)
        found.append(np.stack((low[later] + offset, later)))
    steps = np.hstack(found)
    steps = steps[:, np.argsort(steps[1], kind="stable")]
    rise = y[steps[1]] - y[steps[0]]
    falling, rising = (list(zip(*steps[:, way].tolist())) for way in (rise < 0, rise > 0))
    return falling, rising


def run_lengths(points: Iterable[Point], window: int) -> dict[Point, int]:
    """For each point, the longest rising or falling chain through it with steps of at most ``window``.

    >>> run_lengths([(1, 20), (2, 19), (4, 17), (3, 40)], window=2)
    {(1, 20): 3, (2, 19): 3, (3, 40): 1, (4, 17): 3}
    """
    ordered = sorted(dict.fromkeys(points))
    longest = np.ones(len(ordered), np.int64)
    for direction in steps_between(ordered, window):
        before, after = [0] * len(ordered), [0] * len(ordered)
        for j, i in direction:
            if before[j] >= before[i]:
                before[i] = before[j] + 1
        for j, i in reversed(direction):
            if after[i] >= after[j]:
                after[j] = after[i] + 1
        longest = np.maximum(longest, np.array([before, after], np.int64).sum(axis=0) + 1)
    return dict(zip(ordered, longest.tolist()))
