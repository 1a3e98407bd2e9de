"""Tandem arrays that the ancestor already had become several loci, and later ones stay one."""

from collections import Counter, defaultdict

import numpy as np
from numpy.typing import NDArray

from bihalving.ancestry.clade import Clade
from bihalving.synteny.neighbourhood import Ints

_FLANK = 4


def split_arrays(clade: Clade, head: Ints, locus: Ints, principal: NDArray[np.bool_], reference: int | None) -> int:
    """Renumber ``locus`` and mark ``principal`` in place, and return the number of loci.

    An array is ancestral if most outgroups have it at one size, and so does a member; without outgroups, if both
    copies of most members do. Arrays are then matched gene by gene, in the direction that their neighbours give.
    """
    count = int(locus.max()) + 1
    size = np.bincount(head, minlength=len(head))
    heads = np.flatnonzero(principal)
    asked = clade.outgroups if reference is None else [reference]
    witness = np.isin(clade.taxon[heads], asked or clade.members)
    longer = np.bincount(locus[heads[witness]], size[heads[witness]] > 1, count)
    likely = (2 * longer > np.bincount(locus[heads[witness]], minlength=count)) & (longer >= (1 if asked else 2))
    arrays: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for gene in np.flatnonzero((locus >= 0) & likely[locus]).tolist():
        arrays[int(locus[gene])][int(head[gene])].append(gene)
    before = locus.copy()
    for number, by_head in arrays.items():
        own = list(by_head.values())
        witnesses = [genes for genes in own if clade.taxon[genes[0]] in (asked or clade.members)]
        [(usual, votes)] = Counter(map(len, witnesses)).most_common(1)
        alike = sum(len(genes) == usual for genes in own)
        if usual < 2 or 2 * votes <= len(witnesses) or (reference is None and alike <= (votes if asked else 1)):
            continue
        model = next(genes for genes in witnesses if len(genes) == usual)
        numbers = [number, *range(count, count + usual - 1)]
        count += usual - 1
        for genes in own:
            way = _direction(clade, before, genes, model)
            free = list(zip(numbers, clade.strand[model].tolist()))
            for left, gene in zip(range(len(genes), 0, -1), genes[::way]):
                while len(free) > left and free[0][1] * clade.strand[gene] * way < 0:
                    free.pop(0)
                principal[gene] = bool(free)
                locus[gene] = free.pop(0)[0] if free else numbers[-1]
    return count


def _direction(clade: Clade, locus: Ints, genes: list[int], model: list[int]) -> int:
    """1 if an array runs as the model does, and -1 if the other way: by the loci around them, or else by strand."""

    def flanks(array: list[int]) -> tuple[set[int], set[int]]:
        sides = locus[max(0, array[0] - _FLANK) : array[0]], locus[array[-1] + 1 : array[-1] + 1 + _FLANK]
        return set(sides[0].tolist()) - {-1}, set(sides[1].tolist()) - {-1}

    (left, right), (model_left, model_right) = flanks(genes), flanks(model)
    vote = len(left & model_left) + len(right & model_right) - len(left & model_right) - len(right & model_left)
    return -1 if (vote or clade.strand[genes].sum() * clade.strand[model].sum()) < 0 else 1
