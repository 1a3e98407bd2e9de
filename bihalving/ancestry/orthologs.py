"""Which genes descend from one gene of the ancestor. They make a *cluster*.

A family does not say so: it may hold older paralogs, and if each genome has lost some of them, it looks like one locus.
So genes are joined two by two on what their neighbours say, the best claim first, as long as no genome gets more genes
in a cluster than it has copies.
"""

from collections.abc import Iterator
from math import isqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bihalving.ancestry.clade import Clade
from bihalving.ancestry.families import Families, per_genome
from bihalving.halving.pieces import find
from bihalving.synteny.neighbourhood import Floats, Ints
from bihalving.synteny.orthology import SURE, merit_of

#: Each genome is compared with so many outgroups and so many members, so that time grows as the genomes do, and not
#: as their pairs. With three, a gene that one genome has lost or moved is still tied through the others.
_PARTNERS = 3
#: A member's own pair ranks as this much support, which is that of a neighbourhood with half its genes in place.
_PAIR_SUPPORT = 20.0


class _Claims(NamedTuple):
    """Homologs that may be orthologs. Only a ``sure`` claim may give a cluster a further gene of one genome."""

    first: Ints
    second: Ints
    merit: Floats
    sure: NDArray[np.bool_]


def clusters(clade: Clade, families: Families) -> Ints:
    """Give each head of an array the first gene of its cluster."""
    overfull = _overfull(clade, families)
    if not len(overfull):
        return families.group
    claims = [_of_pairs(families.pairs), *(_of_plot(clade, families, *pair) for pair in compared(clade, families))]
    cluster = _joined(clade, _Claims(*map(np.concatenate, zip(*claims))))
    return _with_whole_families(families.group, cluster, overfull)


def _overfull(clade: Clade, families: Families) -> Ints:
    """Find the groups of homologs in which some genome has more arrays than it has copies."""
    heads = families.related
    copies = np.array([taxon.copies for taxon in clade.taxa])[clade.taxon[heads]]
    return np.unique(families.group[heads[per_genome(clade, families.group, heads) > copies]])


def compared(clade: Clade, families: Families) -> list[tuple[int, int]]:
    """Choose the dot plots: each genome with a few members and a few outgroups, and with any that links tie it to.

    The partners are dealt round, so that all genomes take part about as often.
    """
    pairs = families.linked_taxa()
    for taxon in range(len(clade.taxa)):
        for kind in (clade.members, clade.outgroups):
            start = kind.index(taxon) + 1 if taxon in kind else taxon
            partners = {kind[(start + step) % len(kind)] for step in range(_PARTNERS) if kind} - {taxon}
            pairs.update((min(taxon, other), max(taxon, other)) for other in partners)
    return sorted(pairs)


def _of_pairs(pairs: Ints) -> _Claims:
    """A member's own pairs have passed its markers' tests, and are sure."""
    count = len(pairs)
    return _Claims(
        pairs[:, 0], pairs[:, 1], merit_of(np.full(count, _PAIR_SUPPORT), np.ones(count)), np.ones(count, bool)
    )


def _of_plot(clade: Clade, families: Families, one: int, other: int) -> _Claims:
    """Take the homologs in a conserved neighbourhood and, with no merit, those that have only each other as their best.

    The second kind are the genes that have moved.
    """
    plot = families.plot(one, other)
    best = plot.share == 1
    only_x, only_y = (np.bincount(genes, best)[genes] == 1 for genes in (plot.x, plot.y))
    kept = (plot.merits > 0) | (best & only_x & only_y)
    first, second = plot.x[kept] + clade.starts[one], plot.y[kept] + clade.starts[other]
    return _Claims(first, second, plot.merits[kept], plot.supports[kept] >= SURE)


def _joined(clade: Clade, claims: _Claims) -> Ints:
    """Follow the claims from the best down, and give each gene the first of its cluster.

    One close neighbour may be chance, or what an older duplication left. That is enough to fill a genome's empty
    place in a cluster, but not to call two of its genes copies, which would tie two stretches of the ancestor together.
    """
    copies = [taxon.copies for taxon in clade.taxa]
    leader = list(range(len(clade.genes)))
    # For each cluster, the taxon of each of its genes.
    held: list[tuple[int, ...]] = [(taxon,) for taxon in clade.taxon.tolist()]
    for first, second, sure in _best_first(claims):
        first, second = find(leader, first), find(leader, second)
        if first != second:
            both, in_both = held[first] + held[second], set(held[first]).intersection(held[second])
            if all(sure and both.count(taxon) <= copies[taxon] for taxon in in_both):
                first, second = sorted((first, second))
                leader[second], held[first], held[second] = first, both, ()
    return np.array([find(leader, gene) for gene in range(len(leader))])


def _best_first(claims: _Claims) -> Iterator[tuple[int, int, bool]]:
    """Give the claims by falling merit, a part at a time, since millions of them would fill the memory as lists."""
    order = np.argsort(-claims.merit, kind="stable")
    for part in np.array_split(order, isqrt(len(order)) + 1):
        yield from zip(claims.first[part].tolist(), claims.second[part].tolist(), claims.sure[part].tolist())


def _with_whole_families(group: Ints, cluster: Ints, overfull: Ints) -> Ints:
    """Join again the families that would fit into one locus, if the homology seems to hold few paralogs.

    Such a family was torn because a gene has moved, or because it hides two paralogs. Paralogs show more often than
    they hide: they give some genome more genes than it has copies. So where fewer families are overfull than torn, as
    in curated or filtered tables, most of the torn ones are one locus.
    """
    torn = np.setdiff1d(group[cluster != group], overfull)
    return np.where(np.isin(group, torn), group, cluster) if len(overfull) < len(torn) else cluster
