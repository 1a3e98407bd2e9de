"""Blocks: the parts that chromosomes are put together from, each with two ends.

Where the ancestor's order is known, the blocks are its contigs. Where it is mostly lost, they are the groups, each in
the order of the sequence that holds most of it.
"""

from dataclasses import dataclass

import numpy as np

from bihalving.ancestry.karyotype.genomes import (
    NONE,
    Profiles,
    membership,
    run_numbers,
    table_of,
    without_small,
)
from bihalving.ancestry.karyotype.groups import ALIKE
from bihalving.ancestry.witnesses import Flags
from bihalving.synteny.canonical import renumbering
from bihalving.synteny.neighbourhood import Ints, runs_of

#: This share of the loci is always enough for a block. Far smaller parts are mostly errors of assembly or homology.
LARGE = 0.01
#: The tip of a chromosome gains and loses genes quickly, so it reaches over so many stretches.
TIP = 2.5
#: The order counts as known if contigs that are large enough for blocks hold this share of the loci.
_ORDERED = 0.85


@dataclass
class Blocks:
    """Arrays by place. Only telling loci are in blocks."""

    block: Ints
    #: A locus' rank from the left end of its block, or `NONE` if that is not known.
    rank: Ints
    #: For any locus of a contig that is a block, that block; otherwise `NONE`.
    contig_block: Ints

    @property
    def sizes(self) -> Ints:
        """Count each block's loci."""
        return np.bincount(self.block[self.block != NONE])

    @property
    def lengths(self) -> Ints:
        """Count each block's loci of known rank."""
        return np.bincount(self.block[self.rank != NONE], minlength=self.block.max() + 1)


def find_blocks(profiles: Profiles, group: Ints) -> Blocks:
    """Make the blocks from the contigs and the groups."""
    least = _least_size(profiles, group)
    cuts = np.zeros(len(group), np.int64)
    cuts[_doubtful_adjacencies(profiles, group, least)] = 1
    cuts[_held_by_no_member(profiles, least)] = 1
    piece = run_numbers(profiles.genomes.contig, np.cumsum(cuts))
    alone = _stand_alone(
        piece, group, least, was_cut=np.isin(profiles.genomes.contig, profiles.genomes.contig[cuts > 0])
    )
    rest = np.where(alone, NONE, group)
    rest = np.where((np.bincount(rest + 1)[rest + 1] >= least) | ~alone.any(), rest, NONE)
    block = without_small(np.where(alone & profiles.genomes.telling, len(group) + piece, rest), 1)
    of_piece = np.full(piece.max() + 1, NONE)
    of_piece[piece[alone & (block != NONE)]] = block[alone & (block != NONE)]
    return Blocks(block, _ranks(profiles, block, of_piece[piece] != NONE), of_piece[piece])


def _least_size(profiles: Profiles, group: Ints) -> int:
    """Decide how small a block may be.

    A small block is often a mixture of two chromosomes, which it would then tie together. So a block should be large,
    and longer than a tip. But in much rearranged genomes all groups are small, and a third of a typical one must do.
    """
    grouped = group[group != NONE]
    typical = np.median(np.bincount(grouped)[grouped])
    large = max(TIP * profiles.genomes.stretch, LARGE * len(grouped))
    return int(max(profiles.genomes.stretch / 2, min(large, typical / 3)))


def _doubtful_adjacencies(profiles: Profiles, group: Ints, least: int) -> Ints:
    """Find where a contig passes from one large group to another that most lineages keep apart from it.

    Two lineages may have fused the same chromosomes. Cutting the contig there lets the search join it again or not.
    """
    contig, places = profiles.genomes.contig, np.flatnonzero(group != NONE)
    run = run_numbers(contig[places], group[places])
    places = places[np.bincount(run)[run] >= profiles.genomes.stretch // 2]
    run = run_numbers(contig[places], group[places])
    large = np.bincount(run)[run] >= least
    passes = (run[1:] != run[:-1]) & large[1:] & large[:-1] & (contig[places[1:]] == contig[places[:-1]])
    before, after = places[:-1][passes], places[1:][passes]
    directions = profiles.directions(profiles.counts(group))
    apart = (directions[group[before]] * directions[group[after]]).sum(axis=1) < ALIKE / 2
    return np.asarray((before + after + 1)[apart] // 2)


def _held_by_no_member(profiles: Profiles, least: int) -> Ints:
    """Find where a contig rests on the outgroups alone, well inside it. They may all share an older order."""
    genomes = profiles.genomes
    contig, count = genomes.contig, len(genomes.contig)
    place, sequence = genomes.genes.only(genomes.is_member[genomes.taxon[genomes.genes.sequence]])
    low, high = np.minimum(place[:-1], place[1:]), np.maximum(place[:-1], place[1:])
    near = (sequence[:-1] == sequence[1:]) & (high - low <= genomes.stretch)
    spanned = np.cumsum(np.bincount(low[near], minlength=count) - np.bincount(high[near], minlength=count)) > 0
    after = np.flatnonzero(~spanned[:-1]) + 1
    return after[
        (after - np.searchsorted(contig, contig[after]) >= least)
        & (np.searchsorted(contig, contig[after], "right") - after >= least)
    ]


def _stand_alone(piece: Ints, group: Ints, least: int, was_cut: Flags) -> Flags:
    """Tell by place whether a piece of contig is a block of its own, and no part of its group's.

    Where the order is known, pieces need no profile, and so even those of half the size are blocks. Otherwise only
    those are that were cut, and those whose group would be too small for a block.
    """
    shared = (membership(piece).T @ membership(group)).tocsr()
    size = np.asarray(shared.sum(axis=1)).ravel()[piece]
    large = size >= least
    alone = size >= max(1, least // 2) if np.mean(large[group != NONE]) > _ORDERED else large & was_cut
    left_in_group = np.bincount(group[(group != NONE) & ~alone], minlength=shared.shape[1])
    usual_group = np.asarray(shared.argmax(axis=1)).ravel()[piece]
    return np.asarray(alone | (large & (left_in_group[usual_group] < least)))


def _ranks(profiles: Profiles, block: Ints, is_contig: Flags) -> Ints:
    """Order each block's contigs as they lie on the sequence that holds most of the block; others get no rank."""
    genes = profiles.genes.only(block[profiles.genes.place] != NONE)
    shape = int(block.max()) + 1, len(profiles.genomes.taxon)
    guide = np.asarray(table_of(block[genes.place], genes.sequence, shape).argmax(axis=1)).ravel()
    guiding = genes.place[genes.sequence == guide[block[genes.place]]]
    position = renumbering(np.argsort(block[guiding], kind="stable"))
    part = np.unique(block * len(block) + profiles.genomes.contig, return_inverse=True)[1]
    held = np.bincount(part[guiding], minlength=part.max() + 1)

    def mean(values: Ints) -> np.ndarray:
        return np.bincount(part[guiding], values, len(held)) / np.maximum(held, 1)

    centred = position - mean(position)[part[guiding]]
    backward = (mean(centred * guiding) < 0)[part] & ~is_contig
    places = np.flatnonzero((block != NONE) & (held[part] > 0))
    places = places[
        np.lexsort((np.where(backward[places], -places, places), mean(position)[part[places]], block[places]))
    ]
    rank = np.full(len(block), NONE)
    rank[places] = runs_of(np.bincount(block[places]))[1]
    return rank
