"""The ancestor's loci, and the genes that descend from each.

A family that fits into one locus is one. The others hold older or later paralogs, and are split: their genes are
joined two by two, best neighbourhood first, as long as no genome gets more copies than it can have.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from bihalving.ancestry.arrays import split_arrays
from bihalving.ancestry.clade import Clade, Homology
from bihalving.ancestry.families import Families
from bihalving.halving.pieces import find
from bihalving.synteny.neighbourhood import Floats, Ints, support
from bihalving.synteny.orthology import SYNTENIC

#: Why a member's gene has no locus.
REASONS = {
    "excluded": "lies on an excluded sequence",
    "no_homolog": "has no homolog in the data",
    "large_family": "is in a family too large to split",
    "no_ortholog": "has homologs in an outgroup, but its neighbours tie it to none that is free",
    "only_in_members": "is in no outgroup and not in both copies, so it may be younger than the duplication",
}
#: Each genome is compared with so many outgroups, and so many members. More would add time and nothing else.
_PARTNERS = 3
#: Among edges by neighbourhood, a member's own pair ranks as this much support.
_PAIR_SUPPORT = 20.0
#: Bits for each taxon in a locus' packed count of genes.
_COUNT_BITS = 4


@dataclass
class Loci:
    """Arrays over the clade's genes."""

    count: int
    #: From 0, or -1 for none.
    locus: Ints
    #: Whether a gene stands for its locus in its place, and is no further copy in a tandem array.
    principal: NDArray[np.bool_]
    #: For a gene without a locus, an index into `REASONS`.
    reason: Ints


def find_loci(clade: Clade, homology: Homology, reference: int | None = None) -> Loci:
    """With a ``reference``, the loci are that taxon's genes, whether or not anything descends from them."""
    families = Families(clade, homology)
    capacity = np.array([taxon.copies for taxon in clade.taxa])
    heads = families.related
    keys, sizes = np.unique(families.group[heads] * len(capacity) + clade.taxon[heads], return_counts=True)
    mixed = np.isin(families.group, keys[sizes > capacity[keys % len(capacity)]] // len(capacity))
    cluster = np.where(mixed, _split(clade, families, mixed), families.group)[families.head]

    count = len(cluster)
    in_member = capacity[clade.taxon] > 1
    held_outside = np.bincount(cluster[~in_member], minlength=count) > 0
    holders = np.bincount(
        np.unique(cluster[in_member] * len(capacity) + clade.taxon[in_member]) // len(capacity), minlength=count
    )
    ancestral = held_outside & (holders > 0) if clade.outgroups else holders > 1
    paired = cluster[families.pairs]
    ancestral[paired[paired[:, 0] == paired[:, 1], 0]] = True
    if reference is not None:
        ancestral = np.bincount(cluster[clade.span(reference)], minlength=count) > 0
    locus = np.where(ancestral[cluster], np.cumsum(ancestral)[cluster] - 1, -1)
    principal = (families.head == np.arange(count)) & (locus >= 0)

    group = families.group[families.head]
    conditions = [
        clade.excluded,
        np.isin(families.head, families.crowded),
        ~np.isin(families.head, families.related),
        np.isin(group, group[~in_member]),
    ]
    order = [list(REASONS).index(name) for name in ("excluded", "large_family", "no_homolog", "no_ortholog")]
    reason = np.select(conditions, order, list(REASONS).index("only_in_members"))
    total = split_arrays(clade, families.head, locus, principal, reference)
    return Loci(total, locus, principal, reason)


def _compared(clade: Clade, families: Families) -> list[tuple[int, int]]:
    """Each genome with the next few members and outgroups, and with any that the user linked it with."""
    pairs = set(families.linked_taxa())
    for index in range(len(clade.taxa)):
        for kind in (clade.members, clade.outgroups):
            others = sorted(set(kind) - {index}, key=lambda other: (other - index) % len(clade.taxa))
            start = index % max(1, len(others)) if index not in kind else 0
            pairs.update((min(index, o), max(index, o)) for o in (others[start:] + others[:start])[:_PARTNERS])
    return sorted(pairs & set(combinations(range(len(clade.taxa)), 2)))


def _edges(clade: Clade, families: Families, mixed: NDArray[np.bool_]) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Homologs in a conserved neighbourhood, by their support; and below them those that have only each other."""
    own = families.pairs[mixed[families.pairs[:, 0]]]
    yield own[:, 0], own[:, 1], np.full(len(own), _PAIR_SUPPORT)
    rank = clade.ranks(families.related)
    for one, other in _compared(clade, families) if mixed.any() else ():
        x, y, share = families.points(one, other)
        asked = mixed[x]
        if asked.any():
            density = len(x) / (len(np.unique(x)) * len(np.unique(y)))
            supports = support((rank[x[asked]], rank[y[asked]]), (rank[x], rank[y]), density)
            x, y, share = x[asked], y[asked], share[asked]
            only = [np.bincount(side[share == 1], minlength=len(rank))[side] == 1 for side in (x, y)]
            merit = np.where(supports >= SYNTENIC, supports * share**2, (share == 1) & only[0] & only[1])
            yield x[merit > 0], y[merit > 0], merit[merit > 0]


def _split(clade: Clade, families: Families, mixed: NDArray[np.bool_]) -> Ints:
    """The first gene of each gene's cluster."""
    first, second, merit = map(np.concatenate, zip(*_edges(clade, families, mixed)))
    order = np.argsort(-merit, kind="stable")
    leader = list(range(len(clade.genes)))
    # A cluster's count of genes for each taxon, packed into one integer. Adding `room` sets the top bit of a count
    # exactly when it exceeds the taxon's copies.
    units = [1 << (_COUNT_BITS * index) for index in range(len(clade.taxa))]
    top = sum(units) << (_COUNT_BITS - 1)
    room = top - sum(unit * (taxon.copies + 1) for unit, taxon in zip(units, clade.taxa))
    counts = [units[taxon] for taxon in clade.taxon.tolist()]
    for a, b in zip(first[order].tolist(), second[order].tolist()):
        a, b = find(leader, a), find(leader, b)
        if a != b and not (counts[a] + counts[b] + room) & top:
            leader[max(a, b)] = min(a, b)
            counts[min(a, b)] = counts[a] + counts[b]
    cluster = np.array(leader)
    while (cluster[cluster] != cluster).any():
        cluster = cluster[cluster]
    return cluster
