"""A member's segments, painting and retention, against its genes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from bihalving.storage import tsv
from bihalving.storage.shared_ancestor import SegmentRow, member_folder
from bihalving.verification.ancestor.tables import AncestorTables, Descendant, cells_of, compare, compare_file, extent
from bihalving.verification.claims import require

#: Consecutive genes of a segment are at most so many loci apart.
_GAP = 30
#: Fewer genes of one origin than this are not painted.
_FEWEST_PAINTED = 3


class Segment(NamedTuple):
    """A row of segments.tsv."""

    #: In today's order. Where the genes' directions are not recorded, only the first and last are known.
    genes: Sequence[Descendant]
    #: The places that it covers.
    span: range
    reverse: bool
    copy: int
    #: Whether ``genes`` has them all.
    complete: bool


def _stretch(tables: AncestorTables, genes: Sequence[Descendant]) -> dict[str, object]:
    """The columns that segments and painted stretches share."""
    first, last = genes[0], genes[-1]
    return {
        "chromosome": first.chromosome,
        **extent(genes),
        "first_gene": first.gene,
        "last_gene": last.gene,
        "first_rank": first.rank,
        "last_rank": last.rank,
        "genes": len(genes),
        "ancestral_chromosome": tables.loci[first.place]["chromosome"],
        "copy": first.copy or "",
    }


def _follows(earlier: Descendant, later: Descendant) -> bool:
    skipped = earlier.loci_before(later)
    return skipped is not None and skipped <= _GAP


def _collinear(genes: Sequence[Descendant]) -> list[Descendant]:
    """Without the genes that have moved or turned alone, which interrupt no segment."""
    pairs = (pair for lag in (1, 2) for pair in zip(genes, genes[lag:]))
    names = {gene.gene for pair in pairs if _follows(*pair) for gene in pair}
    return [gene for gene in genes if gene.gene in names]


def check_segments(tables: AncestorTables, member: str) -> list[Segment]:
    """Each segment runs along one contig, and none is missing. Those of one copy do not overlap."""
    path = member_folder(tables.folder, member) / "segments.tsv"
    name, rows, genes = tables.name_of(path), tsv.read(path, tsv.columns_of(SegmentRow)), tables.principal(member)
    directed = all(gene.way for gene in genes)
    index = {gene.gene: at for at, gene in enumerate(genes)}
    collinear = _collinear(genes) if directed else genes
    usable = {gene.gene for gene in collinear}
    segments, wanted, previous = [], [], -1
    for line, row in enumerate(rows, 2):
        where = f"{name}, line {line}"
        for end in (row["first_gene"], row["last_gene"]):
            require(end in index, f"{where}: {end} stands for no locus in genes.tsv")
            require(end in usable, f"{where}: {end} and its neighbours do not run as their loci do in ancestor.tsv")
        start, stop = index[row["first_gene"]], index[row["last_gene"]]
        require(previous < start < stop, f"{where}: the segment is out of today's order, or overlaps the one before")
        previous, own = stop, [gene for gene in genes[start : stop + 1] if gene.gene in usable]
        first, last = own[0], own[-1]
        reverse = first.place > last.place
        expected = _stretch(tables, own) | {
            "contig": first.contig,
            "first_locus": tables.loci[first.place]["locus"],
            "last_locus": tables.loci[last.place]["locus"],
            "strand": "-" if reverse else "+",
        }
        if not directed:
            with cells_of(name):
                require(2 <= int(row["genes"]) <= len(own), f"{where}: genes.tsv has no {row['genes']} genes there")
            own, expected["genes"] = [first, last], None
        along = first.contig == last.contig and first.chromosome == last.chromosome
        along &= all(gene.way in (0, -1 if reverse else 1) for gene in own)
        along &= not directed or all(_follows(a, b) for a, b in pairwise(own))
        require(along, f"{where}: its genes do not follow each other as their loci do in ancestor.tsv")
        require(all(gene.copy == first.copy for gene in own), f"{where}: its genes are of several copies in genes.tsv")
        span = range(min(first.place, last.place), max(first.place, last.place) + 1)
        segments.append(Segment(own, span, reverse, first.copy, directed))
        wanted.append(expected)
    compare(name, rows, wanted, "ancestor.tsv and genes.tsv")
    by_copy = sorted((segment.copy, segment.span[0], segment.span[-1]) for segment in segments if segment.copy)
    for (copy, _, end_place), (next_copy, next_place, _) in pairwise(by_copy):
        apart = copy != next_copy or end_place < next_place
        require(apart, f"{name} has two segments of copy {copy} at {tables.loci[next_place]['locus']}")
    if directed:
        _check_none_missing(name, collinear, segments)
    return segments


def _check_none_missing(name: str, collinear: Sequence[Descendant], segments: Sequence[Segment]) -> None:
    """A run of genes is cut only where it skips another segment, which takes two loci or more."""
    continued = {gene.gene for segment in segments for gene in segment.genes[:-1]}
    for a, b in pairwise(collinear):
        joined = a.gene in continued or a.loci_before(b) not in (0, 1)
        require(joined, f"{name} has no segment with {a.gene} and {b.gene}, which follow each other as their loci do")


def check_painting(tables: AncestorTables, member: str) -> None:
    """A stretch joins the long runs of one origin between which there are only short runs of others."""
    genes = tables.principal(member)
    origins = [(gene.chromosome, tables.loci[gene.place]["chromosome"], gene.copy) for gene in genes]
    stretches: list[list[int]] = []
    for origin, run in groupby((at for at, (_, home, _) in enumerate(origins) if home), origins.__getitem__):
        own = list(run)
        if len(own) < _FEWEST_PAINTED:
            continue
        if stretches and origins[stretches[-1][0]] == origin:
            stretches[-1][1] = own[-1]
        else:
            stretches.append([own[0], own[-1]])
    wanted = (_stretch(tables, genes[first : last + 1]) for first, last in stretches)
    compare_file(tables, member_folder(tables.folder, member) / "painting.tsv", wanted, "ancestor.tsv and genes.tsv")


def check_retention(tables: AncestorTables, member: str, segments: Sequence[Segment]) -> None:
    """A copy has kept a locus if it has its gene, and lost it if its segment passes and no gene may be its own."""
    passed = {(place, segment.copy) for segment in segments for place in segment.span}
    names: dict[tuple[int, int], list[str]] = defaultdict(list)
    for gene in tables.principal(member):
        names[gene.place, gene.copy].append(gene.gene)

    def wanted() -> Iterator[Mapping[str, str]]:
        for place, locus in enumerate(tables.loci):
            elsewhere = ",".join(names.get((place, 0), ()))
            row = {"locus": locus["locus"], "chromosome": locus["chromosome"], "elsewhere": elsewhere}
            for copy in range(1, tables.members[member]["copies"] + 1):
                row[f"gene_{copy}"] = kept = ",".join(names.get((place, copy), ()))
                lost = (place, copy) in passed and not elsewhere
                row[f"copy_{copy}"] = "kept" if kept else "lost" if lost else "unknown"
            yield row

    path = member_folder(tables.folder, member) / "retention.tsv"
    compare_file(tables, path, wanted(), "ancestor.tsv, genes.tsv and segments.tsv")
