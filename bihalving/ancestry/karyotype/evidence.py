"""What each genome shows of the blocks' ends: which meet, which share a sequence, and which are telomeres.

Copies are not told apart. A genome's first copy stands for "in at least one copy", its second for "in at least two",
and so on. Every observation runs from 0 to 1, since ends are only roughly known.
"""

from typing import NamedTuple

import numpy as np

from bihalving.ancestry.ends import LEFT, RIGHT, end_of, owner_of
from bihalving.ancestry.karyotype.blocks import TIP, Blocks
from bihalving.ancestry.karyotype.genomes import NONE, Profiles, table_of
from bihalving.ancestry.karyotype.junctions import TELOMERE, trails
from bihalving.synteny.neighbourhood import Floats, Ints


class Evidence(NamedTuple):
    """One genome's observations. Each array is by copy, and then by one or two ends of blocks."""

    meet: Floats
    share: Floats
    telomere: Floats


def observe(profiles: Profiles, blocks: Blocks) -> list[Evidence]:
    """Collect the evidence of each taxon."""
    genomes, ends = profiles.genomes, 2 * len(blocks.sizes)
    presence = profiles.presence(_counts_near_ends(profiles, blocks))
    block = owner_of(np.arange(ends))
    of_two_blocks = block[:, None] != block
    evidence = []
    for taxon, copies in enumerate(genomes.copies.tolist()):
        genes = profiles.genes.only(genomes.taxon[profiles.genes.sequence] == taxon)
        start, finish, skipped = trails(genes, blocks, genomes.stretch)
        closeness, out = np.exp(-skipped / genomes.stretch), finish == TELOMERE
        meet = _by_copy((start * ends + finish)[~out], closeness[~out], copies, ends**2).reshape(-1, ends, ends)
        telomere = _by_copy(start[out], closeness[out] ** (1 / TIP), copies, ends)
        own = presence[:, profiles.taxon == taxon].astype(np.float32)
        share = np.clip(own @ own.T - np.arange(copies, dtype=np.float32)[:, None, None], 0, 1)
        evidence.append(Evidence(meet * of_two_blocks, np.maximum(share, meet) * of_two_blocks, telomere))
    return evidence


def _by_copy(cells: Ints, values: Floats, copies: int, size: int) -> Floats:
    """Give each cell's greatest value to the first copy, its second greatest to the second, and so on."""
    order = np.lexsort((-values, cells))
    cells, values = cells[order], values[order]
    copy = np.arange(len(cells)) - np.searchsorted(cells, cells)
    table = np.zeros((copies, size), np.float32)
    table[copy[copy < copies], cells[copy < copies]] = values[copy < copies]
    return table  # type: ignore[return-value]


def _counts_near_ends(profiles: Profiles, blocks: Blocks) -> Floats:
    """Give each end a profile. A contig may run through many of today's sequences, so only its tip counts."""
    places = np.flatnonzero(blocks.block != NONE)
    block, rank = blocks.block[places], blocks.rank[places]
    ends = np.concatenate((end_of(block, LEFT), end_of(block, RIGHT)))
    depth = np.concatenate((rank, blocks.lengths[block] - 1 - rank)) * np.tile(blocks.contig_block[places] != NONE, 2)
    weights = np.exp(-depth / (TIP * profiles.genomes.stretch))
    near = table_of(ends, np.tile(places, 2), (2 * len(blocks.sizes), len(blocks.block)), weights)
    return np.asarray((near @ profiles.held).toarray(), np.float64)
