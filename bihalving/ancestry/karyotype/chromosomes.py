"""From contigs to chromosomes: groups → blocks → evidence → drawn karyotypes → their consensus → every locus."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bihalving.ancestry.karyotype.blocks import Blocks, find_blocks
from bihalving.ancestry.karyotype.consensus import Draws
from bihalving.ancestry.karyotype.doubts import SURE, Doubt, doubts
from bihalving.ancestry.karyotype.evidence import Evidence, observe
from bihalving.ancestry.karyotype.genomes import NONE, Genomes, Profiles, relabelled
from bihalving.ancestry.karyotype.groups import ROUNDS, find_groups
from bihalving.ancestry.karyotype.objective import Model
from bihalving.ancestry.karyotype.placing import place_loci
from bihalving.ancestry.karyotype.sampling import draw
from bihalving.ancestry.layout import Layout
from bihalving.ancestry.witnesses import Witnesses
from bihalving.synteny.canonical import renumbering
from bihalving.synteny.neighbourhood import Floats, Ints

#: So many searches give the draws. A chance of 0.9 is then known to within about 0.04.
_SEARCHES = 60


@dataclass
class Karyotype:
    """The chromosomes, and how sure they are."""

    #: By place: the chromosome, from 0 for the largest, or `NONE`; and the chance that it is the right one.
    chromosome: Ints
    support: Floats
    #: The fewest and the most chromosomes among the draws, without the tenth that is most extreme.
    fewest: int
    most: int
    #: The karyotype F that is expected against the truth.
    expected_f: float
    doubts: list[Doubt]


def find_karyotype(witnesses: Witnesses, layout: Layout) -> Karyotype:
    """Put the loci on chromosomes. A contig may come to lie on two, and is then to be cut."""
    genomes = Genomes(witnesses, layout)
    telling = Profiles(genomes, genomes.genes.only(genomes.telling[genomes.genes.place]))
    blocks = find_blocks(telling, find_groups(telling))
    draws = _search(telling, blocks, observe(telling, blocks))
    of_block = draws.without_scraps(draws.consensus())
    block, chance = place_loci(telling if genomes.telling.all() else Profiles(genomes, genomes.genes), blocks, of_block)
    chromosome = _by_size(relabelled(block, of_block))
    tail, number = (1 - SURE) / 2, int(chromosome.max()) + 1
    fewest, most = np.quantile(draws.numbers, (tail, 1 - tail), method="nearest").tolist()
    found = (doubt for doubt in doubts(telling, blocks, draws, of_block, block) if all(map(len, doubt.parts)))
    # The draws miss what the model gets wrong. Squaring doubles a small chance of error, to allow for that.
    block_support = np.append(draws.support(of_block) ** 2, 0)
    return Karyotype(
        chromosome,
        (chance * block_support[block]).round(2),
        min(fewest, number),
        max(most, number),
        # A pair of loci is right only if both are.
        draws.expected_f(of_block) * float(np.mean(chance * (block != NONE))) ** 2,
        sorted(found, key=lambda doubt: doubt.support),
    )


def _search(profiles: Profiles, blocks: Blocks, evidence: Sequence[Evidence]) -> Draws:
    """Draw karyotypes. The first rounds are short, and serve only to learn how well each genome keeps the ancestor."""
    rng = np.random.default_rng(0)
    joined, chromosome = None, np.arange(len(blocks.sizes))
    for searches in (*[_SEARCHES // 10] * (ROUNDS - 1), _SEARCHES):
        model = Model(profiles, blocks, evidence, joined, chromosome)
        draws = Draws(np.concatenate([draw(model.drawn(rng), rng) for _ in range(searches)]), blocks.sizes)
        joined, chromosome = draws.joined, draws.consensus()
    return draws


def _by_size(chromosome: Ints) -> Ints:
    """Number the chromosomes from the largest down."""
    sizes = np.bincount(chromosome[chromosome != NONE])
    return relabelled(chromosome, renumbering(np.argsort(-sizes, kind="stable")))
