"""FASTA: a ``>`` line with an id and a description, then a sequence on any number of lines, of any length."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from bihalving.reading.format import Evidence, SequenceFormat
from bihalving.reading.table import Table
from bihalving.reading.text import Source

_NO_RESIDUES = str.maketrans("", "", ' \t\n0123456789",')
#: Some programs write a stop as a full stop, and some print residues in blocks of ten.
_RESIDUES = re.compile(r"[A-Za-z*.-]{25,}|(?:[A-Za-z*.]{10} ){3,}[A-Za-z*.]{1,10}")


class Entry(NamedTuple):
    """A sequence in upper case, and the line of its header."""

    line: int
    header: str
    sequence: str

    @property
    def id(self) -> str:
        """The header's first word."""
        return next(iter(self.header.split()), "")


def entries(source: Source) -> Iterator[Entry]:
    """Stream the sequences. What stands above the first header is passed over."""
    line, pieces, at_start = 1, [], True

    def entry(text: str) -> Iterator[Entry]:
        if text.startswith(">"):
            header, _, body = text[1:].partition("\n")
            yield Entry(line, header.strip(), body.translate(_NO_RESIDUES).upper())

    for block in source.blocks():
        first, *others = (("\n" if at_start else "") + block).split("\n>")
        pieces.append(first[at_start:] + "\n" * (bool(others) and (bool(first) or not at_start)))
        for index, other in enumerate(others, 1):
            text = "".join(pieces)
            yield from entry(text)
            line += text.count("\n")
            pieces = [">", other, "\n" * (index < len(others))]
        at_start = block.endswith("\n") if block else at_start
    yield from entry("".join(pieces))


def is_nucleotide(sequence: str) -> bool:
    """Whether nearly all letters are those of DNA or RNA. An X masks a letter of either kind, and so says nothing."""
    letters = len(sequence) - sequence.count("X")
    return bool(sequence) and sum(map(sequence.count, "ACGTUN")) >= 0.9 * letters


def opens_with_residues(source: Source) -> bool:
    """Whether a header is followed by lines of residues, which tells FASTA from a marker order."""
    lines = [text.strip() for _, text in source.head if text[0] not in "#;"]
    longest = max((text for text in lines if text[0] != ">"), key=len, default="")
    return bool(_RESIDUES.fullmatch(longest)) and lines[0][0] == ">"


def _body(table: Table) -> str:
    return "".join(text.strip() for _, text in table.source.head if text[0] not in ">#;").upper()


def _fits(table: Table) -> bool:
    return next((text for _, text in table.source.head if text[0] not in "#;"), "").startswith(">")


FORMATS = [
    SequenceFormat(
        "nucleotides",
        "FASTA of CDSs, of transcripts, or of the genome beside an annotation with CDSs",
        Evidence.SIGNATURE,
        lambda table: _fits(table) and is_nucleotide(_body(table)),
    ),
    SequenceFormat("proteins", "FASTA of proteins", Evidence.SIGNATURE, _fits),
]
