"""What a set of drawn karyotypes agrees on, and how far."""

import numpy as np

from bihalving.ancestry.ends import owner_of
from bihalving.ancestry.karyotype.sampling import FREE
from bihalving.synteny.neighbourhood import Floats, Ints, components


class Draws:
    """Karyotypes drawn from the posterior, each given as the partner of every end of a block."""

    def __init__(self, partners: Ints, sizes: Ints) -> None:
        count, blocks = len(partners), len(sizes)
        draw, end = np.nonzero(partners != FREE)
        self._sizes = sizes
        #: By two ends: the chance that they are joined.
        self.joined: Floats = np.zeros((2 * blocks, 2 * blocks))
        np.add.at(self.joined, (end, partners[draw, end]), 1 / count)
        first = components(count * blocks, draw * blocks + owner_of(end), draw * blocks + owner_of(partners[draw, end]))
        #: By draw and block: its chromosome, named after its first block.
        self.chromosomes: Ints = first.reshape(count, blocks) % blocks
        #: By two blocks: the chance that they share a chromosome.
        self.together: Floats = np.asarray(sum(own[:, None] == own for own in self.chromosomes)) / count

    @property
    def numbers(self) -> Ints:
        """Count the chromosomes of each draw."""
        return np.asarray((self.chromosomes == np.arange(len(self._sizes))).sum(axis=1))

    def consensus(self) -> Ints:
        """Give each block its chromosome, so that the karyotype F that is expected against the draws is high.

        Two sets of blocks are merged, the likeliest first, as long as that raises the expected F. It does so exactly
        when their loci share a chromosome with a chance of more than half that F.
        """
        pairs = np.outer(self._sizes, self._sizes).astype(float)
        right = pairs * self.together
        chromosome = np.arange(len(pairs))
        while True:
            chance = np.triu(right / np.maximum(pairs, 1), 1)
            kept, gone = divmod(int(chance.argmax()), len(pairs))
            if chance[kept, gone] <= self.expected_f(chromosome) / 2:
                return np.unique(chromosome, return_inverse=True)[1]
            chromosome[chromosome == gone] = kept
            for table in (pairs, right):
                table[kept] += table[gone]
                table[:, kept] += table[:, gone]
                table[gone] = table[:, gone] = 0

    def without_scraps(self, chromosome: Ints) -> Ints:
        """Add each small chromosome that is more likely a part of some other to the likeliest one.

        Such a scrap hardly changes the F, but it would be counted as a chromosome.
        """
        while True:
            sizes = np.bincount(chromosome, self._sizes)
            unsure = np.bincount(chromosome, self._sizes * self.support(chromosome)) < sizes / 2
            scraps = np.flatnonzero(unsure & (sizes < sizes.mean() / 3))
            if not len(scraps):
                return chromosome
            scrap = chromosome == scraps[sizes[scraps].argmin()]
            pull = np.bincount(chromosome, self._sizes * ~scrap * (self._sizes[scrap] @ self.together[scrap])) / sizes
            pull[chromosome[scrap]] = -1
            chromosome = np.unique(np.where(scrap, pull.argmax(), chromosome), return_inverse=True)[1]

    def expected_f(self, chromosome: Ints) -> float:
        """Give the karyotype F that an assignment of the blocks has against the draws, pooled."""
        pairs, claimed = np.outer(self._sizes, self._sizes), chromosome[:, None] == chromosome
        true = pairs * self.together
        return float(2 * true[claimed].sum() / (pairs[claimed].sum() + true.sum()))

    def support(self, chromosome: Ints) -> Floats:
        """Give each block the share of the draws that have it on its chromosome.

        A draw's chromosomes are matched one to one with these, for the most loci in common. So the smaller part of a
        wrong join counts as misplaced, and so does the smaller part of a wrong split.
        """
        from scipy.optimize import linear_sum_assignment

        distinct, counts = np.unique(self.chromosomes, axis=0, return_counts=True)
        agreed = np.zeros(len(chromosome))
        for drawn, count in zip(distinct, counts):
            common = np.zeros((chromosome.max() + 1, len(drawn)))
            np.add.at(common, (chromosome, drawn), self._sizes)
            agreed += count * (linear_sum_assignment(common, maximize=True)[1][chromosome] == drawn)
        return agreed / len(self.chromosomes)
