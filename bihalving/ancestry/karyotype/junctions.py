"""Where the blocks' ends lead in one of today's genomes: to another block's end, or to a telomere.

A genome is a row of *runs*, each of which follows one block. A junction may lead from a block's end into the middle
of another block. A reciprocal event has then also moved what lay next to that place, so the trail goes on from there::

    ancestor   a | b     c d          today   a d     c b

From the end of ``a`` it leads to ``d``, across the ancestor's adjacency to ``c``, and on to the end of ``b``. Joining
``a`` and ``b`` explains this genome by one translocation, and so it supports that join as if it still had it.
"""

from typing import NamedTuple

import numpy as np

from bihalving.ancestry.ends import LEFT, RIGHT, end_of, other_end, owner_of, side_of
from bihalving.ancestry.karyotype.blocks import Blocks
from bihalving.ancestry.karyotype.genomes import NONE, Genes
from bihalving.synteny.neighbourhood import Floats, Ints

#: A trail is followed over at most so many junctions. Longer ones are mostly chance.
_LONGEST_TRAIL = 4
#: Where a trail ends with its sequence.
TELOMERE = -1


class Trails(NamedTuple):
    """Each leads from a block's end to another or to `TELOMERE`, and passes over so many loci on the way."""

    start: Ints
    finish: Ints
    skipped: Floats


class _Runs(NamedTuple):
    """Arrays by the end of a run. Its `LEFT` end is the one that faces the left end of its block."""

    #: The end of the block that it faces, and the number of loci up to there.
    facing: Ints
    depth: Ints
    #: Its rank along all blocks, which lie far apart.
    position: Ints
    #: The end of the run that it meets today, or `NONE`.
    meets: Ints
    #: Whether it ends a sequence that is no mere scrap.
    terminal: np.ndarray


def trails(genes: Genes, blocks: Blocks, stretch: int) -> Trails:
    """Follow one genome from each end of a run that no other run continues. Each trail is given from both ends."""
    runs = _runs(genes.only(blocks.rank[genes.place] != NONE), blocks, stretch)
    continued_by, gap = _continuations(runs)
    start = at = np.flatnonzero(continued_by == NONE)
    skipped = runs.depth[start].astype(float)
    found = []
    for _ in range(_LONGEST_TRAIL):
        out = runs.terminal[at]
        found.append((runs.facing[start[out]], np.full(out.sum(), TELOMERE), skipped[out]))
        goes_on = runs.meets[at] != NONE
        start, at, skipped = start[goes_on], runs.meets[at[goes_on]], skipped[goes_on]
        arrived = continued_by[at] == NONE
        found.append((runs.facing[start[arrived]], runs.facing[at[arrived]], (skipped + runs.depth[at])[arrived]))
        # A gap is seen from the runs on both of its sides, and half of it is counted to each.
        start, at, skipped = start[~arrived], continued_by[at[~arrived]], (skipped + gap[at] / 2)[~arrived]
    return Trails(*map(np.concatenate, zip(*found)))


def _runs(genes: Genes, blocks: Blocks, stretch: int) -> _Runs:
    """Cut a genome where it jumps by more than a stretch. A gene that has moved alone interrupts nothing."""
    position = blocks.block * (len(blocks.block) + stretch + 1) * 2 + blocks.rank

    def numbered(genes: Genes) -> Ints:
        jumps = (abs(np.diff(position[genes.place])) > stretch) | (np.diff(genes.sequence) != 0)
        return np.cumsum(np.append(False, jumps))[: len(genes.place)]

    run = numbered(genes)
    genes = genes.only(np.bincount(run)[run] > 1)
    run, at = numbered(genes), position[genes.place]
    first, lengths = np.unique(run, return_index=True, return_counts=True)[1:]
    by_position = genes.place[np.lexsort((at, run))]
    outermost = np.stack((by_position[first], by_position[first + lengths - 1]), axis=1).ravel()
    block, rank, side = blocks.block[outermost], blocks.rank[outermost], side_of(np.arange(len(outermost)))
    depth = np.where(side == LEFT, rank, blocks.lengths[block] - 1 - rank)

    from_middle = np.arange(len(run)) - (first + (lengths - 1) / 2)[run]
    backward = np.bincount(run, from_middle * blocks.rank[genes.place], len(first)) < 0
    entered, sequence = end_of(np.arange(len(first)), backward), genes.sequence[first]
    follows = sequence[1:] == sequence[:-1]
    meets = np.full(len(outermost), NONE)
    meets[other_end(entered[:-1][follows])] = entered[1:][follows]
    meets[entered[1:][follows]] = other_end(entered[:-1][follows])
    whole = np.repeat(np.bincount(genes.sequence)[sequence] >= stretch, 2)
    return _Runs(end_of(block, side), depth, position[outermost], meets, whole & (meets == NONE))


def _continuations(runs: _Runs) -> tuple[Ints, Floats]:
    """Pair the ends of runs that are each other's nearest in a block, and nearer than its ends. Give their gaps too."""
    ends = np.arange(len(runs.position))
    nearest, gap = np.full(len(ends), NONE), np.full(len(ends), np.inf)
    for side, outward in ((LEFT, -1), (RIGHT, 1)):
        ours, theirs = ends[side_of(ends) == side], ends[side_of(ends) != side]
        theirs = theirs[np.argsort(outward * runs.position[theirs], kind="stable")]
        beyond = np.searchsorted(outward * runs.position[theirs], outward * runs.position[ours], "right")
        for candidate in (theirs[np.clip(beyond + step, 0, len(theirs) - 1)] for step in (0, -1, -2)):
            ahead = outward * (runs.position[candidate] - runs.position[ours])
            # Runs of one copy should not overlap at all, so an overlap counts double.
            distance = np.where(ahead > 0, ahead - 1, -2 * ahead)
            better = (distance < gap[ours]) & (owner_of(candidate) != owner_of(ours))
            nearest[ours[better]], gap[ours[better]] = candidate[better], distance[better]
    paired = (nearest[nearest] == ends) & (gap < np.minimum(runs.depth, runs.depth[nearest]))
    return np.where(paired, nearest, NONE), gap
