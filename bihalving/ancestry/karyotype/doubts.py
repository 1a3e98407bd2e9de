"""The joins and splits that the drawn karyotypes disagree on."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from bihalving.ancestry.karyotype.blocks import LARGE, Blocks
from bihalving.ancestry.karyotype.consensus import Draws
from bihalving.ancestry.karyotype.genomes import Profiles, relabelled
from bihalving.synteny.neighbourhood import Ints, components

#: What has at least this chance is called sure.
SURE = 0.9


class Doubt(NamedTuple):
    """Two parts of the ancestor, the larger first, that may have been one chromosome or two."""

    #: Whether the consensus has them on one chromosome, and the chance that it is right.
    joined: bool
    support: float
    #: The places of each part's loci.
    parts: tuple[Ints, Ints]
    #: By taxon: in how many copies the parts share a sequence today.
    together: list[int]


def doubts(profiles: Profiles, blocks: Blocks, draws: Draws, chromosome: Ints, part_of: Ints) -> Iterator[Doubt]:
    """Hold each large part against the largest of its own chromosome, and against the parts of all others.

    ``chromosome`` is by block, and ``part_of`` gives every locus the block that it goes with.
    """
    same = chromosome[:, None] == chromosome
    part = components(len(chromosome), *np.nonzero(same & (draws.together >= SURE)))
    sizes = np.bincount(part, blocks.sizes)
    large = [own for own in np.argsort(-sizes, kind="stable").tolist() if sizes[own] >= LARGE * sizes.sum()]
    largest = {chromosome[own]: own for own in reversed(large)}
    presence = profiles.presence(profiles.counts(relabelled(blocks.block, part)))
    part_of = relabelled(part_of, part)
    for one, other in combinations(large, 2):
        weights = np.outer(blocks.sizes * (part == one), blocks.sizes * (part == other))
        together, joined = float(np.average(draws.together, weights=weights)), bool(same[one, other])
        support = round(together if joined else 1 - together, 2)
        if support < SURE and (not joined or one == largest[chromosome[one]]):
            copies = profiles.genomes.copies
            shared = np.bincount(profiles.taxon, presence[one] * presence[other], len(copies))
            places = np.flatnonzero(part_of == one), np.flatnonzero(part_of == other)
            yield Doubt(joined, support, places, np.minimum(shared.round(), copies).astype(int).tolist())
