"""What a file format declares. Each parser's module lists its own as ``FORMATS``, and `recognition` gathers them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import ClassVar

from bihalving.reading import limits
from bihalving.reading.genes import GeneOrder
from bihalving.reading.pairs import Context, Pair
from bihalving.reading.table import Table


class Evidence(IntEnum):
    """What a fit rests on. Of a file's readings in one role, only those with the strongest evidence stand."""

    #: Any table might be read so; only the gene order's ids can bear it out.
    CONTENT = 0
    SHAPE = 1
    HEADER = 2
    #: Marks that no other format has. The file has no other reading.
    SIGNATURE = 3


@dataclass(frozen=True)
class Format:
    """``about`` is the format's row in docs/inputs.md. ``fits`` screens a file; its parser then judges every row."""

    role: ClassVar[str] = "unknown"
    name: str
    about: str
    evidence: Evidence
    fits: Callable[[Table], object]


@dataclass(frozen=True)
class GeneFormat(Format):
    """A gene order. ``read`` is given the genome's name, for files that hold several."""

    role = "genes"
    read: Callable[[Table, str], GeneOrder]
    #: Counts the genes in a stretch of the file, without parsing it.
    tally: limits.Tally = limits.rows
    #: Whether each chromosome has a file of its own.
    split: bool = False


@dataclass(frozen=True)
class HomologFormat(Format):
    """Paralogs or orthologs."""

    role = "paralogs"
    read: Callable[[Table, Context], Iterable[Pair]]
    #: Whether its columns are genomes, or may be, and its rows whole families.
    grouped: bool = False
    #: Whether a synteny tool has chosen its pairs.
    collinear: bool = False
    #: The formats of the files that the tool reads or leaves beside it.
    stands_for: tuple[str, ...] = ()
    #: What the tool calls its main output, where it writes several files of this format.
    main_name: str = ""
    #: Whether a family spans many lines, so that a sample of the lines says nothing and the whole file is weighed.
    spans_lines: bool = False


@dataclass(frozen=True)
class MarkerFormat(Format):
    """Genomes as orders of markers."""

    role = "markers"


@dataclass(frozen=True)
class SequenceFormat(Format):
    """Sequences."""

    role = "sequences"


@dataclass(frozen=True)
class Unusable(Format):
    """A known file that cannot serve, and what to give instead."""

    remedy: str
