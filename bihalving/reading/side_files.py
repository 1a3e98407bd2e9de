"""The files that come with a download and play no role, as far as a file's first lines can tell."""

import re
from collections.abc import Sequence

from bihalving.reading.format import Evidence, HomologFormat
from bihalving.reading.pair_tables import is_index
from bihalving.reading.table import Cells, Table, is_number, missing
from bihalving.reading.text import Source

_CHECKSUM = re.compile(r"[0-9a-f]{32,128} [ *]?\S.*|(MD5|SHA\d+) \(.*\) = \w+")
_JSON = re.compile(r'\s*(\[\s*)?\{\s*"[^"]*"\s*:')
_README = re.compile(r"(^|[._-])(readme|data_?release_?policy)([._-]|$)", re.I)
#: The terms of ontologies and of databases of domains and pathways.
_TERM = re.compile(r"(GO|PO|SO|EC|ko|KEGG|InterPro|Pfam):|(PF|IPR|PTHR|SSF|SM|TIGR|cd|PS|K|ko|map)\d{5,6}\b|[CK]OG\d")
#: NCBI's, Ensembl's and FlyBase's ids say by their first letters whether they name a gene, transcript or protein.
_TYPED = re.compile(r"[NXY][MPR]_|ENS[A-Z]*[GTP]\d|FB(gn|tr|pp)")
_AB_INITIO = re.compile(r"ab[._-]?initio", re.I)
_PREDICTED = re.compile(r"[=:\"](GENSCAN|FGENESH|SNAP|GENEFINDER)\d{6}")
_PRODUCTS = re.compile(r"LOCUS .* \d+ (aa|bp +m?RNA) ")
_CODING = re.compile(r"\t(CDS|mRNA)\t")
_GENIC = re.compile(r"\t(gene|mRNA|CDS|transcript|exon)\t", re.I)
#: The share of rows that must look like homologs. Most of a search's hits may be in other genomes.
_PAIRED_ROWS, _PAIRED_HITS = 0.3, 0.05


def remark(source: Source) -> str | None:
    """What a file is, if it is of a kind that never holds genes, pairs or sequences."""
    lines = [text for _, text in source.head if not text.startswith("#")]
    if lines and all(map(_CHECKSUM.fullmatch, lines)) and not any(len(set(map(len, t.split()))) == 1 for t in lines):
        return "it lists checksums"
    if _JSON.match("".join(lines[:3])):
        return "it is JSON"
    return "it is a text for people" if _README.search(source.name) else None


def second_choice(source: Source) -> str | None:
    """Why an annotation gives way to any other, if it does."""
    lines = [text for _, text in source.head if not text.startswith("#")]
    if _AB_INITIO.search(source.name) or 2 * sum(bool(_PREDICTED.search(text)) for text in lines) > len(lines):
        return "it has ab initio predictions"
    if "patch_hapl" in source.name:
        return "it has patches and alternative haplotypes too"
    return "its records are transcripts or proteins" if lines and _PRODUCTS.match(lines[0]) else None


def is_circle(source: Source) -> bool:
    """Whether a flat file opens with a circular record, as a plastid's does, whose genes are paired by their names."""
    return " circular" in source.head[0][1]


def is_repeats(source: Source) -> bool:
    """Whether a GFF opens with repeats and no genes."""
    return not opens_with_genes(source) and any("repeat" in text.lower() for _, text in source.head)


def opens_with_coding_genes(source: Source) -> bool:
    """Whether a GFF's first rows have a CDS or an mRNA."""
    return any(_CODING.search(text) for _, text in source.head)


def opens_with_genes(source: Source) -> bool:
    """Whether a GFF's first rows have any feature of a gene."""
    return any(_GENIC.search(text) for _, text in source.head)


def has_coding_genes(source: Source) -> bool:
    """Whether a GFF has a CDS or an mRNA anywhere."""
    return any(map(_CODING.search, source.blocks()))


def has_genes(source: Source) -> bool:
    """Whether a GFF has any feature of a gene, and not only repeats, alignments or the like."""
    return any(map(_GENIC.search, source.blocks()))


def looks_like_homologs(source: Source, entry: HomologFormat) -> bool:
    """Whether a table is plainly meant as homologs, whatever the gene order's ids are.

    It is if a tool's marks or a header say so, or if its rows hold two ids of one kind. A table that describes genes
    has instead one gene a row, with its terms, its other names or its best hit in a database.
    """
    if entry.name != "blast" and (entry.evidence >= Evidence.HEADER or entry.name == "pillars"):
        return True
    table = Table(source)
    rows = [cells for _, cells in table.top]
    if entry.name == "blast":
        paired = sum(cells[0] == cells[1] or _alike(cells[0], cells[1]) for cells in rows if len(cells) > 1)
        return paired > _PAIRED_HITS * len(rows)
    rows = [filled for cells in rows if len(filled := [cell for cell in cells if not missing(cell)]) > 1]
    paired = sum(map(_has_two_genes, rows))
    return not is_index(table) and (paired > _PAIRED_ROWS * len(rows) or _columns_share_ids(rows))


def _columns_share_ids(rows: Sequence[Cells]) -> bool:
    """Whether the second column's names come up in the first, as they do where a gene is in several pairs."""
    firsts, seconds = ({cells[column] for cells in rows if cells[0] != cells[1]} for column in (0, 1))
    return len(firsts & seconds) > _PAIRED_ROWS * len(firsts)


def _has_two_genes(cells: Cells) -> bool:
    if len(cells) > 1 and all(map(is_number, cells)):
        return cells[0].isdecimal() and cells[1].isdecimal()
    words = (word for cell in cells for word in re.split(r"[,;]\s*", cell) if " " not in word)
    ids = [word for word in words if re.search(r"\d", word) and re.search("[A-Za-z]", word) and not _TERM.match(word)]
    return any(_alike(first, second) for at, first in enumerate(ids[:3]) for second in ids[at + 1 : at + 50])


def _shape(name: str) -> str:
    return re.sub(r"\d+", "0", re.sub("[A-Za-z]", "a", name))


def _alike(first: str, second: str) -> bool:
    """Whether two ids are built alike, and are not two names of one gene."""
    if first == second or _shape(first) != _shape(second):
        return False
    typed = _TYPED.match(first)
    if typed:
        return second.startswith(typed[0].rstrip("0123456789"))
    return first[:1] == second[:1] or not first[1:2].isalpha()
