"""Ids that are coordinates, as ``bedtools getfasta`` and ``samtools faidx`` name the sequences that they cut out."""

import re
from collections.abc import Sequence

from bihalving.reading.genes import Gene

_PLACE = re.compile(r"(?:.*::)?(.+):(\d{1,12})(?:-|\.\.)(\d{1,12})(?:\([-+.]?\)|:[-+]|/rc)?")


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
        for sequence in {gene.chromosome, gene.sequence.accession} - {""}:
            at.setdefault((sequence, gene.start, gene.end), []).append(index)
    best: dict[str, int] = {}
    for shift in (0, 1):
        found = {place[0]: at.get((place[1], int(place[2]) + shift, int(place[3])), []) for place in places}
        best = max(best, {name: there[0] for name, there in found.items() if len(there) == 1}, key=len)
    return best if 2 * len(best) > len(places) else {}
