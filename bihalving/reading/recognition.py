"""Every known format, and the readings that a single file allows. `folder` weighs them against the other files."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

from bihalving.reading import (
    fasta,
    flat_files,
    gene_layouts,
    gene_tables,
    gff,
    groups,
    hits,
    limits,
    marker_orders,
    pair_tables,
    synteny,
)
from bihalving.reading.format import Evidence, Format, GeneFormat, HomologFormat, Unusable
from bihalving.reading.genes import GeneOrder
from bihalving.reading.ids import number_namesakes
from bihalving.reading.pairs import Context, Pair
from bihalving.reading.table import Cells, Table, integer
from bihalving.reading.text import Source

Role = TypeVar("Role", bound=Format)

_RESIDUES = re.compile(r"[A-Za-z*.?-]{30,}")

#: Of the formats with a signature, the first that fits is taken.
FORMATS: list[Format] = [
    entry
    for module in (flat_files, synteny, marker_orders, fasta, gff, gene_layouts, gene_tables, hits, groups, pair_tables)
    for entry in module.FORMATS
]


class Kind(NamedTuple):
    """A role (``genes``, ``paralogs``, ``markers``, ``sequences`` or ``unknown``) and a format or remark."""

    role: str
    format: str


def formats_of(role: type[Role]) -> dict[str, Role]:
    """The formats of one role, by the names that settings use."""
    return {entry.name: entry for entry in FORMATS if isinstance(entry, role)}


def readings(source: Source) -> list[Format]:
    """The formats that may explain a file: the one whose signature it has, or in each role the best supported."""
    table = Table(source)
    known = fasta.FORMATS if _is_residues(source) else FORMATS
    signed = (entry for entry in known if entry.evidence == Evidence.SIGNATURE and entry.fits(table))
    if entry := next(signed, None):
        return [entry]
    fitting = [entry for entry in FORMATS if entry.evidence < Evidence.SIGNATURE and table.top and entry.fits(table)]
    if any(isinstance(entry, HomologFormat) and entry.evidence == Evidence.HEADER for entry in fitting):
        fitting = [entry for entry in fitting if isinstance(entry, HomologFormat)]
    return [e for e in fitting if e.evidence == max(other.evidence for other in fitting if other.role == e.role)]


def _is_residues(source: Source) -> bool:
    """Whether headers stand over long unbroken words: sequences, whatever odd signs they hold, and no markers."""
    lines = [text.strip() for _, text in source.head if text[0] not in "#;"]
    body = [text for text in lines if text[0] != ">"]
    unbroken = sum(len(text) for text in body if _RESIDUES.fullmatch(text))
    return bool(body) and lines[0][0] == ">" and 2 * unbroken > sum(map(len, body))


def describe(source: Source, found: Sequence[Format]) -> Kind:
    """What a file is most likely, seen alone."""
    table = Table(source)
    best = max(found, key=lambda entry: entry.evidence, default=None)
    if best is None:
        return Kind("unknown", "it holds only comments or empty rows")
    if isinstance(best, Unusable):
        return Kind("unknown", best.about.replace("`", ""))
    if best.evidence > Evidence.CONTENT:
        return Kind(best.role, best.name)
    remarks = {
        2: "a name and two numbers a row: chromosome lengths, or BED without gene ids",
        3: "a name and three numbers a row: set genes_format to bed or mcscanx",
    }
    for count, remark in remarks.items():
        if table.fits(partial(_name_and_numbers, count)):
            return Kind("unknown", remark)
    if isinstance(best, GeneFormat) or pair_tables.is_bare(table):
        return Kind(best.role, best.name)
    line = next(text for _, text in source.head if not text.startswith("#"))
    return Kind("unknown", f"no known format has a line such as {line[:60]!r}")


def _name_and_numbers(count: int, cells: Cells) -> bool:
    return len(cells) == 1 + count and None not in map(integer, cells[1:])


def recognise(source: Source) -> Kind:
    """`describe` a file."""
    return describe(source, readings(source))


def read_gene_order(files: Iterable[tuple[Source, str]], genome: str = "") -> GeneOrder:
    """Read one genome from its files, each with its format."""
    orders = []
    seen: dict[str, str] = {}
    for source, name in files:
        entry = formats_of(GeneFormat)[name]
        if line := limits.line_beyond(source, limits.MAX_GENES, entry.tally):
            raise limits.too_many_genes(source, line)
        order = entry.read(Table(source), genome)
        if not order.genes:
            raise source.error(f"read as {name}, the file holds no genes", "Give an annotation with gene features.")
        for chromosome in dict.fromkeys(gene.chromosome for gene in order.genes):
            if seen.setdefault(chromosome, str(source.path)) != str(source.path):
                raise source.error(
                    f"chromosome {chromosome} is in {seen[chromosome]} too", "Keep one of the two files."
                )
        orders.append(order)
    genes = (gene for order in orders for gene in order.genes)
    circular = (name for order in orders for name in order.circular)
    placed = all(order.has_coordinates for order in orders)
    whole = orders[0] if len(orders) == 1 else GeneOrder.sorted(genes, circular, placed)
    number_namesakes(whole.genes)
    return whole


def read_pairs(source: Source, entry: HomologFormat, context: Context) -> list[Pair]:
    """At least one pair, and no more than the limit."""
    if line := limits.line_beyond(source, limits.MAX_PAIRS + _is_headed(source, entry)):
        raise limits.too_many_pairs(source, line)
    listed = []
    for pair in entry.read(Table(source), context):
        listed.append(pair)
        if len(listed) > limits.MAX_PAIRS:
            raise limits.too_many_pairs(source, pair.line)
    if not listed:
        raise source.error("the file holds no pairs", "Check that the tool which wrote it found any.")
    return listed


def _is_headed(source: Source, entry: HomologFormat) -> bool:
    return entry.name != "blast" and Table(source).header(pair_tables.gene_columns) is not None


def read_orthologs(source: Source, context: Context) -> groups.Groups:
    """Any format of homologs, as groups. ``context`` has every genome that the file may speak of."""
    found = readings(source)
    entry = next((entry for entry in found if isinstance(entry, HomologFormat)), None)
    if entry is None:
        remedy = next(
            (e.remedy.replace("`", "") for e in found if isinstance(e, Unusable)), "Give a table of homologs."
        )
        raise source.error(f"this is no table of orthologs ({describe(source, found).format})", remedy)
    if entry.grouped or entry.evidence < Evidence.HEADER:
        return groups.read(Table(source), context)
    return groups.from_pairs(source, read_pairs(source, entry, context), ranked=entry.name == "blast")


def require_marker_order(source: Source) -> Source:
    """Refuse a file that is plainly something else, before its words are counted as markers."""
    role, name = recognise(source)
    if role in ("genes", "paralogs", "sequences") and name not in ("pairs", "columns", "families"):
        raise source.error(
            f"this is a file of {role} ({name}), not a marker order",
            "Put a gene order and its paralogs in a species folder, and use bihalving run.",
        )
    return source
