"""Ids that are coordinates, as ``bedtools getfasta`` and ``samtools faidx`` name the sequences that they cut out."""

import re
from collections.abc import Sequence

from bihalving.reading.genes import Gene

_PLACE = re.compile(r"(?:.*::)?(.+):(\d{1,12})(?:-|\.\.)(\d{1,12})(?:\([-+.]?\)|:[-+]|/rc)?")


def is_place(name: str) -> bool:
    """Whether an id is written as ``chr1:150-510``, perhaps with a strand."""
    return _PLACE.fullmatch(name) is not None


def genes_at(names: Sequence[str], genes: Sequence[Gene]) -> dict[str, int]:
    """The index of the one gene that has exactly each id's coordinates.

    One file counts all its starts from 0 or all from 1. Another genome has a gene at the same place now and then, so
    nothing is matched unless most of the places are genes.

    >>> genes_at(["c:0-90(+)", "c:100-190(-)", "c:5-9"], [Gene("a", "c", 1, 90, 1), Gene("b", "c", 101, 190, -1)])
    {'c:0-90(+)': 0, 'c:100-190(-)': 1}
    """
    places = [place for name in names if ":" in name and (place := _PLACE.fullmatch(name))]
    if not places:
        return {}
    at: dict[tuple[str, int, int], list[int]] = {}
    for index, gene in enumerate(genes):
        at.setdefault((gene.chromosome, gene.start, gene.end), []).append(index)
    readings = (
        {p[0]: found[0] for p in places if len(found := at.get((p[1], int(p[2]) + shift, int(p[3])), ())) == 1}
        for shift in (0, 1)
    )
    best = max(readings, key=len)
    return best if 2 * len(best) > len(places) else {}
