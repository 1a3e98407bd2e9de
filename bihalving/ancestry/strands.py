"""Directions for genes that have no strand, from how their neighbours run in a genome that is already oriented."""

from bihalving.ancestry.clade import Clade
from bihalving.ancestry.loci import Loci
from bihalving.synteny.neighbourhood import Ints

_NEIGHBOURS, _NEAR = 4, 40


def oriented(clade: Clade, loci: Loci) -> Ints:
    """Every gene's strand. The first gene of a locus that has none anywhere is taken to be forward."""
    genes: list[int] = loci.principal.nonzero()[0].tolist()
    strand = clade.strand.copy()
    if strand[genes].all():
        return strand
    locus, sequence = loci.locus.tolist(), clade.sequence.tolist()
    holders: dict[int, list[int]] = {}
    for rank, gene in enumerate(genes):
        holders.setdefault(locus[gene], []).append(rank)
    for rank, gene in enumerate(genes):
        if not strand[gene]:
            nearby = range(max(0, rank - _NEIGHBOURS), min(len(genes), rank + _NEIGHBOURS + 1))
            around = [other for other in nearby if other != rank and sequence[genes[other]] == sequence[gene]]
            vote = sum(
                int(strand[genes[model]]) / ((other - rank) * (there - model))
                for model in [model for model in holders[locus[gene]] if strand[genes[model]]][:3]
                for other in around
                for there in holders[locus[genes[other]]]
                if 0 < abs(there - model) <= _NEAR
                and there != other
                and sequence[genes[there]] == sequence[genes[model]]
            )
            strand[gene] = -1 if vote < 0 else 1
    return strand
