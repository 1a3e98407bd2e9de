"""Cells that join several ids with a mark which ids may hold themselves, such as ``|``. Only the genes can tell."""

import re
from collections.abc import Sequence

from bihalving.reading.pairs import Context
from bihalving.reading.table import missing, spread

_MARKS = "|/+&:"
_MARKED = re.compile(f"[{_MARKS}]")
_ALIKE = re.compile(rf"([A-Za-z])[^\s{_MARKS}]*\d[^\s{_MARKS}]*([{_MARKS}])\1[^\s]*\d[^\s]*")


def looks_joined(cell: str) -> bool:
    """Whether a cell is ids of one form with a mark between them, and not one id with its species or transcript.

    >>> [looks_joined(cell) for cell in ("YAL001C|YBR002W", "hin|g1", "g1|g1.t1", "sp1|s1_g4")]
    [True, False, False, False]
    """
    if len(cell) > 10_000 or not _MARKED.search(cell) or not (match := _ALIKE.fullmatch(cell)):
        return False
    first, second = cell.split(match[2])[:2]
    forms = {re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", name)) for name in (first, second)}
    return len(forms) == 1 and first != second


def joining_mark(names: Sequence[str], context: Context) -> str | None:
    """The mark at which one column's entries fall into different genes, and not into two names of one gene."""
    marked = [name for name in filter(_MARKED.search, names) if not context.exact(name)]
    for mark in _MARKS:
        cut = [name.split(mark) for name in spread([name for name in marked if mark in name], 200)]
        genes = context.genes({piece for pieces in cut for piece in pieces if not piece.isdecimal()}) if cut else {}
        counts = [len({genes[piece] for piece in pieces if piece in genes}) for pieces in cut]
        if 10 * sum(count > 1 for count in counts) > sum(count > 0 for count in counts):
            return mark
    return None


def cut_at(mark: str, names: Sequence[str], context: Context) -> list[str]:
    """The ids in a cell's entries."""
    pieces = (piece for name in names for piece in ([name] if context.exact(name) else name.split(mark)))
    return [piece for piece in pieces if not missing(piece)]
