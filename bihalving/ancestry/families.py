"""Homology with each tandem array made one gene, its head, and the heads grouped that could be one locus."""

import numpy as np

from bihalving.ancestry.clade import Clade, Homology, Links
from bihalving.reading.pairs import LARGEST_FAMILY
from bihalving.synteny.neighbourhood import Ints, components, runs_of
from bihalving.synteny.orthology import Axis, DotPlot
from bihalving.synteny.tandems import Membership, array_heads, reach_of


class Families:
    """The arrays are over the clade's genes. Genes on excluded sequences have no homologs."""

    def __init__(self, clade: Clade, homology: Homology) -> None:
        self._clade = clade
        listed, links = _not_excluded(clade, homology)
        #: The head of each gene's array.
        self.head: Ints = _heads(clade, listed, links)
        self._links = Links(self.head[links.first], self.head[links.second], links.share)
        #: Each head's family in the tables, named after its first head. Rows that share an array are one family.
        self._family = components(len(clade.genes), *Membership(self.head[listed.gene], listed.group).consecutive())
        tabled = np.unique(self.head[listed.gene])
        too_many = per_genome(clade, self._family, tabled) > LARGEST_FAMILY
        #: The heads of which one genome has too many in a family for their neighbours to tell them apart.
        self.crowded: Ints = tabled[too_many]
        self._tabled = tabled[~too_many]
        pairs = self.head[clade.pairs]
        #: The members' paralogs from the duplication.
        self.pairs: Ints = pairs[pairs[:, 0] != pairs[:, 1]]
        #: For each head, the first of all heads that any homology connects it with.
        self.group: Ints = self._groups()
        #: The heads that have a homolog.
        self.related: Ints = np.flatnonzero(np.bincount(self.group)[self.group] > 1)

    def _groups(self) -> Ints:
        ties = Membership(self._tabled, self._family[self._tabled]).consecutive(), self._links[:2], self.pairs.T
        return components(len(self.head), *map(np.concatenate, zip(*ties)))

    def linked_taxa(self) -> set[tuple[int, int]]:
        """Find the pairs of genomes that links, as opposed to families, connect. The lesser comes first."""
        linked = np.zeros((len(self._clade.taxa),) * 2, bool)
        linked[self._clade.taxon[self._links.first], self._clade.taxon[self._links.second]] = True
        return {(min(pair), max(pair)) for pair in np.argwhere(linked).tolist()}

    def plot(self, one: int, other: int) -> DotPlot:
        """Plot the homologous heads of two genomes, each numbered from 0. A point given twice has its better share."""
        clade = self._clade
        x, y, share = map(np.concatenate, zip(self._in_one_family(one, other), *self._linked(one, other)))
        order = np.lexsort((-share, y, x))
        new = (np.diff(x[order], prepend=-1) != 0) | (np.diff(y[order], prepend=-1) != 0)
        kept = order[new]
        ours, theirs = (Axis(clade.sequence[own], clade.strand[own]) for own in map(clade.span, (one, other)))
        return DotPlot((ours, theirs), x[kept] - clade.starts[one], y[kept] - clade.starts[other], share[kept])

    def _in_one_family(self, one: int, other: int) -> Links:
        """Link every head of one genome with every head of the other in its family, at a full share."""
        ours, theirs = (self._tabled[self._clade.taxon[self._tabled] == taxon] for taxon in (one, other))
        theirs = theirs[np.argsort(self._family[theirs], kind="stable")]
        start, stop = (np.searchsorted(self._family[theirs], self._family[ours], side) for side in ("left", "right"))
        which, offset = runs_of(stop - start)
        return Links(ours[which], theirs[start[which] + offset], np.ones(len(which)))

    def _linked(self, one: int, other: int) -> list[Links]:
        """Find the links from one genome to the other, and those the other way turned round."""
        (first, second, share), taxon = self._links, self._clade.taxon
        forth, back = ((taxon[a] == one) & (taxon[b] == other) for a, b in ((first, second), (second, first)))
        return [Links(first[forth], second[forth], share[forth]), Links(second[back], first[back], share[back])]


def per_genome(clade: Clade, label: Ints, genes: Ints) -> Ints:
    """Count for each of the genes how many of them are in its genome and have its label."""
    _, which, counts = np.unique(label[genes] * len(clade.taxa) + clade.taxon[genes], False, True, True)
    return np.asarray(counts[which], np.int64)


def _not_excluded(clade: Clade, homology: Homology) -> tuple[Membership, Links]:
    listed, (first, second, share) = Membership.joined(homology.members), homology.all_links()
    kept, both = ~clade.excluded[listed.gene], ~(clade.excluded[first] | clade.excluded[second])
    return Membership(listed.gene[kept], listed.group[kept]), Links(first[both], second[both], share[both])


def _heads(clade: Clade, listed: Membership, links: Links) -> Ints:
    """Find the arrays by the rule of the markers, and from their evidence as well as the clade's own."""
    reach = np.array([reach_of(taxon.tandem_distance, len(taxon.order.genes)) for taxon in clade.taxa])
    homologs = listed, Membership.around(links.first, links.second), Membership.around(*clade.paralogs.T)
    return array_heads(clade.sequence, reach[clade.taxon], *homologs)
