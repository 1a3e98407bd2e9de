"""The coding sequences that an annotation describes: where their pieces lie, and which gene each belongs to.

They say what to cut from a genome, and how long each gene's proteins must be.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from bihalving.reading import gff
from bihalving.reading.choosing import Genes
from bihalving.reading.gff_attributes import parse
from bihalving.reading.gff_types import CDS, level_of
from bihalving.reading.protein_genes import placed
from bihalving.reading.table import Table, integer
from bihalving.reading.text import Source

CODON = 3
_CODE = re.compile(r'\btransl_table[= ]+"?(\d{1,3})\b')
#: The pieces of one CDS overlap where the ribosome slips back, by no more than so many bases.
_SLIP = 10
#: BED's thick parts are coding sequences if this share of them are whole codons. Some tools make everything thick.
_IN_FRAME = 0.8


class Piece(NamedTuple):
    """One row of a CDS. ``code`` is the genetic code that the row states, or 0."""

    start: int
    end: int
    reverse: bool
    phase: int
    code: int
    line: int

    @property
    def bases(self) -> int:
        """Its length."""
        return self.end - self.start + 1


class Coding(NamedTuple):
    """A CDS, with its pieces from left to right, and the index of its gene."""

    name: str
    gene: int
    sequence: str
    pieces: list[Piece]
    source: Source


#: Pieces by sequence, transcript and parent, and then by their own id.
_Rows = dict[tuple[str, str, str], dict[str, list[Piece]]]


def read_coding(genes: Genes) -> list[Coding]:
    """Every CDS of a gene in the gene order. Only GFF, GTF and BED12 have any."""
    found: list[Coding] = []
    for source, file_format in genes.files:
        if file_format in ("gff", "gff2bed"):
            found += _with_genes(source, _gff_rows(source, file_format), genes)
        elif file_format == "bed":
            found += _with_genes(source, _bed_rows(source), genes)
    return found


def _gff_rows(source: Source, file_format: str) -> _Rows:
    rows: _Rows = defaultdict(lambda: defaultdict(list))
    for line, cells in gff.features(Table(source), converted=file_format != "gff"):
        start, end = (integer(cell.strip()) for cell in cells[3:5]) if level_of(cells[2]) == CDS else (None, None)
        if start and end:
            says, stated = parse(CDS, cells[8].strip()), _CODE.search(cells[8])
            reverse, phase, code = cells[6].strip() == "-", integer(cells[7]) or 0, int(stated[1]) if stated else 0
            piece = Piece(min(start, end), max(start, end), reverse, phase, code, line)
            # A CDS that several transcripts share belongs to each.
            for parent in says.parents or (says.id,):
                rows[gff.sequence_name(cells[0]), says.transcript or parent, parent][says.id].append(piece)
    return rows


def _bed_rows(source: Source) -> _Rows:
    rows: _Rows = defaultdict(dict)
    for line, text in source.lines():
        cells = text.split()
        if len(cells) < 12 or not all(cells[column].isdecimal() for column in (1, 6, 7)):
            continue
        origin, first, last = (int(cells[column]) for column in (1, 6, 7))
        sizes, starts = ([integer(part) or 0 for part in cell.split(",") if part] for cell in cells[10:12])
        thick = ((max(origin + at, first), min(origin + at + size, last)) for at, size in zip(starts, sizes))
        if pieces := [Piece(start + 1, end, cells[5] == "-", 0, 0, line) for start, end in thick if start < end]:
            rows[cells[0], cells[3], cells[3]][f"row {line}"] = pieces
    in_frame = [sum(piece.bases for piece in own) % CODON == 0 for by_id in rows.values() for own in by_id.values()]
    return rows if sum(in_frame) >= _IN_FRAME * len(in_frame) else {}


def _distinct(pieces: Iterable[Piece]) -> list[Piece]:
    return list({piece[:2]: piece for piece in sorted(pieces)}.values())


def _products(by_id: dict[str, list[Piece]]) -> dict[str, list[Piece]]:
    """A transcript's CDSs. GFF3 gives each an id for all its pieces, but many files give each piece its own."""
    own = {name: _distinct(pieces) for name, pieces in by_id.items()}
    if len(own) == 1:
        return own
    joined = _distinct(piece for pieces in own.values() for piece in pieces)
    overlapping = any(left.end - right.start >= _SLIP for left, right in pairwise(joined))
    in_pieces = sum(len(pieces) > 1 for pieces in own.values())
    return own if overlapping or in_pieces > 1 else {next(iter(own)): joined}


def _with_genes(source: Source, rows: _Rows, genes: Genes) -> Iterator[Coding]:
    """An id finds a CDS's gene. Where several loci bear the id, each gets the pieces that lie in it."""
    products = [(key, name, pieces) for key, by_id in rows.items() for name, pieces in _products(by_id).items()]
    homes = placed([(transcript, parent, name) for (_, transcript, parent), name, _ in products], genes.resolver)
    order = genes.order.genes
    # The gene order may call a sequence by its name where the rows have its accession.
    called = {key[0]: order[home.genes[0]].chromosome for (key, _, _), home in zip(products, homes) if home.is_sure}
    for ((sequence, transcript, _), _, pieces), home in zip(products, homes):
        for index in home.genes:
            gene = order[index]
            inside = [piece for piece in pieces if piece.start <= gene.end and gene.start <= piece.end]
            if home.is_sure or (inside and gene.chromosome in (sequence, called.get(sequence))):
                yield Coding(transcript, index, sequence, pieces if home.is_sure else inside, source)


def codons(coding: Sequence[Coding]) -> dict[int, set[int]]:
    """For each gene that has a CDS, how many whole codons each has."""
    counts = defaultdict(set)
    for own in coding:
        first = own.pieces[-1 if own.pieces[0].reverse else 0]
        counts[own.gene].add((sum(piece.bases for piece in own.pieces) - first.phase) // CODON)
    return dict(counts)
