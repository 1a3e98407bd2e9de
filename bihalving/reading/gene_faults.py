"""Faults of a gene order that would change a distance unnoticed: loci that are listed twice, and made-up strands."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby, pairwise
from operator import attrgetter

from bihalving.errors import some
from bihalving.reading.genes import Gene, GeneOrder
from bihalving.reading.sequence_kinds import ALTERNATE, alternates_by_gene_id, describe, kinds_of
from bihalving.reading.text import Source

#: Only a small circle, such as a mitochondrion's, has all its genes on one strand; it has fewer than this.
_MANY_ON_ONE_STRAND = 100
#: More genes than this at one place are not predictions of one locus: the coordinates are placeholders.
_MOST_PREDICTIONS = 4
#: Curated annotations give one place to the genes of a polycistronic transcript, but to fewer than this share.
_SHARING_A_TRANSCRIPT = 0.005
#: In sound annotations far fewer genes than this share lie on top of another.
_STACKED = 0.05
#: The kinds of alias that name one locus.
_IDS = "gtp"


def checked_order(
    source: Source,
    genes: Iterable[Gene],
    circular: Iterable[str] = (),
    has_coordinates: bool = True,
    names: Mapping[str, str] | None = None,
    kinds: Mapping[str, str] | None = None,
) -> GeneOrder:
    """Put a file's genes in order, each locus once. ``names`` and ``kinds`` are what it says of its sequences."""
    order = GeneOrder.sorted(genes, circular, has_coordinates)
    alternates = dict.fromkeys(alternates_by_gene_id(order.genes), ALTERNATE)
    chromosomes = {accession: name for accession, name in (names or {}).items() if accession not in alternates}
    if renamed := describe(order.genes, chromosomes, {**(kinds or {}), **alternates}):
        order.circular = {renamed.get(name, name) for name in order.circular}
        listed = some((f"{name} is {accession}" for accession, name in renamed.items()), 50)
        source.notes.tell(f"Chromosomes go by their names in {source.name}; settings may give either: {listed}.")
    order.genes = _without_alternate_copies(source, order.genes)
    if has_coordinates:
        order.genes = _predicted_once(source, order.genes)
        _warn_of_stacked(source, order.genes)
    _drop_placeholder_strands(source, order)
    return order


def _ids(gene: Gene) -> list[str]:
    return [gene.id, *(alias[1:] for alias in gene.aliases if alias[0] in _IDS)]


def _without_alternate_copies(source: Source, genes: list[Gene]) -> list[Gene]:
    """A gene that an alternate sequence repeats under the same id is one gene, at its place on the chromosome."""
    alternates = {name for name, kind in kinds_of(genes).items() if kind == ALTERNATE}
    if not alternates:
        return genes
    primary = {name: gene for gene in genes if gene.chromosome not in alternates for name in _ids(gene)}
    loci = []
    repeated: Counter[str] = Counter()
    for gene in genes:
        if gene.chromosome in alternates and (home := next(filter(None, map(primary.get, _ids(gene))), None)):
            home.take_names(gene)
            repeated[gene.chromosome] += 1
        else:
            loci.append(gene)
    if repeated:
        source.notes.warn(
            f"{repeated.total()} genes of {source.name} stand again, under the same id, on the alternate sequences "
            f"{some(repeated)}. Each was counted once, on its chromosome; give a copy ids of its own to keep it."
        )
    return loci


def _predicted_once(source: Source, genes: list[Gene]) -> list[Gene]:
    """Where many genes have another's start, end and strand, each two are one locus, which answers to both ids."""
    twice: list[tuple[Gene, Gene]] = []
    for (_, start, end), group in groupby(genes, key=attrgetter("chromosome", "start", "end")):
        if 1 < len(stacked := list(group)) <= _MOST_PREDICTIONS and end - start > 1:
            first: dict[int, Gene] = {}
            twice += [(home, gene) for gene in stacked if (home := first.setdefault(gene.strand, gene)) is not gene]
    if not twice:
        return genes
    examples = some((f"{home.id} and {gene.id}" for home, gene in twice), 3)
    finding = f"Genes of {source.name} that have the very place and strand of another: {len(twice)} ({examples})."
    if len(twice) <= max(1, _SHARING_A_TRANSCRIPT * len(genes)):
        source.notes.tell(f"{finding} So few may be genes that share a transcript, and they were kept.")
        return genes
    source.notes.warn(f"{finding} They seem to be predicted twice, and each two became one gene with both ids.")
    for home, gene in twice:
        home.take_names(gene)
    merged = {id(gene) for _, gene in twice}
    return [gene for gene in genes if id(gene) not in merged]


def _warn_of_stacked(source: Source, loci: Sequence[Gene]) -> None:
    alike = [(a, b) for a, b in pairwise(loci) if b.start < a.end and a.strand == b.strand and _mostly_shared(a, b)]
    if len(alike) > max(_STACKED * len(loci), _MOST_PREDICTIONS):
        source.notes.warn(
            f"{len(alike)} of the {len(loci)} genes of {source.name} share most of their span with the next, as "
            f"{alike[0][0].id} and {alike[0][1].id} do. They may be isoforms, or genes predicted twice, but were "
            "counted apart; give an annotation with one model for each locus."
        )


def _mostly_shared(first: Gene, second: Gene) -> bool:
    shared = min(first.end, second.end) - second.start
    return first.chromosome == second.chromosome and 2 * shared > max(first.end, second.end) - first.start


def _drop_placeholder_strands(source: Source, order: GeneOrder) -> None:
    strands = Counter(gene.strand for gene in order.genes if gene.strand)
    if len(strands) == 1 and strands.total() >= _MANY_ON_ONE_STRAND:
        [order.placeholder_strand] = strands
        source.notes.tell(
            f"All {strands.total()} strands in {source.name} are {'+' if 1 in strands else '-'}, so they look like "
            "placeholders, and were read as unknown."
        )
        for gene in order.genes:
            gene.strand = 0
