"""Homology as points of dot plots: tandem arrays made one, and the genes that could be one locus grouped."""

from collections.abc import Iterator

import numpy as np

from bihalving.ancestry.clade import Clade, Homology
from bihalving.reading.pairs import LARGEST_FAMILY
from bihalving.synteny.neighbourhood import Floats, Ints, components

#: Homologs at most this many genes apart are one tandem array.
_TANDEM = 4


def _joined(parts: list[Ints]) -> Ints:
    return np.concatenate([np.zeros(0, np.int64), *parts])


def _neighbours(keys: Ints, genes: Ints) -> tuple[Ints, Ints]:
    """Consecutive genes among those with the same key."""
    order = np.lexsort((genes, keys))
    same = keys[order][1:] == keys[order][:-1]
    return genes[order][:-1][same], genes[order][1:][same]


class Families:
    """Only the first gene of each array, its *head*, takes part in links and families."""

    def __init__(self, clade: Clade, homology: Homology) -> None:
        self._clade, count = clade, len(clade.genes)
        listed, rows = (_joined([part[side] for part in homology.members]) for side in (0, 1))
        listed, rows = listed[~clade.excluded[listed]], rows[~clade.excluded[listed]]
        first, second = (_joined([part[side] for part in homology.links]) for side in (0, 1))  # type: ignore[misc]
        shares = np.concatenate([np.zeros(0), *(part[2] for part in homology.links)])
        usable = ~(clade.excluded[first] | clade.excluded[second])
        first, second, shares = first[usable], second[usable], shares[usable]
        #: Each gene's family in the tables, named after its first gene; -1 for none.
        self.tabled: Ints = np.full(count, -1)
        self.tabled[listed] = components(count, *_neighbours(rows, listed))[listed]

        a, b = _neighbours(
            np.concatenate((self.tabled[listed], count + first, count + second)),
            np.concatenate((listed, second, first)),
        )
        near = (b - a <= _TANDEM) & (clade.sequence[a] == clade.sequence[b])
        #: The head of each gene's array.
        self.head: Ints = components(count, a[near], b[near])

        heads = np.unique(self.head[listed])
        self.tabled[self.head[listed]] = self.tabled[listed]
        _, which, sizes = np.unique(
            self.tabled[heads] * len(clade.taxa) + clade.taxon[heads], return_inverse=True, return_counts=True
        )
        #: The heads of which one genome has too many in a family.
        self.crowded: Ints = heads[sizes[which] > LARGEST_FAMILY]
        self._heads = heads[sizes[which] <= LARGEST_FAMILY]
        self._links = self.head[first], self.head[second], shares
        own = [np.array(taxon.pairs, np.int64).reshape(-1, 2) + start for taxon, start in zip(clade.taxa, clade.starts)]
        pairs = self.head[np.concatenate(own)]
        #: The members' paralogs from the duplication.
        self.pairs: Ints = pairs[pairs[:, 0] != pairs[:, 1]]
        ties = [
            _neighbours(self.tabled[self._heads], self._heads),
            self._links[:2],
            (self.pairs[:, 0], self.pairs[:, 1]),
        ]
        #: For each head, the first of all that any homology connects it with.
        self.group: Ints = components(count, _joined([tie[0] for tie in ties]), _joined([tie[1] for tie in ties]))
        #: The heads that have a homolog.
        self.related: Ints = np.flatnonzero(np.bincount(self.group, minlength=count)[self.group] > 1)

    def linked_taxa(self) -> Iterator[tuple[int, int]]:
        """The pairs of genomes that links, as opposed to families, connect."""
        count = len(self._clade.taxa)
        for key in np.unique(self._clade.taxon[self._links[0]] * count + self._clade.taxon[self._links[1]]).tolist():
            yield min(divmod(key, count)), max(divmod(key, count))

    def points(self, one: int, other: int) -> tuple[Ints, Ints, Floats]:
        """The homologous heads of two genomes, with their shares."""
        taxon = self._clade.taxon
        ours, theirs = (self._heads[taxon[self._heads] == index] for index in (one, other))
        theirs = theirs[np.argsort(self.tabled[theirs], kind="stable")]
        low = np.searchsorted(self.tabled[theirs], self.tabled[ours], "left")
        counts = np.searchsorted(self.tabled[theirs], self.tabled[ours], "right") - low
        x = np.repeat(ours, counts)
        y = theirs[np.repeat(low - np.cumsum(counts) + counts, counts) + np.arange(len(x))]
        first, second, shares = self._links
        forth, back = ((taxon[a] == one) & (taxon[b] == other) for a, b in ((first, second), (second, first)))
        x, y = np.concatenate((x, first[forth], second[back])), np.concatenate((y, second[forth], first[back]))
        share = np.concatenate((np.ones(counts.sum()), shares[forth], shares[back]))
        order = np.argsort(-share, kind="stable")
        kept = order[np.unique((x * len(taxon) + y)[order], return_index=True)[1]]
        return x[kept], y[kept], share[kept]
