"""Gene orders in tables of any make: the columns are found by their headings, or else by how they behave."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bihalving.errors import some
from bihalving.reading.format import Evidence, GeneFormat
from bihalving.reading.gene_faults import checked_order
from bihalving.reading.genes import GeneOrder, check_count, located, one_per_locus, strand_of
from bihalving.reading.gff_types import is_transposon, level_of
from bihalving.reading.pair_columns import gene_columns
from bihalving.reading.sequence_kinds import names_and_kinds
from bihalving.reading.table import Cells, Row, Table, column, integer, is_number, missing, plain, refuse_date, spread

_IDS = "genestableid geneid ensemblgeneid locustag id gene locus systematicname featurename orf genename name symbol"
# NCBI's "chromosome" is the same for a chromosome and its unlocalised scaffolds, so the accession goes first.
_CHROMOSOMES = (
    "genomicaccession genomicnucleotideaccessionversion chromosomescaffoldname chromosomename chromosome chrom chr "
    "seqid seqname seqnames scaffold contig accession linkagegroup"
)
_STARTS = (
    "genestartbp genestart startposition startbp start transcriptstartbp "
    "chromstart txstart begin position pos order rank"
)
_ENDS = "geneendbp geneend endposition endbp end transcriptendbp chromend txend stop"
_STRANDS = "strand orientation direction"
_TYPES = "genetype genebiotype biotype locustype class type featuretype feature"
_ALIASES = {
    "g": "genestableidversion geneid id",
    "t": "transcriptstableid transcriptstableidversion transcriptid ensembltranscriptid transcript",
    "p": "proteinstableid proteinstableidversion proteinid ensemblpeptideid protein proteinaccession productaccession",
    "l": "locustag",
    "n": "genename externalgenename name symbol genesymbol gene",
}
_OTHER_NAME = re.compile(r"(?!.*(?:log|parent|hit|partner|family|group|chr|seq)).*(?:id|accession|tag|alias)")
_NO_PLACE = re.compile(r".*(?:length|len|size|count|number|score|id|exons?|aa)")
_RANGE = re.compile(r"\d[\d,]*(?:-|\.\.)\d[\d,]*|:\d{3}")
_IADHORE = ["id", "genome", "list", "coordinate", "orientation"]


class _Roles(NamedTuple):
    """Column indexes. A row's id is in the first of ``ids`` that is filled."""

    ids: list[int]
    chromosome: int
    start: int | None
    end: int | None
    strand: int | None
    aliases: list[tuple[str, int]]
    #: The chromosome's name, where ``chromosome`` has its accession.
    chromosome_name: int | None = None
    gene_type: int | None = None


def _is_header(names: Cells) -> bool:
    return None not in (column(names, _IDS), column(names, _CHROMOSOMES)) and not gene_columns(names)


def _columns(rows: Sequence[Row], width: int) -> list[list[str]]:
    """The filled cells of each column, from all over the table."""
    sample = spread(rows, 2000)
    return [[cells[i] for _, cells in sample if i < len(cells) and not missing(cells[i])] for i in range(width)]


def _positions(columns: Sequence[list[str]]) -> list[int]:
    """The columns of whole numbers that mostly differ."""
    whole = (i for i, cells in enumerate(columns) if cells and None not in map(integer, cells))
    return [i for i in whole if 4 * len(set(columns[i])) > len(columns[i]) and len(set(columns[i])) > 1]


def _spans(rows: Sequence[Row], positions: Sequence[int]) -> list[int]:
    """The first of two columns that behave as start and end: they lie close, compared with how far they range."""

    def is_span(index: int) -> bool:
        both = [(integer(c[index]), integer(c[index + 1])) for _, c in spread(rows, 200) if len(c) > index + 1]
        spans = [(a, b) for a, b in both if a is not None and b is not None]
        forward = sum(a <= b for a, b in spans) > 0.3 * len(spans)
        return forward and 2 * sum(2 * min(a, b) >= max(a, b) for a, b in spans) >= len(spans) > 0

    return [index for index in positions if index + 1 in positions and is_span(index)]


def _strand_column(rows: Sequence[Row], free: Iterable[int]) -> int | None:
    sample = [cells for _, cells in spread(rows, 2000)]
    strands = {i: {strand_of(cells[i]) for cells in sample if i < len(cells)} for i in free}
    return next((i for i, found in strands.items() if None not in found and {1, -1} <= found), None)


def _headed_roles(table: Table, header: Row, rows: Sequence[Row]) -> _Roles:
    names = plain(header[1])
    columns = _columns(rows, len(names))
    filled = [name if cells else "" for name, cells in zip(names, columns)]
    ids = [names.index(name) for name in _IDS.split() if name in filled] or [column(names, _IDS) or 0]
    ids = ids[:1] + [index for index in ids[1:] if not any(" " in cell for cell in columns[index])]
    chromosome = column(filled, _CHROMOSOMES)
    if {"accession", "begin"} <= set(names):  # The gene table of NCBI Datasets.
        chromosome = names.index("accession")
    chromosome = (column(names, _CHROMOSOMES) or 0) if chromosome is None else chromosome
    start, end, strand = (column(names, wanted) for wanted in (_STARTS, _ENDS, _STRANDS))
    free = [i for i in range(len(names)) if i not in (*ids, chromosome, start, end, strand)]
    if start is None:
        positions = [i for i in _positions(columns) if i in (*free, end) and not _NO_PLACE.fullmatch(names[i])]
        named = [i for i in positions if re.search("start|begin|coord", names[i])]
        spans = _spans(rows, positions)
        if len(named) == 1 or len(spans) == 1:
            start = named[0] if len(named) == 1 else spans[0]
            end = start + 1 if end is None and start in spans else end
        elif unread := positions or [i for i in free if columns[i] and all(map(_RANGE.search, columns[i]))]:
            raise table.source.error(
                f"no column is called start, but {some(header[1][i] for i in unread)} may hold coordinates",
                "Give each gene's start in a column of that name. If the rows are in order, remove these columns.",
                header[0],
            )
    aliases = [(kind, i) for kind, wanted in _ALIASES.items() for i, name in enumerate(names) if name in wanted.split()]
    distinct = [i for i in free if 2 * len(set(columns[i])) > len(columns[i]) and not all(map(is_number, columns[i]))]
    aliases += [("n", i) for i in distinct if _OTHER_NAME.fullmatch(names[i]) and all(i != j for _, j in aliases)]
    strand = _strand_column(rows, free) if strand is None else strand
    named_in = column(filled, "chromosome") if "accession" in names[chromosome] else None
    return _Roles(ids, chromosome, start, end, strand, aliases, named_in, column(filled, _TYPES))


def _genes(table: Table, rows: Sequence[Row], roles: _Roles, ranked: bool = False) -> GeneOrder:
    """``ranked`` says that the starts are ranks."""
    source = table.source
    width = max(i or 0 for i in (*roles.ids, *roles[1:5], *(index for _, index in roles.aliases))) + 1
    genes = []
    strands = set()
    unplaced = []
    for count, (line, cells) in enumerate(rows, 1):
        cells += [""] * (width - len(cells))
        identifier = cells[roles.ids[0]] or next(filter(None, (cells[index] for index in roles.ids)), "")
        start = str(line) if roles.start is None else cells[roles.start]
        end, strand = ("" if i is None else cells[i] for i in (roles.end, roles.strand))
        if not start and not end:
            unplaced.append(line)
            continue
        refuse_date(source, line, identifier)
        gene = located(source, line, identifier, cells[roles.chromosome], start, end or start, strand)
        for kind, index in roles.aliases:
            gene.add_alias(kind, cells[index])
        gene.transposon = roles.gene_type is not None and is_transposon(cells[roles.gene_type] + "_")
        strands.add(strand)
        check_count(source, count, line)
        genes.append(gene)
    if unplaced:
        source.notes.warn(f"Genes without coordinates were left out of {source.name}: lines {some(unplaced)}.")
    if "0" in strands and -1 not in map(strand_of, strands):
        source.notes.warn(f"{source.name} has strands 0 and 1, and 0 was read as unknown. If it is reverse, write -1.")
    has_coordinates = roles.start is not None and not ranked
    at = roles.chromosome_name
    named = () if at is None else ((cells[roles.chromosome], cells[at]) for _, cells in rows)
    return checked_order(source, one_per_locus(genes), (), has_coordinates, *names_and_kinds(named))


def _read_headed(table: Table, _: str) -> GeneOrder:
    """Without anything like coordinates, the rows are taken to be in order."""
    source = table.source
    header = table.header(_is_header) or table.header(lambda names: column(names, _CHROMOSOMES) is not None)
    if header is None or column(plain(header[1]), _IDS) is None:
        raise source.error("no header names an id and a chromosome column", "Head them gene_id and chromosome.", 1)
    rows = list(table.below(header))
    roles = _headed_roles(table, header, rows)
    table.note_columns(header, zip(("id", "chromosome", "start", "end", "strand"), (roles.ids[0], *roles[1:5])))
    if roles.start is None:
        source.notes.warn(f"{source.name} has no column called start, so its rows were taken to be in gene order.")
    return _genes(table, rows, roles)


def _read_iadhore(table: Table, genome: str) -> GeneOrder:
    """``genes.txt`` has every genome of the run, and each gene's rank on its list."""
    rows = [row for row in table.rows() if plain(row[1][:5]) != _IADHORE and len(row[1]) > 1]
    genomes = Counter(cells[1] for _, cells in rows)
    if len(genomes) > 1:
        rows = [row for row in rows if plain([genome]) == plain(row[1][1:2])]
        if not rows:
            raise table.source.error(
                f"the file holds several genomes ({some(genomes)})", "Give the folder the name of one of them."
            )
        table.source.notes.tell(f"Of the genomes in {table.source.name}, only {rows[0][1][1]} was read.")
    return _genes(table, rows, _Roles([0], 2, 3, None, 4, []), ranked=True)


def _guessed_roles(rows: Sequence[Row]) -> _Roles | None:
    """One start and end, words that differ from row to row as ids, and the first other column as chromosome."""
    columns = _columns(rows, min((len(cells) for _, cells in rows), default=0))
    spans = _spans(rows, _positions(columns))
    if not spans:
        return None
    start = spans[-1] if spans == [spans[0], spans[0] + 1] else spans[0]
    free = [i for i, cells in enumerate(columns) if cells and i not in (start, start + 1)]
    strand = _strand_column(rows, free)
    words = [i for i in free if i != strand and not any(" " in cell or is_number(cell) for cell in columns[i])]
    ids = [i for i in words if len(set(columns[i])) > 0.8 * len(columns[i])]
    rest = [i for i in free if i not in (*ids, strand) and len(set(columns[i])) < len(columns[i])]
    rest = [i for i in rest if not all(map(level_of, columns[i]))]  # Feature types, such as gene.
    if not ids or not rest or len(spans) > 2 or spans[-1] - spans[0] > 1:
        return None
    chromosome = start - 1 if start - 1 in rest else rest[0]
    return _Roles(ids[:1], chromosome, start, start + 1, strand, [("n", index) for index in ids[1:]])


def _has_span(cells: Cells) -> bool:
    return len(cells) > 3 and sum(integer(cell) is not None for cell in cells) > 1


def _read_guessed(table: Table, _: str) -> GeneOrder:
    source = table.source
    rows = list(table.from_first(_has_span))
    roles = _guessed_roles(rows)
    if roles is None:
        raise source.error(
            "the columns do not behave as id, chromosome, start and end throughout",
            "Add a header such as gene_id, chromosome, start, end, strand.",
        )
    named = zip(("id", "chromosome", "start", "end", "strand"), (roles.ids[0], *roles[1:5]))
    taken = ", ".join(f"{role} = {index + 1}" for role, index in named if index is not None)
    source.notes.warn(f"The columns of {source.name} were told by their content ({taken}); a header would settle it.")
    return _genes(table, rows, roles)


FORMATS = [
    GeneFormat(
        "iadhore_genes",
        "i-ADHoRe's `genes.txt`; of several genomes, the one named like the folder",
        Evidence.SIGNATURE,
        lambda table: table.header(lambda names: names[:5] == _IADHORE),
        _read_iadhore,
    ),
    GeneFormat(
        "table",
        "Any text table or xlsx sheet whose header names an id and a chromosome",
        Evidence.HEADER,
        lambda table: table.header(_is_header),
        _read_headed,
    ),
    GeneFormat(
        "columns",
        "Any other table with ids, chromosomes, starts and ends; a warning says which column was taken for which",
        Evidence.CONTENT,
        lambda table: table.fits(_has_span) and _guessed_roles([row for row in table.top if _has_span(row[1])]),
        _read_guessed,
    ),
]
