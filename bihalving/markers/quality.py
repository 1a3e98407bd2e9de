"""How far a genome's markers can be trusted, whatever the model."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bihalving.genome import Genome

#: The depth of a genome, by the number of copies.
DEPTHS = ("none", "doubled", "tripled", "more")


class Layer(NamedTuple):
    """The regions of one age. ``value`` is their median in the measure, and ``covered`` their share of the genes."""

    number: int
    measure: str
    value: float
    regions: int
    pairs: int
    covered: float


@dataclass
class Quality:
    """A marker order has no genes between its markers, and so none of this."""

    #: The share of the genes in sister regions.
    covered: float
    #: The share of the kept pairs that lie in none.
    outside: float
    #: One of `DEPTHS`.
    depth: str
    #: Whether nearly every pair is two neighbouring genes.
    tandem: bool = False
    layers: list[Layer] = field(default_factory=list)
    layer: int | None = None
    #: The genome under a stricter and a looser filter, where those differ from it and leave any marker.
    variants: list[Genome] = field(default_factory=list)
    #: Whether many of the pairs look like the alleles of two haplotypes.
    haplotypes: bool = False
    #: The share of the kept pairs with a gene that the annotation calls a transposon's.
    transposons: float = 0
    #: Whether the strands contradict the order of the pairs too often to be true.
    false_strands: bool = False
