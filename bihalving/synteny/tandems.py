"""A tandem array is homologous genes that lie close together. It is named after its first gene, its *head*."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bihalving.reading.choosing import tandem_reach
from bihalving.reading.genes import Gene
from bihalving.synteny.neighbourhood import Ints, components


class Membership(NamedTuple):
    """Groups of homologous genes, with one entry for each gene of each group. A gene may be in several."""

    gene: Ints
    group: Ints

    @classmethod
    def around(cls, first: Ints, second: Ints) -> "Membership":
        """Make one group of each gene and all its partners, numbered as that gene."""
        return cls(np.concatenate((first, second, first, second)), np.concatenate((second, first, first, second)))

    @classmethod
    def joined(cls, parts: Iterable["Membership"]) -> "Membership":
        """Put several together. Groups of one number become one."""
        none = np.zeros(0, np.int64)
        return cls(*map(np.concatenate, zip((none, none), *parts)))

    def consecutive(self) -> tuple[Ints, Ints]:
        """Pair each gene with the next one of its group, which is enough to connect the group."""
        order = np.lexsort((self.gene, self.group))
        group, gene = self.group[order], self.gene[order]
        same = group[1:] == group[:-1]
        return gene[:-1][same], gene[1:][same]


def reach_of(tandem_distance: int | str, genes: int) -> int:
    """Say how many genes apart two homologs of one array may lie: as the setting has it, or by the genome's size."""
    return tandem_reach(genes) if isinstance(tandem_distance, str) else tandem_distance


def array_heads(sequence: Ints, reach: Ints | int, *homologs: Membership) -> Ints:
    """Give each gene the head of its array, which is the gene itself if it stands alone.

    Two genes of one group are in one array if at most ``reach`` steps along their sequence lead from one to the
    other. The reach may differ from gene to gene.

    >>> array_heads(np.zeros(6, int), 2, Membership(np.array([0, 2, 5]), np.array([7, 7, 7]))).tolist()
    [0, 1, 0, 3, 4, 5]
    """
    earlier, later = map(np.concatenate, zip(*(groups.consecutive() for groups in homologs)))
    near = later - earlier <= np.broadcast_to(reach, len(sequence))[earlier]
    near &= (sequence[earlier] == sequence[later]) & (earlier != later)
    return components(len(sequence), earlier[near], later[near])


def is_one_array(genes: Sequence[Gene], homologs: Sequence[int]) -> bool:
    """Tell whether `array_heads`, at the usual reach, would give these sorted homologs one head."""
    reach = tandem_reach(len(genes))
    return all(b - a <= reach and genes[a].chromosome == genes[b].chromosome for a, b in pairwise(homologs))
