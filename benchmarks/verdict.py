"""How often the verdict is wrong: `sound` for a distance that is off, or `doubtful` for one that is not.

Name the parts to run, of ``simulated``, ``plants``, ``real`` and ``spoilt``. The last two need the real data.
"""

import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from benchmarks import verdict_cases
from benchmarks.measuring import heading, row
from benchmarks.verdict_cases import Case
from bihalving import halving_distance
from bihalving.markers import scales
from bihalving.markers.blocks import Marker, block_markers, gene_markers
from bihalving.markers.ledger import Entry
from bihalving.markers.marker_set import MarkerSet, assemble
from bihalving.markers.verdict import NO_RESULT, SOUND, judge
from bihalving.reading.pairs import Pair
from bihalving.settings import MarkerSettings

#: A distance is off if it differs from the reference by this share of it, and by more than `_FEW_STEPS`.
_OFF, _FEW_STEPS = 0.25, 2
PARTS: dict[str, Callable[[Path], Iterable[Case]]] = {
    "simulated": verdict_cases.simulated,
    "plants": verdict_cases.like_plants,
    "real": verdict_cases.real,
    "spoilt": verdict_cases.spoilt,
}


class Distances(NamedTuple):
    """Under ``dcj``: the one to quote, and the one on large blocks."""

    quoted: float
    large: float


class Outcome(NamedTuple):
    """What came of a case. ``true`` is None for a genome that is not doubled, whose every distance is off."""

    case: Case
    found: Distances
    true: Distances | None
    verdict: str

    @property
    def is_off(self) -> bool:
        """Whether the distance to quote would mislead."""
        return self.true is None or _differs(self.found.quoted, self.true.quoted)


def _differs(found: float, true: float) -> bool:
    return abs(found - true) > max(_OFF * true, _FEW_STEPS)


def _distance(markers: Sequence[Marker], like: MarkerSet) -> float:
    return halving_distance(assemble("reference", markers, like.order, []).genome, "dcj") if markers else 0


def _reference(case: Case, unit: str) -> Distances | None:
    """The distances of the true pairs as they stand, with no filter, at the scale of the result."""
    if not case.truth:
        return None
    source, pairs = case.truth
    genes = source.order.genes
    if unit == "blocks":  # The result had no strands, and without them a lone pair is no block.
        genes = [replace(gene, strand=0) for gene in genes]
    index = {gene.id: number for number, gene in enumerate(genes)}
    entries = [Entry(Pair(0, a, b), index[a], index[b]) for a, b in pairs]
    large = scales.large_blocks(entries, genes)
    own = block_markers(entries, genes, MarkerSettings.block_gap) if unit == "blocks" else gene_markers(entries, genes)
    return Distances(_distance(own, source), _distance(large, source))


def outcome(case: Case) -> Outcome:
    """Judge a case as a run does. A genome that is refused counts as doubtful."""
    if not (found := case.found) or not found.quality or not found.genome.signed:
        return Outcome(case, Distances(0, 0), None, NO_RESULT)
    distance, large = halving_distance(found.genome, "dcj"), found.quality.large_blocks
    distances = Distances(distance, halving_distance(large.genome, "dcj") if large else 0)
    verdict = judge(found.genome, "dcj", distance, found.quality, None)
    return Outcome(case, distances, _reference(case, found.unit), verdict.text)


def _print_rates(outcomes: Iterable[Outcome]) -> None:
    kinds = defaultdict(list)
    for own in outcomes:
        kinds[own.case.kind].append(own)
    kinds["all"] = [own for group in kinds.values() for own in group]
    heading("input", "genomes", "off, yet `sound`", "right, yet `doubtful`", "off on large blocks")
    for kind, group in kinds.items():
        off, right = ([own.verdict == SOUND for own in group if own.is_off == wanted] for wanted in (True, False))
        large = [_differs(own.found.large, own.true.large) for own in group if own.true]
        counts = ((sum(off), len(off)), (right.count(False), len(right)), (sum(large), len(large)))
        row([kind, len(group), *(f"{wrong} of {total}" if total else "" for wrong, total in counts)])


def _print_genomes(outcomes: Iterable[Outcome]) -> None:
    heading("genome", "to quote", "reference", "on genes", "on large blocks", "verdict")
    for own in outcomes:
        found = own.case.found
        genes = found and found.quality and found.quality.gene_scale
        on_genes = halving_distance(genes, "dcj") if genes else own.found.quoted
        reference = own.true.quoted if own.true else "not doubled" if own.case.is_known else ""
        quoted = f"{own.found.quoted} on {found.unit}" if found else ""
        row([own.case.name, quoted, reference, on_genes, own.found.large, own.verdict])


def main(parts: Sequence[str]) -> None:
    """Print each part's error rates, and every real genome."""
    for part in parts or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            outcomes = list(map(outcome, PARTS[part](Path(scratch))))
        if part == "real":
            _print_genomes(outcomes)
        _print_rates(own for own in outcomes if own.case.is_known)


if __name__ == "__main__":
    main(sys.argv[1:])
