"""Tandem arrays that the ancestor already had become several loci, and later ones stay one."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from bihalving.ancestry.clade import Clade
from bihalving.synteny.neighbourhood import COLUMNS, Ints

#: The genes of one array, in order.
Array = list[int]


def split_arrays(clade: Clade, head: Ints, locus: Ints, reference: int | None) -> tuple[Ints, NDArray[np.bool_]]:
    """Give each gene its locus once the ancestral arrays are split, and tell whether it stands for that locus.

    The further loci of an array get new numbers, after all others. In an array that stays one locus the head stands.
    """
    split, principal = locus.copy(), (head == np.arange(len(head))) & (locus >= 0)
    count = int(locus.max()) + 1
    witnesses = [reference] if reference is not None else clade.outgroups or clade.members
    for number, arrays in _arrays_by_locus(clade, head, locus, witnesses).items():
        if model := _ancestral_array(clade, arrays, witnesses, reference is not None):
            numbers = [number, *range(count, count + len(model) - 1)]
            count += len(model) - 1
            for array in arrays:
                for gene, place, stands in _matched(clade, array, model, _direction(clade, locus, array, model)):
                    split[gene], principal[gene] = numbers[place], stands
    return split, principal


def _arrays_by_locus(clade: Clade, head: Ints, locus: Ints, witnesses: list[int]) -> dict[int, list[Array]]:
    """List all arrays, lone genes included, of the loci at which a witness has more than a lone gene."""
    further = (head != np.arange(len(head))) & (locus >= 0) & np.isin(clade.taxon, witnesses)
    found: dict[int, dict[int, Array]] = defaultdict(lambda: defaultdict(list))
    genes = np.flatnonzero(np.isin(locus, locus[further]))
    for gene, own_locus, own_head in zip(genes.tolist(), locus[genes].tolist(), head[genes].tolist()):
        found[own_locus][own_head].append(gene)
    return {number: list(by_head.values()) for number, by_head in found.items()}


def _ancestral_array(clade: Clade, arrays: Sequence[Array], witnesses: list[int], published: bool) -> Array | None:
    """Choose an array that is as the ancestor's was, if the ancestor had more than one gene here.

    Arrays grow and shrink often, so most witnesses must agree on the size, and someone else must bear them out: a
    member if the witnesses are outgroups, and a second copy if they are members. A published ancestor is simply right.
    """
    seen = [array for array in arrays if clade.taxon[array[0]] in witnesses]
    [(size, votes)] = Counter(map(len, seen)).most_common(1)
    alike = sum(len(array) == size for array in arrays)
    borne_out = published or alike > (votes if clade.outgroups else 1)
    if size > 1 and 2 * votes > len(seen) and borne_out:
        return next(array for array in seen if len(array) == size)
    return None


def _direction(clade: Clade, locus: Ints, array: Array, model: Array) -> int:
    """Give 1 if an array runs as the model does, and -1 if the other way: by the loci around them, else by strand."""
    (left, right), (model_left, model_right) = _flanks(clade, locus, array), _flanks(clade, locus, model)
    vote = len(left & model_left) + len(right & model_right) - len(left & model_right) - len(right & model_left)
    return -1 if (vote or clade.strand[array].sum() * clade.strand[model].sum()) < 0 else 1


def _flanks(clade: Clade, locus: Ints, array: Array) -> tuple[set[int], set[int]]:
    """Gather the loci in the neighbourhood before an array on its sequence, and those after it."""
    start, stop = np.searchsorted(clade.sequence, clade.sequence[array[0]] + np.arange(2))
    before, after = locus[start : array[0]][-COLUMNS:], locus[array[-1] + 1 : stop][:COLUMNS]
    return set(before.tolist()) - {-1}, set(after.tolist()) - {-1}


def _matched(clade: Clade, array: Array, model: Array, way: int) -> Iterator[tuple[int, int, bool]]:
    """Give each gene its place in the model, and tell whether it stands for that place.

    A shorter array has lost genes, and skips the places whose strand contradicts its next gene. A longer one has its
    surplus as tandem copies of the last place.
    """
    place = 0
    for done, gene in enumerate(array[::way]):
        last_possible = len(model) - len(array) + done
        while place < last_possible and clade.strand[model[place]] * clade.strand[gene] * way < 0:
            place += 1
        yield gene, min(place, len(model) - 1), place < len(model)
        place += 1
