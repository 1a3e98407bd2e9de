"""Depth is how many copies of its ancestor a genome holds, as its sister regions show."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

#: More copies than these are not told apart.
_DEEPEST = 4
#: A genome counts as duplicated if sister regions cover this share of its genes. Segmental duplications cover less.
_LEAST_COVERED = 0.12
#: Regions that weigh less than so many pairs have too uncertain a density to count as a sister.
_TELLING = 5
#: The share of the genes with so many sisters that must have one more, for the genome to count one more copy.
_FURTHER_COPY = 0.36


class Sisters(NamedTuple):
    """Two stretches of one genome, as ranges of its genes, and all that ties them together, in pairs."""

    spans: tuple[range, range]
    weight: float


def spanned(spans: Iterable[range], genes: int) -> bytearray:
    """Tell for each gene whether any of the stretches has it."""
    inside = bytearray(genes)
    for span in spans:
        inside[span.start : span.stop] = b"\1" * len(span)
    return inside


def depth(regions: Sequence[Sisters], genes: int) -> int:
    """Count the copies, from 1 to 4.

    A gene's further sister counts only if it is more than half as dense as its best, since an older duplication leaves
    sisters too, but with fewer pairs.
    """
    if sum(spanned((span for region in regions for span in region.spans), genes)) < _LEAST_COVERED * genes:
        return 1
    densest = np.zeros((_DEEPEST - 1, genes))
    for spans, weight in (region for region in regions if region.weight >= _TELLING):
        for span in spans:
            own = densest[:, span.start : span.stop]
            own[-1] = np.maximum(own[-1], weight / sum(map(len, spans)))
            own[::-1].sort(axis=0)
    one, two, three = np.count_nonzero(2 * densest > densest[0], axis=1).tolist()
    if not two or two < _FURTHER_COPY * one:
        return 2
    return 3 if three < _FURTHER_COPY * two else _DEEPEST


def shared_depth(depths: Iterable[int]) -> int:
    """Give the copies that one duplication left, from its members' own depths.

    The commonest depth wins, since a broken assembly hides sisters and a later duplication adds them. A tie goes to the
    greater, since a spare copy only stays empty, where a lacking one tears loci apart. A member that shows no
    duplication has no say.

    >>> shared_depth([3, 2, 3]), shared_depth([2, 3]), shared_depth([1, 1, 3]), shared_depth([1])
    (3, 3, 3, 2)
    """
    votes = Counter(copies for copies in depths if copies > 1)
    return max(votes, key=lambda copies: (votes[copies], copies), default=2)
