"""The two ends of a locus or of a contig, as integers.

Item ``i`` has the ends ``2i`` and ``2i + 1``, as markers have in `bihalving.genome`. For a locus these are its tail
and its head, and for a contig its left and its right end. Each helper takes an integer or an array of them.

>>> end_of(3, HEAD), owner_of(7), side_of(7), other_end(7)
(7, 3, 1, 6)
"""

from typing import TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from bihalving.kernels import helper

_Array = NDArray[np.int64]
_Numbers = TypeVar("_Numbers", int, _Array)

#: The sides of a locus. A locus that is read forward is entered by its tail.
TAIL, HEAD = 0, 1
#: The sides of a contig.
LEFT, RIGHT = 0, 1


@overload
def end_of(owner: int, side: int) -> int: ...
@overload
def end_of(owner: _Array, side: int | _Array | NDArray[np.bool_]) -> _Array: ...
def end_of(owner: int | _Array, side: int | _Array | NDArray[np.bool_]) -> int | _Array:
    """Return the end on one side of a locus or contig."""
    return 2 * owner + side


@helper
def owner_of(end: _Numbers) -> _Numbers:
    """Return the locus or contig that an end belongs to."""
    return end >> 1


def side_of(end: _Numbers) -> _Numbers:
    """Return `TAIL` or `HEAD` for the end of a locus, and `LEFT` or `RIGHT` for that of a contig."""
    return end & 1


@helper
def other_end(end: _Numbers) -> _Numbers:
    """Return the opposite end of the same locus or contig."""
    return end ^ 1
