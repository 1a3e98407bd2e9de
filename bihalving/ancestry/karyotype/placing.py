"""Put every locus, in a block or not, on one of the chromosomes that the blocks have formed."""

import numpy as np

from bihalving.ancestry.karyotype.blocks import Blocks
from bihalving.ancestry.karyotype.genomes import NONE, Profiles, membership, relabelled, run_numbers
from bihalving.ancestry.karyotype.groups import ROUNDS
from bihalving.synteny.neighbourhood import Floats, Ints


def place_loci(profiles: Profiles, blocks: Blocks, of_block: Ints) -> tuple[Ints, Floats]:
    """Give each locus the block that it goes with, or `NONE`, and the chance that it belongs on that chromosome."""
    given = relabelled(blocks.contig_block, of_block)
    chromosome = relabelled(blocks.block, of_block)
    for _ in range(ROUNDS):
        fit = np.full((len(given), of_block.max() + 1), -np.inf)
        fit[:, : chromosome.max() + 1] = profiles.fit(chromosome)
        chromosome = np.where(given != NONE, given, fit.argmax(axis=1))
    chances = _chances(fit)
    chromosome = np.where(given != NONE, given, _along_contigs(profiles, chromosome, chances))
    chance = np.where(given != NONE, 1, chances[np.arange(len(chances)), chromosome])
    # A run of a contig is placed whole, or not at all if its chromosome is more likely wrong than right.
    run = run_numbers(profiles.genomes.contig, chromosome)
    placed = (np.bincount(run, chance) / np.bincount(run))[run] >= 0.5
    return np.where(placed | ~placed.any(), _nearest_blocks(profiles, blocks, of_block, chromosome), NONE), chance


def _chances(fit: Floats) -> Floats:
    """Turn log-likelihoods into chances. A locus' genes and its neighbours tell the same tale, so each counts half."""
    odds = np.exp((fit - fit.max(axis=1, keepdims=True)) / 2)
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))


def _along_contigs(profiles: Profiles, chromosome: Ints, chances: Floats) -> Ints:
    """Keep contigs whole, except between runs of loci on different chromosomes.

    A lone locus goes with the run before or else after it. A contig without any run goes where most of it belongs.
    """
    contig = profiles.genomes.contig
    run = run_numbers(contig, chromosome)
    anchors = np.flatnonzero(np.bincount(run)[run] > 1)
    result = (membership(contig).T @ chances).argmax(axis=1)[contig]
    if len(anchors):
        before = np.searchsorted(anchors, np.arange(len(contig)), "right") - 1
        for anchor in (anchors[np.minimum(before + 1, len(anchors) - 1)], anchors[np.maximum(before, 0)]):
            result = np.where(contig[anchor] == contig, chromosome[anchor], result)
    return np.asarray(result)


def _nearest_blocks(profiles: Profiles, blocks: Blocks, of_block: Ints, chromosome: Ints) -> Ints:
    """Give each locus the block of its chromosome that fits it best, whose doubts it then shares."""
    fit = np.where(of_block == chromosome[:, None], profiles.fit(blocks.block), -np.inf)
    return np.where(blocks.contig_block != NONE, blocks.contig_block, fit.argmax(axis=1))
