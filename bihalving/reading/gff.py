"""GFF3, GTF and GFF2: nine columns, of which `gff_types` reads the third and `gff_attributes` the last.

`gff_loci` makes loci of the features. The file is streamed, and ends at ``##FASTA``.

BEDOPS's gff2bed and gtf2bed write the same features as ten columns of BED: chromosome, start from 0, end, id,
score, strand, source, type, phase and attributes.

Scripts write GFF without the columns that they have no use for: the source, the score or the phase.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from urllib.parse import unquote

from bihalving.errors import some
from bihalving.reading.format import Evidence, GeneFormat
from bihalving.reading.gene_faults import checked_order
from bihalving.reading.genes import Gene, GeneOrder, check_count, located, strand_of
from bihalving.reading.gff_attributes import SECONDARY, parse, region_attributes, transcript_named, unnumbered
from bihalving.reading.gff_loci import Loci
from bihalving.reading.gff_types import CDS, EXON, GENE, POLYPEPTIDE, is_transposon, level_of
from bihalving.reading.sequence_kinds import UNPLACED, stated_kind
from bihalving.reading.table import Cells, Row, Table, integer
from bihalving.reading.text import Source

_PHASES = (".", "0", "1", "2")
_NEEDS_ID = "Give it an ID (GFF3) or a gene_id (GTF)."
#: The sequence under which BEDOPS keeps the header lines.
_HEADER = "_header"
#: The Genome Warehouse names each sequence in a comment.
_WAREHOUSE = re.compile(r"#OriSeqID=(\S+)\s+Accession=(\S+)")


def looks_like(table: Table) -> bool:
    """Whether the rows have coordinates in columns 4 and 5, a strand in 7 and a phase in 8, or are short of some."""
    return _short_width(table) is not None or table.fits(
        lambda cells: (
            len(cells) >= 8
            and None not in (integer(cells[3]), integer(cells[4]), strand_of(cells[6]))
            and cells[7] in _PHASES
        )
    )


def _completed(cells: Cells) -> Cells | None:
    """The nine columns of a row that lacks some, if it has a type, coordinates, a strand and attributes."""
    for at in (2, 1):
        if len(cells) > at + 4 and None not in (integer(cells[at + 1]), integer(cells[at + 2])):
            kind, start, end, *middle, attributes = cells[at:]
            strand = next((cell for cell in middle if cell in ("+", "-")), "." if "." in middle else None)
            if strand and kind[:1].isalpha():
                phase = middle[-1] if len(middle) > 1 and middle[-2] == strand and middle[-1] in _PHASES else "."
                return [cells[0], ".", kind, start, end, ".", strand, phase, attributes]
    return None


def _short_width(table: Table) -> int | None:
    """The number of columns, if the first rows are GFF with fewer than nine."""
    rows = [text.split("\t") for _, text in table.source.head if text.strip() and not text.startswith("#")]
    fitting = [
        whole
        for cells in rows
        if len(cells) == len(rows[-1]) < 9 and re.search(r'\w(?:=| ")', cells[-1]) and (whole := _completed(cells))
    ]
    return len(rows[-1]) if 2 * len(fitting) > len(rows) and any(level_of(cells[2]) for cells in fitting) else None


def looks_like_converted(table: Table) -> bool:
    """Whether the rows are BED with a feature's type in column 8, a phase in 9 and attributes in 10."""
    rows = [text.split("\t", 9) for _, text in table.source.head if not text.startswith(("#", _HEADER))]
    fitting = sum(
        len(cells) == 10
        and None not in (integer(cells[1]), integer(cells[2]), strand_of(cells[5]))
        and any(map(str.isalpha, cells[7]))
        and cells[8] in _PHASES
        and any(map(str.isalpha, cells[9]))
        for cells in rows
    )
    return 2 * fitting > len(rows)


def read(table: Table) -> GeneOrder:
    """Read the loci and, from ``Is_circular``, the topology."""
    return _gene_order(table.source, features(table))


def read_converted(table: Table) -> GeneOrder:
    """As `read`, from the output of gff2bed or gtf2bed."""
    return _gene_order(table.source, features(table, converted=True))


def features(table: Table, converted: bool = False) -> Iterator[Row]:
    """The rows, in GFF's nine columns."""

    def restored() -> Iterator[Row]:
        for line, (chromosome, start, end, _, score, strand, origin, kind, phase, attributes) in _rows(table, 10):
            first = start if (before := integer(start.strip())) is None else str(before + 1)
            yield line, [chromosome, origin, kind, first, end, score, strand, phase, attributes]

    def completed(width: int) -> Iterator[Row]:
        table.source.notes.tell(f"{table.source.name} was read as GFF with {width} of its nine columns.")
        for line, cells in _rows(table, width):
            if (whole := _completed(cells)) is None:
                raise table.source.error("the row lacks a type, coordinates or a strand", "Restore it.", line)
            yield line, whole

    if converted:
        return restored()
    return completed(width) if (width := _short_width(table)) else _rows(table, 9)


def sequence_name(cell: str) -> str:
    """The first column, decoded."""
    return sys.intern(unquote(cell.strip()))


def _rows(table: Table, width: int) -> Iterator[Row]:
    begun = False
    for line, text in table.source.lines(until="##FASTA"):
        cells = text.split("\t", width - 1)
        if len(cells) == width and text[0] != "#" and cells[2]:
            begun = True
            yield line, cells
        elif text.startswith(">"):
            break
        elif len(cells) < width and text.strip() and not text.startswith(("#", _HEADER)):
            if begun:
                raise table.source.error(
                    f"the line has {len(cells)} tab-separated columns, not {width}",
                    "Restore it: the file may be cut short.",
                    line,
                )
            table.skip_title(line, cells)


def _gene_order(source: Source, rows: Iterable[Row]) -> GeneOrder:
    sequences: dict[str, Loci] = defaultdict(Loci)
    circular = set()
    other_types = set()
    regions: dict[str, dict[str, str]] = {}
    nameless: list[tuple[int, str]] = []
    count = 0
    current, chromosome, loci = None, "", Loci()
    known_exon = known_cds = "\n"  # No row holds a line break.
    for line, (sequence, _, kind, start, end, _, strand, _, text) in rows:
        level = level_of(kind)
        if level is None:
            if "Is_circular=true" in text:
                circular.add(sequence_name(sequence))
            if kind == "region" and "genome=" in text:
                regions.setdefault(sequence_name(sequence), region_attributes(text))
            other_types.add(kind)
            continue
        if sequence != current:
            current, chromosome = sequence, sequence_name(sequence)
            loci, known_exon, known_cds = sequences[chromosome], "\n", "\n"
        # Most rows are further exons of the last transcript, or further pieces of the last CDS.
        if level == EXON:
            if known_exon in text + ";":
                continue
            name, words = transcript_named(text)
            if name in loci.owners:
                known_exon = words
                continue
        elif level == CDS and (text == known_cds or unnumbered(text) == known_cds):
            continue
        says = parse(level, text.strip())
        if level == POLYPEPTIDE and not (says.parents or says.derives_from):
            continue  # An aligned protein.
        if not says.id and (level == GENE or not says.parents) and level != POLYPEPTIDE:
            if kind.strip() == "gene":
                raise source.error("the gene has no id", _NEEDS_ID, line)
            nameless.append((line, kind.strip()))
            continue
        says.transposon |= is_transposon(kind.strip())
        place = located(source, line, says.id or "?", chromosome, start.strip(), end.strip(), strand.strip())
        before = loci.count
        if loci.add(says, place) and level == CDS:
            known_cds = unnumbered(text)
        if loci.count > before:
            count += 1
            check_count(source, count, line)
    genes = [gene for loci in sequences.values() for gene in loci.finished()]
    _note_nameless(source, nameless, bool(genes))
    _note_doubts(source, list(sequences.values()), len(genes), other_types)
    _settle_secondary_names(genes)
    _settle_numbers(source, genes)
    names, kinds = _names_and_kinds(regions)
    if genes and genes[0].chromosome.startswith("GWH"):
        names |= {match[2]: match[1] for _, text in source.lines(until="##FASTA") if (match := _WAREHOUSE.match(text))}
    return checked_order(source, genes, circular, names=names, kinds=kinds)


def _names_and_kinds(regions: dict[str, dict[str, str]]) -> tuple[dict[str, str], dict[str, str]]:
    """NCBI's ``region`` rows. A scaffold names the chromosome that it belongs to, but has ``genome=genomic``."""
    names, kinds = {}, {}
    for sequence, says in regions.items():
        name = says.get("chromosome") or says.get("linkage_group") or says.get("Name")
        if says.get("genome") == "chromosome" and name and name != "ANONYMOUS":
            names[sequence] = name
        elif kind := stated_kind(says.get("genome", "")):
            kinds[sequence] = kind
    if names:
        kinds |= {sequence: UNPLACED for sequence, says in regions.items() if says.get("genome") == "genomic"}
    return names, kinds


def _note_nameless(source: Source, nameless: list[tuple[int, str]], has_genes: bool) -> None:
    """GFF3 asks for an id only where a feature has children. No pair can name a feature that has none."""
    serious = [(line, kind) for line, kind in nameless if level_of(kind) != EXON]
    if serious and not has_genes:
        raise source.error(f"the {serious[0][1]} has no id", _NEEDS_ID, serious[0][0])
    if nameless:
        coding = any(level_of(kind) == CDS or kind == "mRNA" for _, kind in serious)
        (source.notes.warn if coding else source.notes.tell)(
            f"Features of {source.name} with neither an id nor a parent were skipped: {len(nameless)} "
            f"({some(dict.fromkeys(kind for _, kind in nameless))}), the first on line {nameless[0][0]}."
        )


def _note_doubts(source: Source, sequences: list[Loci], count: int, other_types: set[str]) -> None:
    if accessions := sorted(kind for kind in other_types if kind.startswith("SO:")):
        source.notes.tell(f"These types of {source.name} were not read as genes or their parts: {some(accessions)}.")
    if strays := [f"{place.chromosome}:{place.start}" for loci in sequences for place in loci.strays]:
        source.notes.tell(
            f"Exons or polypeptides of {source.name} belong to no gene, and were skipped: {some(strays)}."
        )
    nested = [locus.id for loci in sequences for locus in loci.nested]
    if 10 * len(nested) > count:
        source.notes.warn(
            f"{len(nested)} of the {count} genes of {source.name} lie within a gene that they do not name as their "
            f"parent ({some(nested, 3)}), so genes may be counted twice. Give them its id as Parent or gene_id."
        )


def _settle_secondary_names(genes: list[Gene]) -> None:
    """An ``Alias`` becomes a name, unless it would make another gene's name ambiguous."""
    bearers = [gene for gene in genes if any(alias[0] == SECONDARY for alias in gene.aliases)]
    taken = {alias[1:] for gene in (genes if bearers else ()) for alias in gene.aliases if alias[0] == "n"}
    for gene in bearers:
        gene.aliases = [
            "n" + alias[1:] if alias[0] == SECONDARY else alias
            for alias in gene.aliases
            if alias[0] != SECONDARY or alias[1:] not in taken
        ]


def _settle_numbers(source: Source, genes: list[Gene]) -> None:
    """JGI numbers transcripts and proteins apart, so one number may mean two genes. Pairs are mostly of proteins."""
    proteins = {alias[1:]: gene for gene in genes for alias in gene.aliases if alias[0] == "p" and alias[1:].isdigit()}
    transcripts = ((alias[1:], gene) for gene in genes for alias in gene.aliases if alias[0] == "t")
    if proteins and (clash := next((name for name, gene in transcripts if proteins.get(name, gene) is not gene), None)):
        source.notes.warn(
            f"In {source.name}, {clash} is one gene's transcript id and another's protein id. "
            "Ids that are bare numbers were taken for protein ids; do not give pairs by transcript number."
        )
        for gene in genes:
            gene.aliases = [alias for alias in gene.aliases if not (alias[0] == "t" and alias[1:].isdigit())]


def _tally(text: str) -> int:
    """Gene features or, without any, the genes that other features name or stand for."""
    if stated := text.count("\tgene\t"):
        return stated
    named = set(re.findall(r'gene_id "([^"]*)', text))
    return len(named) or (text.count("\tmRNA\t") if "Parent=" in text else text.count("\tCDS\t"))


FORMATS = [
    GeneFormat(
        "gff",
        "GFF3 (NCBI, Ensembl, Phytozome, Prokka, AUGUSTUS, BRAKER), GTF, and JGI's GFF2",
        Evidence.SIGNATURE,
        looks_like,
        lambda table, _: read(table),
        _tally,
    ),
    GeneFormat(
        "gff2bed",
        "A GFF3 or GTF that BEDOPS has turned into BED",
        Evidence.SIGNATURE,
        looks_like_converted,
        lambda table, _: read_converted(table),
        _tally,
    ),
]
