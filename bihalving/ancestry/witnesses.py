"""What today's genomes say about the ancestor's order: which loci follow each other, and which end a chromosome.

There are three kinds of witness: the outgroups, and each copy in the members. All outgroups together weigh up to 1,
and so does one copy in all members together. Close relatives share a weight, since they repeat each other.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bihalving.ancestry.clade import Clade
from bihalving.ancestry.layout import Layout
from bihalving.ancestry.loci import Loci
from bihalving.synteny.neighbourhood import Floats, Ints, summed

#: Two consecutive genes *span* the loci between theirs, if there are at most so many.
REACH = 20
#: What is left of a vote for each locus that it spans. A copy has lost half its genes, and an outgroup few.
_FADING_INSIDE, _FADING_OUTSIDE = 0.85, 0.8
#: n members weigh n / (n + this) together, and likewise n outgroups, which have lost fewer genes and say more.
_DOUBT = 1.2, 0.9


@dataclass
class Votes:
    """Pairs of extremities, or single ones, with the weight of the members' copies and of the outgroups for each."""

    first: Ints
    second: Ints
    inside: Floats
    outside: Floats

    def across(self, gaps: Ints, which: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
        """The two weights of some votes, as they count across so many loci; nothing for a gap of -1."""
        steps = np.where((gaps < 0) | (gaps > REACH), REACH + 1, gaps)
        inside, outside = (np.append(rate ** np.arange(REACH + 1), 0) for rate in (_FADING_INSIDE, _FADING_OUTSIDE))
        return self.inside[which] * inside[steps], self.outside[which] * outside[steps]

    def from_both_ends(self) -> "Votes":
        """Each vote twice, once with either extremity first, and sorted by that."""
        first, second = np.concatenate((self.first, self.second)), np.concatenate((self.second, self.first))
        order = np.argsort(first, kind="stable")
        return Votes(first[order], second[order], np.tile(self.inside, 2)[order], np.tile(self.outside, 2)[order])


def _links(clade: Clade, entered: Ints, genes: Ints) -> tuple[Ints, Ints, Ints]:
    """The extremities that meet between consecutive genes, lower first, and their taxa."""
    a, b = genes[:-1], genes[1:]
    linked = (clade.sequence[a] == clade.sequence[b]) & (entered[a] >> 1 != entered[b] >> 1)
    first, second = entered[a[linked]] ^ 1, entered[b[linked]]
    return np.minimum(first, second), np.maximum(first, second), clade.taxon[a[linked]]


def _weights(links: Sequence[Ints], kin: Sequence[int], others: Sequence[int]) -> Floats:
    """Shares that add up to 1: less for a genome that is much rearranged, or that has a close relative."""
    if len(kin) < 2:
        return np.ones(len(kin))
    everyone = [*kin, *others]
    known, which = np.unique(np.concatenate([links[taxon] for taxon in everyone]), return_inverse=True)
    holds = np.zeros((len(everyone), len(known)), np.float32)
    holds[np.repeat(np.arange(len(everyone)), [len(links[taxon]) for taxon in everyone]), which] = 1
    shared = holds @ holds.T
    apart = 1 - shared / np.maximum(1, np.minimum.outer(shared.diagonal(), shared.diagonal()))
    own = apart[: len(kin), : len(kin)]
    relatives = np.maximum(0, 1 - own / max(np.median(own[np.triu_indices(len(kin), 1)]), 1e-6)).sum(axis=1)
    closeness = (1 - apart[: len(kin), len(kin) :]).mean(axis=1) if others else np.ones(len(kin))
    weights = (closeness / max(closeness.max(), 1e-6)) ** 8 / relatives + 0.01
    return np.asarray(weights / weights.sum(), np.float64)


class Witnesses:
    """The clade's genomes as orders of loci."""

    def __init__(self, clade: Clade, loci: Loci, strand: Ints) -> None:
        self.clade, self.count = clade, loci.count
        #: By gene: the extremity that comes first on its sequence.
        self.entered: Ints = 2 * loci.locus + (strand < 0)
        self.genes: Ints = np.flatnonzero(loci.principal)
        first, second, taxa = _links(clade, self.entered, self.genes)
        links = [(first * 2 * self.count + second)[taxa == taxon] for taxon in range(len(clade.taxa))]
        self.weight: Floats = np.zeros(len(clade.taxa))
        self.weight[clade.members] = _weights(links, clade.members, clade.outgroups)
        self.weight[clade.outgroups] = _weights(links, clade.outgroups, clade.members)
        #: What one copy in all members weighs, and what all outgroups do. Few genomes are less sure than many.
        counts = len(clade.members), max(len(clade.outgroups), 1)
        self.trust = counts[0] / (counts[0] + _DOUBT[0]), counts[1] / (counts[1] + _DOUBT[1])
        self.weight[clade.members] *= self.trust[0]
        self.weight[clade.outgroups] *= self.trust[1]
        self.is_member: NDArray[np.bool_] = np.array([taxon.member for taxon in clade.taxa])
        #: By taxon: its weight if it is a member, and if it is an outgroup.
        self.weights: tuple[Floats, Floats] = self.weight * self.is_member, self.weight * ~self.is_member

    def in_place(self, layout: Layout) -> Ints:
        """The genes that lie near one of their neighbours in a layout too. The rest have moved alone."""
        place, contig = (values[self.entered[self.genes] >> 1] for values in (layout.place, layout.contig))
        sequence = self.clade.sequence[self.genes]
        settled = layout.sizes[contig] <= REACH
        for lag in (1, 2):
            near = (abs(place[lag:] - place[:-lag]) <= REACH) & (sequence[lag:] == sequence[:-lag])
            near &= contig[lag:] == contig[:-lag]
            settled[lag:] |= near
            settled[:-lag] |= near
        return self.genes[np.flatnonzero(settled)]

    def links(self, genes: Ints) -> Votes:
        """The votes of consecutive genes among these."""
        first, second, taxa = _links(self.clade, self.entered, genes)
        keys, which = np.unique(first * 2 * self.count + second, return_inverse=True)
        inside, outside = (summed(which, weights[taxa], len(keys)) for weights in self.weights)
        return Votes(keys // (2 * self.count), keys % (2 * self.count), inside, outside)

    def telomeres(self, genes: Ints) -> Votes:
        """The votes of the first and last genes of sequences. A scaffold's end says little."""
        sequence = self.clade.sequence[genes]
        _, starts, sizes = np.unique(sequence, return_index=True, return_counts=True)
        starts, sizes = starts[sizes > REACH], sizes[sizes > REACH]
        ends = np.concatenate((self.entered[genes[starts]], self.entered[genes[starts + sizes - 1]] ^ 1))
        taxa = np.tile(self.clade.taxon[genes[starts]], 2)
        every = self.clade.taxon[genes[np.unique(sequence, return_index=True)[1]]]
        per_copy = (
            np.bincount(taxa, minlength=len(self.weight)) + np.bincount(every, minlength=len(self.weight)) / 10
        ) / [taxon.copies for taxon in self.clade.taxa]
        usual = np.quantile(per_copy[per_copy > 0], 0.25) if len(taxa) else 1
        whole = np.minimum(1, 1.5 * usual / np.maximum(per_copy, 1)) ** 2
        weight = self.weight * whole
        for kind, trust in zip((self.is_member, ~self.is_member), self.trust):  # The whole ones speak for the others.
            weight[kind] *= trust * whole[kind].max(initial=0) / max(weight[kind].sum(), 1e-9)
        weight = weight[taxa]
        return Votes(ends, ends, weight * self.is_member[taxa], weight * ~self.is_member[taxa])
