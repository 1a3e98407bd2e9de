"""Tables whose rows group homologous genes, and whose columns are genomes: pillars, orthogroups and families."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from bihalving.errors import some
from bihalving.reading import cell_lists, long_families, orthoxml, pair_tables, pairs
from bihalving.reading.format import Evidence, HomologFormat
from bihalving.reading.ids import UNKNOWN, Resolver
from bihalving.reading.mixed_ids import by_tag, own_ids, respelt, warn_of_lookalikes
from bihalving.reading.pair_columns import gene_columns
from bihalving.reading.pairs import Context, Member, Pair, split_ids
from bihalving.reading.table import Cells, Row, Table, is_number, missing, plain, spread
from bihalving.reading.text import Source

_LABELS = {"orthogroup", "hog", "og", "genetreeparentclade", "group", "family", "cluster"}
#: The headings of Proteinortho's first columns, which count a row's species and genes.
_COUNTS = ["species", "genes", "algconn"]
#: A family's label with a colon, and its ids. OrthoMCL 1.4 puts their number after the label.
_LEGACY_ROW = re.compile(r"[^\s:]+\d(?: ?\(\d+ genes?, ?\d+ tax\w+\))?:((?:[ \t]+\S+)+)\s*")
_LISTED = re.compile(r"[^\s,;]*\d[^\s,;]*(?:[,;] ?[^\s,;]+)+|NA(?:[,;] ?[^\s,;]+)+")


@dataclass
class Groups:
    """Rows of cells, each cell a list of ids. ``header`` names the genome of each column, if the file does."""

    source: Source
    header: list[str] | None
    rows: list[tuple[int, dict[int, list[str]]]]
    #: Each row's score, where the rows are a search's hits, of which only the best are orthologs.
    scores: list[float] = field(default_factory=list)

    @cached_property
    def columns(self) -> dict[int, list[str]]:
        """All the ids in each column that has any."""
        columns: dict[int, list[str]] = {}
        for _, cells in self.rows:
            for index, ids in cells.items():
                columns.setdefault(index, []).extend(ids)
        return {index: ids for index, ids in sorted(columns.items()) if ids}

    def own_columns(self, name: str, resolver: Resolver, genomes: Sequence[str] = ()) -> list[int]:
        """The columns that hold a genome's genes: the one headed with its name, or those whose ids it has.

        A column that is headed with another of the ``genomes`` is never this one's, even if the ids fit.
        """
        headings = plain(self.header or [])
        [wanted] = plain([name])
        if wanted and headings.count(wanted) == 1:
            return [index for index in self.columns if headings[index : index + 1] == [wanted]]
        others = {index for index, heading in enumerate(headings) if heading != wanted and heading in plain(genomes)}
        free = {index: ids for index, ids in self.columns.items() if index not in others}
        hits = {index: sum(map(resolver.exact.__contains__, ids)) / len(ids) for index, ids in free.items()}
        if not any(hits.values()):
            samples = {index: spread(ids) for index, ids in free.items()}
            hits = {
                i: sum(m.gene != UNKNOWN for m in resolver.resolve(ids).values()) / len(ids)
                for i, ids in samples.items()
            }
        if any(share and not is_number(free[index][0]) for index, share in hits.items()):
            hits = {index: share for index, share in hits.items() if not is_number(free[index][0])}
        # Without a header, a column may hold several genomes, and so only a small share of each.
        least = max(hits.values(), default=0) / (2 if self.header else 50) if len(hits) > 2 or self.header else 0
        columns = [index for index, share in hits.items() if share > least]
        if self.header and len(columns) > 1 and not self._are_subgenomes(columns, resolver):
            raise self.source.error(
                f"the ids of {name} fit several columns ({some(self.header[index] for index in columns)})",
                "Give the folder the name of its column.",
                1,
            )
        return columns

    @cached_property
    def _tagged_columns(self) -> list[int]:
        """The columns of ids, if these bear the tags of several species. The first column may label the rows."""
        worded = [index for index, ids in self.columns.items() if not is_number(ids[-1])]
        for columns in (worded, worded[1:]):
            if by_tag(list(dict.fromkeys(name for index in columns for name in self.columns[index]))):
                return columns
        return []

    def _are_subgenomes(self, columns: Sequence[int], resolver: Resolver) -> bool:
        """Whether each column has chromosomes of its own, as where a polyploid was given to the tool in parts."""
        matches = (resolver.resolve(self.columns[index]).values() for index in columns)
        each = [{resolver.genes[match.gene].chromosome for match in own if match.gene >= 0} for own in matches]
        return len(set().union(*each)) == sum(map(len, each))

    def members(self, name: str, resolver: Resolver, genomes: Sequence[str] = ()) -> dict[int, dict[str, int]]:
        """For each row that has any, the genome's ids in it, each with its gene."""
        columns = self.own_columns(name, resolver, genomes)
        genes: dict[str, int] = {}
        if self.header:
            for index in columns:
                genes |= {
                    i: match.gene for i, match in resolver.resolve(self.columns[index]).items() if match.gene >= 0
                }
        else:
            if not any(i in resolver.exact for index in columns for i in self.columns[index]):
                columns = self._tagged_columns or columns
            genes = own_ids(self.source, (i for index in columns for i in self.columns[index]), name, resolver, genomes)
        found: dict[int, dict[str, int]] = defaultdict(dict)
        for row, (_, cells) in enumerate(self.rows):
            for index in columns:
                for identifier in cells.get(index, ()):
                    if identifier in genes:
                        found[row][identifier] = genes[identifier]
        return found

    def lack_of(self, name: str, resolver: Resolver) -> str:
        """Say that a genome's genes are not here, with ids from both sides."""
        theirs = some((ids[-1] for ids in self.columns.values() if not is_number(ids[-1])), 3)
        ours = some(gene.id for gene in resolver.genes[:3])
        if not self.rows:
            return "it holds no families"
        return f"no column has ids of {name}, such as {ours}" + f" (it has {theirs})" * bool(theirs)


def _is_legacy(table: Table) -> bool:
    lines = [text for _, text in table.source.head if not text.startswith("#")][:3]
    return bool(lines) and all(map(_LEGACY_ROW.fullmatch, lines))


def _lists_ids(cells: Cells) -> bool:
    return any(
        (_LISTED.fullmatch(cell) and not is_number(cell.replace(",", "")))
        or (cell_lists.looks_joined(cell) and not long_families.are_accessions([cell]))
        for cell in cells
    )


def _header(table: Table) -> Row | None:
    """A row that starts with a word such as ``Orthogroup`` or with nothing, or words over cells that list ids."""
    if counted := table.header(lambda names: names[:3] == _COUNTS):
        return counted[0], ["", "", "", *counted[1][3:]]
    labelled = table.header(lambda names: names[0] in _LABELS or (not names[0] and len(names) > 1 and all(names[1:])))
    if labelled and (labelled[1][0] or (labelled[0] == table.top[0][0] and not _lists_ids(labelled[1]))):
        return labelled
    first, *rest = table.top or [(0, [])]
    worded = all(cell and not re.search(r"\d\d|[,;]", cell) for cell in first[1])
    return table.aligned(first) if worded and any(_lists_ids(cells) for _, cells in rest) else None


def read(table: Table, context: Context | None = None) -> Groups:
    """Read any such table. The genomes, if they are given, settle what its shape leaves open."""
    if orthoxml.fits(table):
        return _gathered(table.source, orthoxml.members(table.source, context))
    if _is_legacy(table):
        return Groups(table.source, None, list(_labelled_rows(table.source)))
    if layout := long_families.layout(table, context):
        groups = _gathered(table.source, long_families.members(table, layout, context))
    else:
        groups = _wide(table, context)
    return _cut(groups, context) if context else groups


def _labelled_rows(source: Source) -> Iterator[tuple[int, dict[int, list[str]]]]:
    for line, text in source.lines():
        if text.strip() and not text.startswith("#"):
            row = _LEGACY_ROW.fullmatch(text)
            words = row[1].split() if row else text.split()[1:]
            yield line, {0: [word.rstrip(",;") for word in words]}


def _gathered(source: Source, members: Iterable[Member]) -> Groups:
    """A row for each family, and a column for each species. Species without names share one column."""
    columns: dict[str, int] = {}
    spellings: dict[str, int] = {}
    header: list[str] = []
    families: dict[str, tuple[int, dict[int, dict[str, None]]]] = {}
    for line, family, species, name in members:
        if family not in families:
            families[family] = line, defaultdict(dict)
        if species not in columns:  # Hin and hin. are one species.
            [spelt] = plain([unicodedata.normalize("NFKC", species)])
            columns[species] = spellings.setdefault(spelt, len(spellings))
            header += [species] * (len(spellings) - len(header))
        families[family][1][columns[species]][name] = None
    rows = [(line, {index: list(ids) for index, ids in cells.items()}) for line, cells in families.values()]
    return Groups(source, header if any(header) else None, rows)


def _wide(table: Table, context: Context | None) -> Groups:
    source, split = table.source, context.split if context else split_ids
    header = _header(table)
    labels = {i for i, name in enumerate(plain(header[1])) if name in _LABELS or not name} if header else set()
    rows = []
    for line, cells in table.below(header) if header else table.rows():
        ids = {i: split(cell) for i, cell in enumerate(cells) if cell != "*" and i not in labels and not missing(cell)}
        if header and max(ids, default=0) >= len(header[1]):
            raise source.error("the row has more cells than the header", "Give every column a heading.", line)
        rows.append((line, ids))
    return Groups(source, header[1] if header else None, rows)


def _cut(groups: Groups, context: Context) -> Groups:
    """The same table, with the ids apart that a mark such as ``|`` joins."""
    marks = {i: mark for i, ids in groups.columns.items() if (mark := cell_lists.joining_mark(ids, context))}
    if not marks:
        return groups
    rows = [
        (line, {i: cell_lists.cut_at(marks[i], ids, context) if i in marks else ids for i, ids in cells.items()})
        for line, cells in groups.rows
    ]
    return Groups(groups.source, groups.header, rows)


def from_pairs(source: Source, listed: Iterable[Pair], ranked: bool) -> Groups:
    """Pairs as groups of two."""
    whole = [pair for pair in listed if pair.first and pair.second and not pair.fate]
    rows = [(pair.line, {0: [pair.first], 1: [pair.second]}) for pair in whole]
    return Groups(source, None, rows, [pair.score or 0 for pair in whole] if ranked else [])


def _pairs(table: Table, context: Context) -> Iterator[Pair]:
    return _own_pairs(read(table, context), context)


def _long_pairs(table: Table, context: Context) -> Iterator[Pair]:
    """With the genes at hand, the table may prove to have a second one in each row."""
    is_long = long_families.layout(table, context)
    return _pairs(table, context) if is_long else _listed_pairs(table, context)


def _listed_pairs(table: Table, context: Context) -> Iterator[Pair]:
    """With the genes at hand, the table may prove to be one of pairs, as where the ids themselves hold commas."""
    groups = read(table, context)
    lists = any(len(ids) > 1 for _, cells in groups.rows for ids in cells.values())
    unnamed = Groups(groups.source, None, groups.rows)
    if not lists and len(unnamed.own_columns(context.name, context.resolvers[0])) > 1:
        return pair_tables.read(table, context)
    return _own_pairs(groups, context)


def _own_pairs(groups: Groups, context: Context) -> Iterator[Pair]:
    """Every two genes of the species that share a row."""
    source, resolver = groups.source, context.resolvers[0]
    # Without a header a column may mix genomes (Orthogroups.txt), and the others' ids are not errors.
    if len(groups.columns) == 1 and not groups.header:
        members = groups.members(context.name, resolver)
        own = {name: gene for row in members.values() for name, gene in row.items()}
        spelt = respelt(own, resolver)
        families = [(groups.rows[row][0], [spelt[name] for name in ids]) for row, ids in members.items()]
        warn_of_lookalikes(source, next(iter(groups.columns.values())), own)
        where = f"a family in {source.name}, which has {len(set(own.values()))} of the {len(resolver.genes)} genes"
    else:
        columns = groups.own_columns(context.name, resolver)
        families = [(line, [name for c in columns for name in cells.get(c, ())]) for line, cells in groups.rows]
        names = some(groups.header[index] if groups.header else index + 1 for index in columns)
        where = f"a row of {source.name}, in column {names}"
    if not any(ids for _, ids in families):
        raise source.error(groups.lack_of(context.name, resolver), "Give groups that were made from this annotation.")
    source.notes.tell(f"Paralogs are the genes that share {where}.")
    context.family_ids = {name for _, ids in families for name in ids}
    return pairs.expanded(source, families)


def _is_orthofinder(table: Table) -> bool:
    """Under the heading Orthogroup, a table of pairs has numbers, or headings that name two genes."""
    header = _header(table)
    names = plain(header[1]) if header else []
    if not header or gene_columns(names) or long_families.layout(table, None):
        return False
    rows = [cells for line, cells in table.top if line > header[0]]
    numbers = any(is_number(cell) and not cell.isdecimal() for cells in rows for cell in cells)
    labelled = {"orthogroup", "hog"} & set(names[:2]) or (not names[0] and rows and re.match("OG|GF", rows[0][0]))
    return bool(labelled) and (not numbers or any(map(_lists_ids, rows)))


def _is_pillars(table: Table) -> bool:
    """Ids and ``---``, and nothing else."""
    cells = [cell for _, row in table.top for cell in row]
    return "---" in cells and table.fits(lambda row: len(row) > 3) and not any(map(is_number, cells))


def _has_families(table: Table) -> bool:
    return not table.header(gene_columns) and 10 * sum(_lists_ids(cells) for _, cells in table.top) > len(table.top)


#: A format whose families are gathered from many lines.
_gathering = partial(HomologFormat, grouped=True, stands_for=("blast",), spans_lines=True)
_ORTHOFINDER = HomologFormat(
    "orthofinder",
    "OrthoFinder's `Orthogroups.tsv`, `.csv` or `.txt`, or its `N0.tsv`; wgd's and OrthoMCL's families",
    Evidence.HEADER,
    _is_orthofinder,
    _pairs,
    grouped=True,
    stands_for=("blast",),
    main_name=r"^Orthogroups\.[tc]sv$",
)
FORMATS = [
    _gathering(
        "orthoxml",
        "OrthoXML, as OMA and FastOMA write it; each outermost group is a family",
        Evidence.SIGNATURE,
        orthoxml.fits,
        _pairs,
    ),
    replace(_ORTHOFINDER, evidence=Evidence.SIGNATURE, fits=_is_legacy),
    _ORTHOFINDER,
    _gathering(
        "long_families",
        "A gene a row, with its family and perhaps its species: PLAZA's families, FastOMA's `RootHOGs.tsv`",
        Evidence.HEADER,
        long_families.fits,
        _long_pairs,
    ),
    HomologFormat("pillars", "YGOB's pillars", Evidence.SHAPE, _is_pillars, _pairs, grouped=True),
    HomologFormat(
        "families",
        "Any table whose cells list a genome's genes, with commas",
        Evidence.SHAPE,
        _has_families,
        _listed_pairs,
        True,
    ),
]
