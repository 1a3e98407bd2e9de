"""Families in long form: each row has a gene, the label of its family, and perhaps its species.

PLAZA, FastOMA's ``RootHOGs.tsv``, OrthoDB and MMseqs2's clusters are written so. A table of GO terms or domains has the
same shape, so a file is recognised only by its headings or its labels, and never if these are such accessions.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bihalving.reading import limits
from bihalving.reading.pair_columns import Columns, gene_columns
from bihalving.reading.pairs import LARGEST_FAMILY, Context, Member, split_ids
from bihalving.reading.table import Cells, Row, Table, column, is_number, missing, plain, spread

#: Headings, the best first. Only tables of homology use these.
_ORTHOLOGY = re.compile(
    r"(roothog|hog|orthogroup|orthologgroup|orthologousgroup|omagroup|og|gf|homologygroup|homfam|orthofam)(id|name)?"
)
#: Other tables use these as well, for classes with names such as bHLH.
_GROUPING = re.compile(r"(gene|protein)?(family|fam|group|cluster)(id|name|no|number)?")
_GENE = re.compile(
    r"(gene|protein|prot|transcript|member|sequence|seq|locus)s?(stable)?(ids?|names?|tag)?|id|accession"
)
_SPECIES = re.compile(r"(species|genome|taxon|organism|org|sp|tax|ncbitax|strain)(id|name|code)?")
_COORDINATES = "chr chrom chromosome seqid scaffold start end strand"
_FAMILY_LABEL = re.compile(
    r"(?i:(?:N\d+\.)?(?:root)?HOG|OG|ORTHO|HOM|GF|OMA|orthomcl|orthogroup|fam|family|cluster|group|grp)"
    r"[_:.-]?[A-Z]?\d[\w.]*|\d+at\d+"
)
_ACCESSION = re.compile(
    r"(?:GO|PO|TO|EC|ko|KEGG|G3DSA|Pfam|InterPro|MetaCyc|Reactome):.+|\d+\.\d+\.[\d-]+\.[\dn-]+"
    r"|(?:PF|IPR|PTHR|KOG|COG|TIGR|SSF|SM|PS|PR|PIRSF|MF_|cd|cl|pfam|smart|K|ko|map)\d{4,6}(?:[.:,;|].*)?"
)
#: Labels are told from ids by repeating: there are at most so many for each row.
_REPEATED = 0.9
#: A column of species has at least so many rows for each.
_FEW_SPECIES = 10


class Layout(NamedTuple):
    """The header if there is one, and the index of each column that is read."""

    header: Row | None
    family: int
    gene: int
    species: int | None


def _mostly(pattern: re.Pattern[str], cells: Sequence[str]) -> bool:
    return 2 * sum(pattern.fullmatch(cell) is not None for cell in cells) > len(cells)


def are_accessions(cells: Sequence[str]) -> bool:
    """Whether most cells name a function or a domain, which genes share without being copies of each other."""
    return _mostly(_ACCESSION, cells)


def _filled(rows: Sequence[Row], index: int) -> list[str]:
    return [cells[index] for _, cells in rows if index < len(cells) and not missing(cells[index])]


def _headed(pattern: re.Pattern[str], names: Cells) -> list[int]:
    return [index for index, name in enumerate(names) if pattern.fullmatch(name)]


def _is_header(names: Cells) -> bool:
    labelled = _headed(_ORTHOLOGY, names) or _headed(_GROUPING, names)
    # OrthoFinder's tables of orthologs have a second column of genes.
    return bool(labelled and _headed(_GENE, names)) and not gene_columns(names) and "orthologs" not in names


def _share_of_genes(cells: Sequence[str], context: Context) -> float:
    sample = [name for cell in spread(cells, 2000) for name in split_ids(cell)]
    return len(context.genes(set(sample))) / max(1, len(set(sample)))


def _by_header(header: Row, rows: Sequence[Row], context: Context | None) -> Layout | None:
    names, body = plain(header[1]), [row for row in rows if row[0] > header[0]]
    family = (_headed(_ORTHOLOGY, names) or _headed(_GROUPING, names))[0]
    genes = _headed(_GENE, names)
    worded = [index for index in genes if not all(map(is_number, _filled(body, index)))]
    if not worded and len(names) > 3:  # A wide table may count its genes, or number its rows, under such a heading.
        return None
    genes = worded or genes
    if context and len(names) > 2:
        genes.sort(key=lambda index: -_share_of_genes(_filled(body, index), context))
        sample = spread(body, 2000)
        for index in set(range(len(names))) - {family, genes[0]}:
            cells = _filled(sample, index)
            varied = 2 * len(set(_filled(body, index))) > len(body) and not is_number(cells[-1] if cells else "0")
            if varied and _share_of_genes(cells, context) and not Columns(sample, context).restates(index, genes[:1]):
                return None  # A second gene in the row makes it a pair, or a whole family.
    return Layout(header, family, genes[0], next(iter(_headed(_SPECIES, names)), None))


def _by_content(rows: Sequence[Row], context: Context | None) -> Layout | None:
    """One column has each gene once, and another has labels that repeat or that look like a family's."""
    width, count = Counter(len(cells) for _, cells in rows).most_common(1)[0]
    if count < _REPEATED * len(rows) and len(rows) - count > 1:
        return None
    body = [row for row in rows if len(row[1]) == width]
    columns = [_filled(body, index) for index in range(width)]
    distinct = [len(set(cells)) for cells in columns]
    worded = [i for i, cells in enumerate(columns) if cells and not is_number(cells[-1])]
    labelled = [index for index in worded if _mostly(_FAMILY_LABEL, spread(columns[index]))]
    labelled = [index for index in labelled if not (context and _share_of_genes(columns[index], context))]
    unique = [i for i in worded if distinct[i] > _REPEATED * len(body) and i not in labelled]
    unlabelled = sorted((index for index in worded if index not in labelled), key=distinct.__getitem__)
    if labelled and not unique and len(unlabelled) == 2 and _FEW_SPECIES * distinct[unlabelled[0]] < len(body):
        # Where genomes share ids such as g1, a gene is unique only together with its species.
        both = {(cells[unlabelled[0]], cells[unlabelled[1]]) for _, cells in body}
        unique = unlabelled[1:] if len(both) > _REPEATED * len(body) else []
    if len(unique) != 1 or any(len(split_ids(cell)) > 1 for cell in spread(columns[unique[0]], 200)):
        return None
    [gene] = unique
    others = sorted((index for index in worded if index != gene), key=lambda index: -distinct[index])
    if labelled:
        family = labelled[0]
    elif context and (found := _unnamed_family(columns, gene, others, context)) is not None:
        family = found
    else:
        return None
    rest = [index for index in others if index != family and index not in labelled]
    # A row that has a second gene, or a gap for one, is a whole family.
    if any(len(columns[index]) < _REPEATED * len(body) or 2 * distinct[index] > len(body) > 9 for index in rest):
        return None
    if context and any(_share_of_genes(columns[index], context) for index in rest):
        return None
    named = (i for i in rest if context and plain([context.name])[0] in plain(list(set(columns[i]))))
    titled = context and not re.search(r"\d", body[0][1][gene] + body[0][1][family])
    return Layout(body[0] if titled else None, family, gene, next(named, None))


def _unnamed_family(columns: Sequence[Cells], gene: int, others: Sequence[int], context: Context) -> int | None:
    """Labels of an unknown kind: words that are no genes, each family's representative, or serial numbers."""
    for index in others[:1]:
        labels = set(columns[index])
        if _mostly(re.compile(r".*\d.*"), spread(columns[index])):
            representatives = labels <= set(columns[gene]) and any(map(str.__eq__, columns[index], columns[gene]))
            return index if representatives or not _share_of_genes(columns[index], context) else None
    for index, cells in enumerate(columns):
        numbers = {int(cell) for cell in cells[1:] if cell.isdecimal() and len(cell) < 12}
        if len(columns) <= 3 and 1 < len(numbers) < len(cells) - 1 and max(numbers) - min(numbers) < 2 * len(numbers):
            return index
    return None


def layout(table: Table, context: Context | None) -> Layout | None:
    """Where the families are, if the table is in long form. Without the genomes, only its first rows are judged."""
    if not table.top or not (context or table.header(_is_header) or _opens_with_labels(table)):
        return None
    rows = list(table.rows()) if context else table.top
    header = table.header(_is_header)
    return _by_header(header, rows, context) if header else _by_content(rows, context)


def _opens_with_labels(table: Table) -> bool:
    return table.fits(lambda cells: any(map(_FAMILY_LABEL.fullmatch, cells)))


def fits(table: Table) -> bool:
    """Whether a file says by itself that it lists gene families. A gene order with a column of them does not."""
    found = layout(table, None)
    if not found:
        return False
    rows = [row for row in table.top if not found.header or row[0] > found.header[0]]
    labels, genes = _filled(rows, found.family), _filled(rows, found.gene)
    if not found.header:
        # Linkage groups are called group1 too, but have coordinates beside them, and few of them hold many genes.
        linkage = len(genes) > LARGEST_FAMILY * len(set(labels)) and labels[-1].lower().startswith("gr")
        return not any(map(is_number, rows[-1][1])) and not linkage
    names = plain(found.header[1])
    if column(names, _COORDINATES) is not None or are_accessions(labels) or not genes:
        return False
    stems = Counter(re.sub(r"\d+", "0", label) for label in labels if re.search(r"\d", label))
    return bool(_ORTHOLOGY.fullmatch(names[found.family])) or 2 * max(stems.values(), default=0) > len(labels)


def members(table: Table, found: Layout, context: Context | None) -> Iterator[Member]:
    """The genes that are in a family."""
    source = table.source
    if line := limits.line_beyond(source, limits.MAX_PAIRS):
        raise source.error(f"there are more than {limits.MAX_PAIRS:,} rows", "Keep only your genomes' rows.", line)
    rows = table.below(found.header) if found.header else table.from_first(lambda cells: len(cells) > found.gene)
    if are_accessions(_filled(table.top, found.family)):
        raise source.error(
            f"column {found.family + 1} names functions or domains, not gene families", "Give a table of orthologs."
        )
    roles = [("family", found.family), ("gene", found.gene), ("species", found.species)]
    width = max(found.family, found.gene, found.species or 0) + 1
    table.note_columns(found.header or (0, [f"column {index + 1}" for index in range(width)]), roles)
    for line, cells in rows:
        cells += [""] * (width - len(cells))
        if not missing(cells[found.family]) and not missing(cells[found.gene]):
            for name in context.split(cells[found.gene]) if context else split_ids(cells[found.gene]):
                yield Member(line, cells[found.family], "" if found.species is None else cells[found.species], name)
