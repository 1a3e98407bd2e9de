"""An ancestor and a reference as two genomes over the same labels, whatever files they come in."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from bihalving.errors import InputError
from bihalving.genome import Chromosome, Genome
from bihalving.markers.outgroups import place
from bihalving.notes import Notes
from bihalving.reading.genes import Gene
from bihalving.reading.ids import Resolver
from bihalving.reading.marker_orders import unique_genomes
from bihalving.reading.pairs import Context
from bihalving.reading.recognition import read_gene_order, read_orthologs, recognise, require_marker_order
from bihalving.reading.text import Source
from bihalving.storage import tsv
from bihalving.synteny.orthology import Links, Orthology, Synteny

_COLUMNS = ("chromosome", "gene_1", "gene_2", "strand")


def _is_ancestor_table(source: Source) -> bool:
    return set(_COLUMNS) <= set(source.head[0][1].split("\t"))


def _from_rows(name: str, rows: Sequence[dict[str, str]], labels: Sequence[str], strand: str) -> Genome:
    numbered = enumerate(rows, 1)
    chromosomes = []
    for chromosome, own in groupby(numbered, key=lambda item: item[1]["chromosome"]):
        items = list(own)
        markers = [-number if row[strand] == "-" else number for number, row in items]
        chromosomes.append(Chromosome(chromosome, markers, items[0][1].get("circular") == "yes"))
    return Genome(name, tuple(chromosomes), labels, all(row[strand] in ("+", "-") for row in rows))


def _genome(source: Source, by_marker: bool) -> Genome:
    """A table's rows are labelled by their pair of genes or, against a marker order, by their marker."""
    if not _is_ancestor_table(source):
        genomes = unique_genomes(require_marker_order(source))
        if len(genomes) > 1:
            raise source.error(f"the file holds {len(genomes)} genomes", "Give one genome in each file.")
        return genomes[0]
    if not by_marker:
        rows = tsv.read(source.path, _COLUMNS)
        return _from_rows(source.name, rows, ["\t".join(sorted((r["gene_1"], r["gene_2"]))) for r in rows], "strand")
    rows = list(
        {row["marker"]: row for row in tsv.read(source.path, ("chromosome", "marker", "marker_strand"))}.values()
    )
    return _from_rows(source.name, rows, [row["marker"] for row in rows], "marker_strand")


def comparable(
    ancestor_path: Path, reference_path: Path, orthologs: Sequence[Path], notes: Notes
) -> tuple[Genome, Genome]:
    """Read both. A reference that is a gene order is linked by ``orthologs``, or else by sharing gene ids."""
    ours, theirs = Source(ancestor_path, notes), Source(reference_path, notes)
    role, file_format = recognise(theirs)
    if _is_ancestor_table(theirs) or role != "genes":
        if orthologs:
            raise InputError(
                "orthologs apply only to a reference that is a gene order", "Leave them out.", reference_path
            )
        by_marker = not (_is_ancestor_table(ours) and _is_ancestor_table(theirs))
        return _genome(ours, by_marker), _genome(theirs, by_marker)
    if not _is_ancestor_table(ours):
        raise ours.error("a marker order has no genes to find in a gene order", "Give the ancestor.tsv beside it.")
    ancestor = _genome(ours, by_marker=False)
    order = read_gene_order([(theirs, file_format)])
    # Each gene on a sequence of its own: the ancestor that is being scored must not choose its own orthologs.
    genes = [Gene(name, name, 0, 0, 0) for label in ancestor.labels for name in label.split("\t")]
    if orthologs:
        species = ancestor_path.resolve().parent.parent.name
        own, other = resolvers = Resolver(genes), Resolver(order.genes)
        tables = [read_orthologs(Source(path, notes), Context(species, resolvers)) for path in orthologs]
        links: Links = Orthology(tables, species, own).links(theirs.name.split(".")[0], other)
    else:
        matches = Resolver(order.genes).resolve(gene.id for gene in genes)
        links = {i: {matches[gene.id].gene: 0} for i, gene in enumerate(genes) if matches[gene.id].gene >= 0}
    pairs = [[(2 * m, 2 * m + 1, 1)] for m in range(ancestor.n)]
    return ancestor, place(theirs.name, Synteny(genes, order, links), pairs, ancestor.labels)
