"""Tables whose rows group homologous genes, and whose columns are genomes: pillars, orthogroups and families."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from bihalving.errors import some
from bihalving.reading import pairs
from bihalving.reading.format import Evidence, HomologFormat
from bihalving.reading.ids import UNKNOWN, Resolver
from bihalving.reading.pair_columns import gene_columns
from bihalving.reading.pairs import Context, Pair, split_ids
from bihalving.reading.table import Cells, Row, Table, is_number, missing, plain, spread
from bihalving.reading.text import Source

_LABELS = {"orthogroup", "hog", "og", "genetreeparentclade", "group", "family", "cluster"}
_LEGACY_ROW = re.compile(r"[^\s:]+\d:( \S+)+ *")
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
        if self.header and len(columns) > 1:
            raise self.source.error(
                f"the ids of {name} fit several columns ({some(self.header[index] for index in columns)})",
                "Give the folder the name of its column.",
                1,
            )
        return columns

    def members(self, name: str, resolver: Resolver, genomes: Sequence[str] = ()) -> dict[int, dict[str, int]]:
        """For each row that has any, the genome's ids in it, each with its gene."""
        columns = self.own_columns(name, resolver, genomes)
        matches = resolver.resolve(identifier for index in columns for identifier in self.columns[index])
        found: dict[int, dict[str, int]] = defaultdict(dict)
        for row, (_, cells) in enumerate(self.rows):
            for index in columns:
                for identifier in cells.get(index, ()):
                    if matches[identifier].gene >= 0:
                        found[row][identifier] = matches[identifier].gene
        return found


def _is_legacy(table: Table) -> bool:
    return all(_LEGACY_ROW.fullmatch(text) for _, text in table.source.head[:3])


def _lists_ids(cells: Cells) -> bool:
    return any(_LISTED.fullmatch(cell) and not is_number(cell.replace(",", "")) for cell in cells)


def _header(table: Table) -> Row | None:
    """A row that starts with a word such as ``Orthogroup`` or with nothing, or words over cells that list ids."""
    labelled = table.header(lambda names: names[0] in _LABELS or (not names[0] and len(names) > 1 and all(names[1:])))
    if labelled and (labelled[1][0] or (labelled[0] == table.top[0][0] and not _lists_ids(labelled[1]))):
        return labelled
    first, *rest = table.top or [(0, [])]
    worded = all(cell and not re.search(r"\d\d|[,;]", cell) for cell in first[1])
    return table.aligned(first) if worded and any(_lists_ids(cells) for _, cells in rest) else None


def read(table: Table, context: Context | None = None) -> Groups:
    """Read any such table."""
    source = table.source
    if _is_legacy(table):
        return Groups(source, None, [(line, {0: text.split()[1:]}) for line, text in source.lines() if text.strip()])
    header = _header(table)
    labels = {i for i, name in enumerate(plain(header[1])) if name in _LABELS or not name} if header else set()
    rows = []
    for line, cells in table.below(header) if header else table.rows():
        ids = {
            i: split_ids(cell)
            for i, cell in enumerate(cells)
            if cell != "---" and i not in labels and not missing(cell)
        }
        if header and max(ids, default=0) >= len(header[1]):
            raise source.error("the row has more cells than the header", "Give every column a heading.", line)
        rows.append((line, ids))
    return Groups(source, header[1] if header else None, rows)


def from_pairs(source: Source, listed: Iterable[Pair], ranked: bool) -> Groups:
    """Pairs as groups of two."""
    whole = [pair for pair in listed if pair.first and pair.second and not pair.fate]
    rows = [(pair.line, {0: [pair.first], 1: [pair.second]}) for pair in whole]
    return Groups(source, None, rows, [pair.score or 0 for pair in whole] if ranked else [])


def _pairs(table: Table, context: Context) -> Iterator[Pair]:
    """Every two genes of the species that share a row."""
    groups, resolver = read(table), context.resolvers[0]
    columns = groups.own_columns(context.name, resolver)
    if not columns:
        raise groups.source.error(
            f"no column has ids such as {some(gene.id for gene in resolver.genes[:3])}",
            "Give groups that were made from this annotation.",
        )
    # Without a header a column may mix genomes (Orthogroups.txt), and the others' ids are not errors.
    if len(groups.columns) == 1 and not groups.header:
        families = [(groups.rows[row][0], list(own)) for row, own in groups.members(context.name, resolver).items()]
    else:
        families = [(line, [name for c in columns for name in cells.get(c, ())]) for line, cells in groups.rows]
    names = some(groups.header[index] if groups.header else index + 1 for index in columns)
    groups.source.notes.tell(f"Paralogs are the genes that share a row of {groups.source.name}, in column {names}.")
    context.family_ids = {name for _, ids in families for name in ids}
    return pairs.expanded(groups.source, families)


def _is_orthofinder(table: Table) -> bool:
    """Under the heading Orthogroup, a table of pairs has numbers, or headings that name two genes."""
    header = _header(table)
    names = plain(header[1]) if header else []
    if not header or gene_columns(names):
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
    replace(_ORTHOFINDER, evidence=Evidence.SIGNATURE, fits=_is_legacy),
    _ORTHOFINDER,
    HomologFormat("pillars", "YGOB's pillars", Evidence.SHAPE, _is_pillars, _pairs, grouped=True),
    HomologFormat(
        "families",
        "Any table whose cells list a genome's genes, with commas",
        Evidence.SHAPE,
        _has_families,
        _pairs,
        True,
    ),
]
