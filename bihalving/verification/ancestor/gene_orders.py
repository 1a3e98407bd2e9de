"""Every gene of a member has a locus or a reason, and every gene is where its gene order has it."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from bihalving.storage import tsv
from bihalving.storage.genes import load_genes
from bihalving.verification.ancestor.tables import AncestorTables
from bihalving.verification.claims import require

_REASONS = ("excluded", "no_homolog", "large_family", "no_ortholog", "only_in_members")


def check_genes(tables: AncestorTables, gene_orders: Mapping[str, Path]) -> None:
    """``gene_orders`` has the genes.json of those genomes that have one. Their genes get their ends from it."""
    unplaced = _read_unplaced(tables)
    for genome, path in gene_orders.items():
        _check_gene_order(tables, genome, path, unplaced.get(genome))
    for member, reasons in unplaced.items():
        sizes, stated = tables.record["genes_on"][member], tables.members[member]["genes"]
        for gene in tables.genes[member]:
            require(gene.gene not in reasons, f"the gene {gene.gene} of {member} is in genes.tsv and in unplaced.tsv")
            known = 1 <= gene.rank <= sizes.get(gene.chromosome, 0)
            require(known, f"genes.tsv puts {gene.gene} beyond the sequences that {member} has in ancestor.json")
        listed = len(tables.genes[member]) + len(reasons)
        require(listed == stated, f"genes.tsv and unplaced.tsv have {listed} genes of {member}, ancestor.json {stated}")
        require(sum(sizes.values()) == stated, f"in ancestor.json, the sequences of {member} lack its {stated} genes")
    for outgroup, stated in tables.record.get("outgroup_genes", {}).items():
        listed = len(tables.genes[outgroup])
        require(listed == stated, f"genes.tsv has {listed} genes of {outgroup}, and ancestor.json {stated}")


def _read_unplaced(tables: AncestorTables) -> dict[str, dict[str, str]]:
    """By member and gene, the reason."""
    unplaced: dict[str, dict[str, str]] = {member: {} for member in tables.members}
    rows = tsv.read_cells(tables.folder / "unplaced.tsv", ("genome", "gene", "reason"))
    for line, (genome, gene, reason) in enumerate(rows, 2):
        require(genome in unplaced, f"unplaced.tsv, line {line}: {genome} is no member in ancestor.json")
        require(reason in _REASONS, f"unplaced.tsv, line {line}: {reason} is no reason")
        require(gene not in unplaced[genome], f"unplaced.tsv lists the gene {gene} of {genome} twice")
        unplaced[genome][gene] = reason
    return unplaced


def _check_gene_order(tables: AncestorTables, genome: str, path: Path, unplaced: Mapping[str, str] | None) -> None:
    """An outgroup has no ``unplaced`` genes, since only those that have a locus are listed."""
    order, source = load_genes(path).order, f"the gene order of {genome}"
    require(order, f"the genes.json of {genome} has no gene order")
    assert order
    placed, reasons = {gene.gene: gene for gene in tables.genes[genome]}, dict(unplaced or {})
    sizes: Counter[str] = Counter()
    excluded: Counter[str] = Counter()
    for gene in order.genes:
        sizes[gene.chromosome] += 1
        rank = sizes[gene.chromosome]
        if own := placed.pop(gene.id, None):
            start, end = (gene.start, gene.end) if order.has_coordinates else (rank, rank)
            stated = own.chromosome, own.rank, own.start, own.strand
            true = gene.chromosome, rank, start, gene.strand
            for column, ours, theirs in zip(("chromosome", "rank", "start", "strand"), stated, true):
                require(ours == theirs, f"the {column} of {gene.id} is {ours} in genes.tsv, but {theirs} in {source}")
            own.end = end
        elif unplaced is not None:
            require(gene.id in reasons, f"{gene.id} is in {source}, but neither in genes.tsv nor in unplaced.tsv")
            excluded[gene.chromosome] += reasons.pop(gene.id) == "excluded"
    require(not placed, f"genes.tsv has {next(iter(placed), '')}, which is not in {source}")
    if unplaced is not None:
        for name in reasons:
            require(False, f"unplaced.tsv has {name}, which has a locus or is not in {source}")
        for sequence, count in excluded.items():
            require(count in (0, sizes[sequence]), f"unplaced.tsv excludes a part of {sequence} of {genome}")
        require(sizes == tables.record["genes_on"][genome], f"genes_on in ancestor.json differs from {source}")
