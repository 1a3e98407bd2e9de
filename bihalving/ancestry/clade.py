"""The genomes that an ancestor is made from, with their genes numbered through, and what is known of their homology."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from bihalving.reading.genes import GeneOrder
from bihalving.synteny.neighbourhood import Floats, Ints
from bihalving.synteny.ranks import APART


@dataclass
class Taxon:
    """A member, which has the duplication, or an outgroup."""

    name: str
    order: GeneOrder
    #: How many copies of the ancestor it holds: 1 for an outgroup.
    copies: int = 1
    #: A member's paralogs from the duplication, as indexes of its own genes.
    pairs: Sequence[tuple[int, int]] = ()
    #: The sequences that the user has left out.
    excluded: Sequence[str] = ()

    @property
    def member(self) -> bool:
        """Whether it has the duplication."""
        return self.copies > 1


class Clade:
    """Arrays over all genes of all taxa, which are numbered one genome after another."""

    def __init__(self, taxa: Sequence[Taxon]) -> None:
        self.taxa = taxa
        self.members = [index for index, taxon in enumerate(taxa) if taxon.member]
        self.outgroups = [index for index, taxon in enumerate(taxa) if not taxon.member]
        self.genes = [gene for taxon in taxa for gene in taxon.order.genes]
        sizes = [len(taxon.order.genes) for taxon in taxa]
        self.starts: list[int] = [0, *np.cumsum(sizes).tolist()]
        self.taxon: Ints = np.repeat(np.arange(len(taxa)), sizes)
        self.strand: Ints = np.array([gene.strand for gene in self.genes])
        opens = np.array([True, *(a.chromosome != b.chromosome for a, b in pairwise(self.genes))])
        opens[self.starts[:-1]] = True
        #: Today's chromosomes and scaffolds, numbered through as well.
        self.sequence: Ints = np.cumsum(opens) - 1
        left_out = [self.genes[g].chromosome in taxa[self.taxon[g]].excluded for g in np.flatnonzero(opens)]
        self.excluded = np.array(left_out)[self.sequence]

    def span(self, taxon: int) -> slice:
        """A taxon's genes."""
        return slice(self.starts[taxon], self.starts[taxon + 1])

    def ranks(self, counted: Ints) -> Ints:
        """For every gene, its rank among the ``counted`` ones, with a gap between sequences."""
        steps = np.zeros(len(self.genes), np.int64)
        steps[counted] = 1
        return np.cumsum(steps) + APART * self.sequence


@dataclass
class Homology:
    """Families, and links between two genes. A link's share is its score over the best of its first gene."""

    #: Genes, each with a family that it is in.
    members: list[tuple[Ints, Ints]] = field(default_factory=list)
    links: list[tuple[Ints, Ints, Floats]] = field(default_factory=list)
