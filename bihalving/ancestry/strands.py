"""Directions for genes that have no strand, from how their neighbours run in a genome that is already oriented."""

from collections import defaultdict
from collections.abc import Iterator

from bihalving.ancestry.clade import Clade
from bihalving.ancestry.loci import Loci
from bihalving.synteny.neighbourhood import COLUMNS, ROWS, Ints

#: A gene is compared with so many genes of its locus. Three can outvote one that was inverted, and more only take time.
_MODELS = 3


def oriented(clade: Clade, loci: Loci) -> Ints:
    """Give every gene's strand. Of a locus that has none anywhere, the first gene is taken to be forward."""
    genes, strand = loci.principal.nonzero()[0], clade.strand.copy()
    if not strand[genes].all():
        strand[genes] = _Compass(clade, loci, genes).strands()
    return strand


class _Compass:
    """The genes that stand for a locus. Each goes by its rank among them, with a gap between sequences."""

    def __init__(self, clade: Clade, loci: Loci, genes: Ints) -> None:
        ranks = clade.ranks(genes)[genes].tolist()
        self._strand: dict[int, int] = dict(zip(ranks, clade.strand[genes].tolist()))
        self._locus: dict[int, int] = dict(zip(ranks, loci.locus[genes].tolist()))
        self._holders: dict[int, list[int]] = defaultdict(list)
        for gene, locus in self._locus.items():
            self._holders[locus].append(gene)

    def strands(self) -> list[int]:
        """Orient the genes in order, so that each can serve as a model for later ones."""
        for gene, strand in self._strand.items():
            self._strand[gene] = strand or (-1 if sum(self._votes(gene)) < 0 else 1)
        return list(self._strand.values())

    def _votes(self, gene: int) -> Iterator[float]:
        """Let each neighbour vote that has a gene of its locus near a model, which is an oriented gene of this locus.

        It votes for the model's strand if it lies on the same side in both places, and else for the other. The closer
        it lies in both, the less likely is a breakpoint in between, and the more its vote weighs.
        """
        models = [model for model in self._holders[self._locus[gene]] if self._strand[model]][:_MODELS]
        for neighbour in range(gene - COLUMNS // 2, gene + COLUMNS // 2 + 1) if models else ():
            if neighbour != gene and neighbour in self._locus:
                for there in self._holders[self._locus[neighbour]]:
                    for model in models:
                        if 0 < abs(there - model) <= ROWS and there != neighbour:
                            yield self._strand[model] / ((neighbour - gene) * (there - model))
