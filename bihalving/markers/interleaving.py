"""Sister regions as an outgroup shows them (double conserved synteny; Kellis, Birren and Lander 2004).

Gene loss deals the genes of one ancestral region out to its two copies. So two regions are sisters if their genes
interleave along one stretch of an outgroup, however few pairs they have kept.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from bihalving.synteny.collinearity import Point
from bihalving.synteny.neighbourhood import COLUMNS, Floats, Ints, support
from bihalving.synteny.orthology import SURE, SYNTENIC, Synteny

#: Genes closer than this many ranks share their neighbours, so an outgroup cannot tell them apart.
_DISTINCT = 2 * COLUMNS
#: Orthologs at most this many ranks apart in the outgroup are taken to have been neighbours.
_NEXT = 3
_LEVELS = (24, 16, 12, 8, 6)
_OUTNUMBER = 2.5


def switches(synteny: Synteny) -> list[Point]:
    """Pairs of distant genes whose orthologs are neighbours in the outgroup."""
    x, y, supports = synteny.anchors
    sure = supports >= SURE
    order = np.lexsort((x[sure], y[sure]))
    x, y = x[sure][order], y[sure][order]
    ours, theirs = synteny.ranks[0][x], synteny.ranks[1][y]
    found: set[Point] = set()
    for lag in (1, 2):
        switch = (theirs[lag:] - theirs[:-lag] <= _NEXT) & (np.abs(ours[lag:] - ours[:-lag]) > 2 * _DISTINCT)
        a, b = x[:-lag][switch], x[lag:][switch]
        found.update(zip(np.minimum(a, b).tolist(), np.maximum(a, b).tolist()))
    return sorted(found)


def sisterhood(first: Ints, second: Ints, syntenies: Sequence[Synteny]) -> Floats:
    """For each pair of genes, how strongly both neighbourhoods point to one place in an outgroup."""
    best = np.zeros(len(first))
    for synteny in syntenies:
        x, y, _ = synteny.anchors
        if not len(x):
            continue
        ours, theirs = synteny.ranks
        anchors = ours[x], theirs[y]
        density = 1 / len(np.unique(y))
        # The place is that of either gene's own ortholog, or of a neighbour's if the outgroup has lost or moved it.
        nearest = [np.minimum(np.searchsorted(x, genes), len(x) - 1) for genes in (first, second)]
        distinct = np.abs(ours[first] - ours[second]) > _DISTINCT
        shared = (x[nearest[0]] == first) & (x[nearest[1]] == second) & (y[nearest[0]] == y[nearest[1]])
        for index in (np.clip(near + shift, 0, len(x) - 1) for near in nearest for shift in (-1, 0, 1)):
            both = [support((ours[genes], theirs[y[index]]), anchors, density) for genes in (first, second)]
            best = np.maximum(best, (np.minimum(both[0], both[1]) + SYNTENIC * shared) * distinct)
    return best


def contradicted(first: Ints, second: Ints, syntenies: Sequence[Synteny]) -> NDArray[np.bool_]:
    """Whether outgroups mostly give each gene of a pair a conserved ortholog of its own: then the pair is older."""
    votes = np.zeros(len(first), np.int64)
    for synteny in syntenies:
        place = np.full(len(synteny.genes), -1)
        place[synteny.anchors[0]] = synteny.ranks[1][synteny.anchors[1]]
        for index in np.flatnonzero((place[first] >= 0) & (place[second] >= 0)).tolist():
            a, b = int(first[index]), int(second[index])
            related = synteny.ortholog[a] in synteny.links[b] or synteny.ortholog[b] in synteny.links[a]
            votes[index] += -1 if related and abs(place[a] - place[b]) <= COLUMNS else 1
    return votes > 0


def threshold(values: Floats, decoys: Floats) -> float:
    """The least sisterhood down to which true pairs clearly outnumber those that chance, as the decoys show, adds."""
    least = float("inf")
    for level in _LEVELS:
        chance = np.count_nonzero((decoys >= level) & (decoys < least)) / len(decoys) * len(values)
        if np.count_nonzero((values >= level) & (values < least)) < _OUTNUMBER * chance:
            break
        least = level
    return least
