"""Run one source two ways: as plain Python on small input, compiled by numba on large.

A *kernel* is a function over numbers and arrays of them that allocates nothing. Loading numba costs more
than a yeast takes in plain Python, so `Backend` loads it only when the work pays for it.
"""

import gc
import sys
import zlib
from collections.abc import Callable, Iterator, MutableSequence, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

Ints = MutableSequence[int]
Function = TypeVar("Function", bound=Callable[..., Any])

#: Compile from this many estimated inner-loop iterations on, about half a second of plain Python.
COMPILE_FROM = 1_500_000

_unregistered: list[Callable[..., Any]] = []


def helper(function: Function) -> Function:
    """Mark a function that kernels call."""
    _unregistered.append(function)
    return function


@cache
def _compiled(kernel: FunctionType) -> Callable[..., int]:
    import numba
    from numba.extending import register_jitable

    while _unregistered:
        register_jitable(_nrt=False)(_unregistered.pop())
    # numba's cache watches the kernel's own file only, so the name carries a digest of its helpers' files too.
    modules = {f.__module__ for f in kernel.__globals__.values() if isinstance(f, FunctionType)}
    files = (sys.modules[name].__file__ for name in sorted(modules) if name.startswith("bihalving."))
    digest = zlib.crc32(b"".join(Path(str(file)).read_bytes() for file in files))
    named = FunctionType(kernel.__code__, kernel.__globals__)
    named.__qualname__ = f"{kernel.__name__}_{digest:08x}"
    try:
        return cast(Callable[..., int], numba.njit(cache=True, nogil=True, _nrt=False)(named))
    except RuntimeError:  # No cache folder is writable: compile for this process alone.
        return cast(Callable[..., int], numba.njit(nogil=True, _nrt=False)(named))


@contextmanager
def uncollected() -> Iterator[None]:
    """Around the making of millions of objects without cycles, which would have the heap scanned again and again."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


class Backend:
    """Makes arrays and runs kernels, in the way that suits an estimated amount of work."""

    def __init__(self, work: float) -> None:
        self.compiled = work >= COMPILE_FROM

    def ints(self, values: Sequence[int], wide: bool = False) -> Ints:
        """A copy of ``values``; 32 bits each when compiled, unless ``wide``."""
        if not self.compiled:
            return list(values)
        import numpy

        kind = "int64" if wide else "int32"
        if isinstance(values, range):
            return cast(Ints, numpy.arange(values.start, values.stop, values.step, dtype=kind))
        return cast(Ints, numpy.array(values, dtype=kind))

    def zeros(self, size: int, wide: bool = False) -> Ints:
        """An array of zeros."""
        if not self.compiled:
            return [0] * size
        import numpy

        return cast(Ints, numpy.zeros(size, dtype="int64" if wide else "int32"))

    def run(self, kernel: Callable[..., int], *arguments: Ints | int) -> int:
        """Call a kernel."""
        if not self.compiled:
            return kernel(*arguments)
        compiled = _compiled(cast(FunctionType, kernel))
        try:
            return compiled(*arguments)
        except OSError:  # The cache could not be written (a full quota); the code is compiled all the same.
            return compiled(*arguments)

    def listed(self, array: Ints) -> list[int]:
        """An array as a list of Python integers."""
        return cast(list[int], cast(Any, array).tolist() if self.compiled else array)
