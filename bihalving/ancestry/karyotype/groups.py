"""Groups of loci that have stayed on the same chromosomes in most of today's genomes, in whatever order.

Stretches are merged while their profiles are alike, and each locus then moves to the group that fits it best. This
only sums up the genes. Whether two groups shared an ancestral chromosome is left to the objective.
"""

import numpy as np

from bihalving.ancestry.karyotype.genomes import NONE, Profiles, relabelled, run_numbers, without_small
from bihalving.synteny.neighbourhood import Ints, runs_of

#: Profiles of this correlation are alike. An event in one of three lineages gives 2/3, and so keeps groups apart.
ALIKE = 0.75
#: Loci are moved between groups so many times in a row. Hardly any move after that.
ROUNDS = 3


def find_groups(profiles: Profiles) -> Ints:
    """Give each telling locus its group. Moving loci sharpens the profiles, so they are compared a second time."""
    group = _stretches(profiles)
    for _ in range(2):
        group = _merged(profiles, group)
        for _ in range(ROUNDS):
            best = profiles.fit(group).argmax(axis=1)
            group = without_small(np.where(profiles.genomes.telling, best, NONE), profiles.genomes.stretch)
    return group


def _stretches(profiles: Profiles) -> Ints:
    """Cut long contigs into stretches, and string the short ones together as they follow each other today."""
    genomes = profiles.genomes
    places = np.flatnonzero(genomes.telling)
    contig = genomes.contig[places]
    row, position = _guides(profiles)
    long = np.bincount(contig, minlength=len(row)) >= genomes.stretch
    row = np.where(long, len(genomes.taxon) + np.arange(len(row)), row)
    order = np.lexsort((position[contig], row[contig]))
    places, number = places[order], run_numbers(row[contig[order]])
    sizes = np.bincount(number)
    parts = sizes // min(genomes.stretch, sizes.max())
    _, rank = runs_of(sizes)
    stretch = np.full(len(genomes.contig), NONE)
    first = (np.cumsum(parts) - parts)[number]
    stretch[places] = np.where(parts[number] > 0, first + rank * parts[number] // sizes[number], NONE)
    return stretch


def _guides(profiles: Profiles) -> tuple[Ints, Ints]:
    """For each contig, give the sequence of the best guide that holds most of it, and its mean position there."""
    genomes, (place, sequence) = profiles.genomes, profiles.genes
    cells, which, genes = np.unique(
        genomes.contig[place] * len(genomes.taxon) + sequence, return_inverse=True, return_counts=True
    )
    contig, on = np.divmod(cells, len(genomes.taxon))
    order = np.lexsort((-genes, genomes.guide_rank[genomes.taxon[on]], contig))
    best = order[np.unique(contig[order], return_index=True)[1]]
    guide, position = np.zeros((2, genomes.contig.max() + 1), np.int64)
    guide[contig[best]] = on[best]
    position[contig[best]] = (np.bincount(which, np.arange(len(which))) / genes)[best]
    return guide, position


def _merged(profiles: Profiles, group: Ints) -> Ints:
    """Merge the two groups that are most alike, and again with their genes pooled, until none are alike."""
    counts = profiles.counts(group)
    directions = profiles.directions(counts)
    alike = directions @ directions.T
    np.fill_diagonal(alike, -1)
    merged_into = np.arange(len(counts))
    while alike.max() > ALIKE:
        kept, gone = divmod(int(alike.argmax()), len(counts))
        merged_into[merged_into == gone] = kept
        counts[kept] += counts[gone]
        directions[kept], directions[gone] = profiles.directions(counts[[kept]])[0], 0
        alike[kept] = alike[:, kept] = directions @ directions[kept]
        alike[gone] = alike[:, gone] = alike[kept, kept] = -1
    return without_small(relabelled(group, merged_into), 1)
