"""Whether a distance can be quoted. benchmarks/verdict.py measures how often `sound` is wrong."""

from typing import NamedTuple

from bihalving.genome import Genome
from bihalving.halving.assessment import is_fragmented
from bihalving.halving.models import MODELS, lower_bound
from bihalving.halving.null import Null, permutation_null
from bihalving.markers.quality import Quality

SOUND = "sound"
NO_RESULT = "doubtful: there is no result"

_LEAST_COVERED = 0.6
_MOST_OUTSIDE = 0.45
_MOST_TRANSPOSONS = 0.01
#: A distance moves much if another filter changes it by this share, and by more than a few steps.
_MOVES, _FEW_STEPS = 0.25, 2
#: Shuffling so many markers in all gives the null's mean well enough.
_SHUFFLED = 100_000


class Verdict(NamedTuple):
    """``text`` is `SOUND`, or ``doubtful:`` and the reasons. The distances span the reasonable filters."""

    text: str
    low: float
    high: float


def judge(genome: Genome, model: str, distance: float, quality: Quality | None, null: Null | None) -> Verdict:
    """Without a ``null``, a small one is drawn. Filters are compared by their bounds, in natural concatenation."""
    natural = lower_bound(genome, model)
    others = (
        variant for variant in (quality.variants if quality else ()) if variant.signed or not MODELS[model].signed
    )
    spread = [distance, *(max(0, distance + lower_bound(variant, model) - natural) for variant in others)]
    low, high = min(spread), max(spread)
    null = null or permutation_null(genome, model, natural, max(1, min(99, _SHUFFLED // genome.n)), seed=1)
    reasons = _of_markers(quality) if quality else []
    if quality and quality.false_strands and MODELS[model].signed:
        reasons.append("the strands contradict the order of the genes")
    if max(distance - low, high - distance) > max(_MOVES * distance, _FEW_STEPS):
        reasons.append(f"the distance moves from {low:g} to {high:g} between reasonable filters")
    if null.p_value > max(0.05, 1.5 / (null.permutations + 1)):
        reasons.append("the marker order shows no sign of a duplication")
    elif natural > 0 and natural >= MODELS[model].saturation * null.mean:
        reasons.append(f"the distance is near saturation, at {natural / null.mean:.0%} of a shuffled genome's")
    if is_fragmented(genome, distance):
        reasons.append(f"the assembly is fragmented, with markers on {len(genome.chromosomes)} sequences")
    return Verdict("doubtful: " + "; ".join(reasons) if reasons else SOUND, low, high)


def _of_markers(quality: Quality) -> list[str]:
    depths = {
        "none": "the genome does not look duplicated",
        "tripled": "the genome looks tripled, not doubled",
        "more": "the genome looks duplicated more than once",
    }
    reasons = [depths[quality.depth]] if quality.depth in depths else []
    if quality.covered < _LEAST_COVERED:
        reasons.append(f"sister regions cover only {quality.covered:.0%} of the genes")
    if quality.outside > _MOST_OUTSIDE:
        reasons.append(f"{quality.outside:.0%} of the pairs lie outside sister regions")
    if quality.haplotypes:
        reasons.append("the copies are nearly identical, and look like two haplotypes")
    if quality.transposons > _MOST_TRANSPOSONS:
        reasons.append(f"{quality.transposons:.0%} of the pairs are of transposon genes")
    if quality.tandem:
        reasons.append("the pairs are tandem duplicates")
    return reasons
