"""Which contigs shared a chromosome, where order is lost but genes have stayed on their chromosomes.

A stretch of the ancestor has a *profile*: how its genes are spread over the members' chromosomes (Nakatani and
McLysaght 2017). Stretches of like profile are merged until none are alike, which gives the number of chromosomes.
Each short contig then goes where its own genes and its neighbours in other genomes point.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bihalving.ancestry.contigs import endings
from bihalving.ancestry.layout import Layout
from bihalving.ancestry.scaffolds import scaffolds
from bihalving.ancestry.witnesses import Witnesses
from bihalving.synteny.neighbourhood import Floats, Ints, summed

#: A stretch has at least so many loci, or more if there would be too many stretches.
_STRETCH, _MOST_STRETCHES = 25, 400
#: The correlation from which profiles are alike. Two chromosomes that fused in one copy stay below a half.
_ALIKE = 0.55
#: A group with less than this share of a typical one's loci is likely a piece of another, and needs less.
_MINOR, _ALIKE_MINOR = 0.4, 0.3
#: Where translocations have mixed the chromosomes, unrelated profiles vary widely: it then needs so many deviations.
_DEVIATIONS = 2.5
#: The share of a chromosome's genes that may lie anywhere.
_STRAYS = 0.15
#: The weight from which a contig's end counts as a telomere.
_ENDING = 0.2
_NEIGHBOURS, _ROUNDS = 6, 6
_LEAST_SUPPORT = 0.5


class Assignment(NamedTuple):
    """By contig: its chromosome, from 0 and the largest, or -1; and the support for that, from 0 to 1."""

    chromosome: Ints
    support: Floats


class _Genes:
    """The members' genes on sequences long enough to have a profile."""

    def __init__(self, witnesses: Witnesses) -> None:
        clade = witnesses.clade
        genes = witnesses.genes[witnesses.is_member[clade.taxon[witnesses.genes]]]
        genes = genes[np.bincount(clade.sequence[genes])[clade.sequence[genes]] >= min(_STRETCH, len(genes) // 20)]
        self.locus = witnesses.entered[genes] >> 1
        _, first, self.sequence = np.unique(clade.sequence[genes], return_index=True, return_inverse=True)
        taxon = clade.taxon[genes[first]]
        self._same_taxon = taxon[:, None] == np.unique(taxon)
        #: By sequence. Members repeat each other, so together they count as the square root of their number.
        self.weight = np.full(len(taxon), len(clade.members) ** -0.5)
        self.background = self.shares(np.bincount(self.sequence)[None, :].astype(float))[0]

    def counts(self, group: Ints, groups: int) -> Floats:
        """For each group of loci, its genes on each sequence. Loci of group -1 are left out."""
        own, width = group[self.locus], len(self.weight)
        cells = (own * width + self.sequence)[own >= 0]
        return summed(cells, np.ones(len(cells)), groups * width).reshape(groups, width)

    def _in_member(self, counts: Floats) -> Floats:
        return np.asarray((counts @ self._same_taxon)[:, self._same_taxon.argmax(axis=1)], np.float64)

    def shares(self, counts: Floats) -> Floats:
        """Counts as shares within each member."""
        return counts / np.maximum(self._in_member(counts), 1)

    def directions(self, counts: Floats) -> Floats:
        """Unit vectors of how profiles depart from chance, so that their products are correlations."""
        seen = self._in_member(counts) > 0
        departure = (self.shares(counts) - self.background) * seen / self.background**0.25
        return np.asarray(departure / np.maximum(np.linalg.norm(departure, axis=1, keepdims=True), 1e-9), np.float64)


def assign(witnesses: Witnesses, layout: Layout) -> Assignment:
    """Group the contigs into chromosomes."""
    unit = np.unique(scaffolds(witnesses, layout), return_inverse=True)[1][layout.contig]
    sizes = np.bincount(unit)
    least = max(_STRETCH, witnesses.count // _MOST_STRETCHES)
    long = (sizes >= least) | (sizes >= witnesses.count / 20)
    guides = _guides(witnesses)
    genes = _Genes(witnesses)
    stretch = _stretches(witnesses, guides[0], unit, long, least)
    group = _merged(genes, stretch, long[unit], _telomeres(witnesses, layout, unit))
    firm = long & (np.bincount(unit, group >= 0) > 0)
    home = np.full(len(sizes), -1)
    home[unit] = group
    support = np.ones(len(sizes))
    for _ in range(_ROUNDS if home.max() >= 0 else 0):
        odds = _odds(witnesses, genes, guides, unit, home)
        home = np.where(firm, home, odds.argmax(axis=1))
        support = odds[np.arange(len(home)), home]
    alone = firm & (np.bincount(home + 1, firm)[home + 1] == 1)
    support[alone] = 1
    home[~firm & (support < _LEAST_SUPPORT)] = -1
    loci = np.bincount(home + 1, sizes)[1:]
    number = np.append(np.argsort(np.argsort(-loci, kind="stable")), -1)
    own = unit[layout.entered[layout.starts] >> 1]
    return Assignment(number[home[own]], support[own])


def _telomeres(witnesses: Witnesses, layout: Layout, unit: Ints) -> Ints:
    """The loci at which scaffolds of a good part of a chromosome end as chromosomes do today."""
    ending = endings(layout, witnesses.telomeres(witnesses.in_place(layout)))
    last = layout.entered[np.stack((layout.starts, layout.starts + layout.sizes - 1), axis=1).ravel()] >> 1
    return last[np.flatnonzero((ending > _ENDING) & (np.bincount(unit)[unit[last]] > witnesses.count / 60))]


def _guides(witnesses: Witnesses) -> list[Ints]:
    """The genes of the genomes along which neighbours are sought, best first: outgroups, or else members."""
    clade = witnesses.clade
    taxa = sorted(clade.outgroups or clade.members, key=lambda taxon: -witnesses.weight[taxon])
    return [witnesses.genes[clade.taxon[witnesses.genes] == taxon] for taxon in taxa[:3]]


def _stretches(witnesses: Witnesses, guide: Ints, unit: Ints, long: NDArray[np.bool_], least: int) -> Ints:
    """For each locus, its stretch or -1: a long scaffold, or short ones that follow each other in the guide."""
    number = np.where(long, np.cumsum(long) - 1, -1)
    sizes = np.bincount(unit).tolist()
    count, filled, last = int(long.sum()), 0, -1
    filling: list[int] = []
    for own, sequence in zip(unit[witnesses.entered[guide] >> 1].tolist(), witnesses.clade.sequence[guide].tolist()):
        if sequence != last:
            filling, filled, last = [], 0, sequence
        if number[own] < 0 and own not in filling:
            filling.append(own)
            filled += sizes[own]
            if filled >= least:
                number[filling] = count
                count, filling, filled = count + 1, [], 0
    return number[unit]


def _merged(genes: _Genes, stretch: Ints, in_long: NDArray[np.bool_], telomeres: Ints) -> Ints:
    """For each locus, its group or -1. The most alike are merged first, unless they have over two telomeres."""
    count = int(stretch.max()) + 1
    if not count:
        return stretch
    counts, sizes = genes.counts(stretch, count), np.bincount(stretch[stretch >= 0])
    group, ends = np.arange(count), np.bincount(stretch[telomeres] + 1, minlength=count + 1)[1:]
    directions = genes.directions(counts)
    alike = directions @ directions.T
    np.fill_diagonal(alike, -1)
    for minor in (False, True):
        rest = alike[np.ix_(sizes > 0, sizes > 0)]
        least = max(_ALIKE_MINOR, _DEVIATIONS * rest[rest > -1].std() if (rest > -1).any() else 0) if minor else _ALIKE
        while True:
            typical = np.sum(sizes**2) / np.sum(sizes)
            asked = np.flatnonzero((sizes > 0) & (sizes < _MINOR * typical if minor else True))
            among = alike[asked] - 2 * ((minor & (sizes < _MINOR * typical)) | (ends[asked, None] + ends > 2))
            if not len(asked) or among.max() < least:
                break
            row, kept = divmod(int(among.argmax()), count)
            gone = asked[row]
            ends[kept] += ends[gone]
            counts[kept] += counts[gone]
            sizes[kept], sizes[gone], group[group == gone] = sizes[kept] + sizes[gone], 0, kept
            directions[kept] = genes.directions(counts[kept : kept + 1])[0]
            alike[kept] = alike[:, kept] = np.where(sizes > 0, directions @ directions[kept], -1)
            alike[gone] = alike[:, gone] = alike[kept, kept] = -1
    # A minor group without a long scaffold is no more than a few stretches of chance.
    real = (sizes >= _MINOR * typical) | (np.bincount(group[stretch[in_long]], minlength=count) > 0)
    return np.append(np.where(real, np.cumsum(real) - 1, -1)[group], -1)[stretch]


def _odds(witnesses: Witnesses, genes: _Genes, guides: list[Ints], unit: Ints, home: Ints) -> Floats:
    """For each scaffold, the chance of each chromosome."""
    units, groups = len(home), int(home.max()) + 1
    expected = (1 - _STRAYS) * genes.shares(genes.counts(home[unit], groups)) + _STRAYS * genes.background
    fit = np.log(expected / genes.background).T * genes.weight[:, None]
    own = np.stack([summed(unit[genes.locus], column[genes.sequence], units) for column in fit.T], axis=1)
    # Genes that lie together have moved together, so a scaffold counts as the square root of its loci.
    own /= np.sqrt(np.bincount(unit))[:, None]
    near = np.zeros(units * groups)
    for guide in guides:
        along, sequence = unit[witnesses.entered[guide] >> 1], witnesses.clade.sequence[guide]
        weight = witnesses.weight[witnesses.clade.taxon[guide[:1]]].sum()
        for lag in range(1, _NEIGHBOURS + 1):
            for a, b in ((along[lag:], along[:-lag]), (along[:-lag], along[lag:])):
                counted = (sequence[lag:] == sequence[:-lag]) & (a != b) & (home[b] >= 0)
                near += weight * np.bincount((a * groups + home[b])[counted], minlength=len(near))
    votes = near.reshape(units, groups)
    logs = own + 2 * np.log(votes / np.maximum(votes.sum(axis=1, keepdims=True), 1e-9) + 0.05)
    odds = np.exp(logs - logs.max(axis=1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True), np.float64)
