"""genes.json: a folder's gene order."""

from pathlib import Path
from typing import NamedTuple

from bihalving.reading.genes import Gene, GeneOrder, SequenceFacts
from bihalving.storage.account import Account, account_fields, account_from
from bihalving.storage.versions import load, save


class Genes(NamedTuple):
    """There is no order if reading failed, or if a species' folder holds a marker order."""

    account: Account
    order: GeneOrder | None


def save_genes(path: Path, genes: Genes) -> None:
    """Store a gene order."""
    fields = account_fields(genes.account)
    if order := genes.order:
        rows = ([g.id, g.chromosome, g.start, g.end, g.strand, g.aliases] for g in order.genes)
        fields.update(circular=sorted(order.circular), has_coordinates=order.has_coordinates, genes=rows)
        fields.update(
            placeholder_strand=order.placeholder_strand,
            transposons=[index for index, gene in enumerate(order.genes) if gene.transposon],
            sequences={gene.chromosome: gene.sequence for gene in order.genes if any(gene.sequence)},
        )
    save(path, fields)


def load_genes(path: Path) -> Genes:
    """Invert `save_genes`."""
    raw = load(path)
    if "genes" not in raw:
        return Genes(account_from(raw), None)
    genes = [Gene(*fields) for fields in raw["genes"]]
    for index in raw.get("transposons", ()):
        genes[index].transposon = True
    sequences = {name: SequenceFacts(*facts) for name, facts in raw.get("sequences", {}).items()}
    for gene in genes if sequences else ():
        gene.sequence = sequences.get(gene.chromosome, gene.sequence)
    order = GeneOrder(genes, set(raw["circular"]), raw["has_coordinates"], raw.get("placeholder_strand", 0))
    return Genes(account_from(raw), order)
