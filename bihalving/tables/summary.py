"""summary.tsv: one row per species and model."""

import math
from collections import Counter
from collections.abc import Sequence

from bihalving.halving.assessment import Assessment, is_concatenated, on_both_strands
from bihalving.halving.bi.concatenation import as_list
from bihalving.halving.estimate import Estimate
from bihalving.halving.models import MODELS, lower_bound
from bihalving.halving.result import DoubleCutAndJoin, Halving
from bihalving.storage.markers import Markers
from bihalving.storage.shared_ancestor import MemberRow
from bihalving.storage.summary_table import (
    EVENT_COLUMNS,
    EVIDENCE_COLUMNS,
    FATE_COLUMNS,
    SummaryRow,
    by_species,
    count_columns,
    is_quotable,
    to_quote,
)


def large_number(count: int) -> str:
    """In full up to a million, and beyond that rounded down to two digits.

    >>> large_number(42), large_number(1999 * 10**5000)
    ('42', '1.9e+5003')
    """
    if count <= 10**6:
        return str(count)
    exponent = int(math.log10(count)) - 2
    digits = str(count // 10**exponent)
    return f"{digits[0]}.{digits[1]}e+{exponent + len(digits) - 1}"


def marker_columns(markers: Markers) -> SummaryRow:
    """What the markers stage contributes, under every model."""
    row: SummaryRow = {}
    if quality := markers.quality:
        row = {
            "covered": round(quality.covered, 3),
            "outside": round(quality.outside, 3),
            "depth": quality.depth,
            "layer": quality.layer,
            "layers": len(quality.layers) or None,
        }
    return {
        **row,
        "chromosomes": len(markers.genome.chromosomes),
        "markers": len(markers.pairs),
        "opposed": on_both_strands(markers.genome),
        "pairs_input": sum(markers.fates.values()),
        **count_columns(markers.fates, FATE_COLUMNS),
    }


def scale_columns(result: Halving, markers: Markers) -> SummaryRow:
    """The scale of a result's own distance, and the distances at the scales of genes and of large blocks."""
    if not (quality := markers.quality):
        return {"scale": "markers"}
    row: SummaryRow = {"scale": markers.unit}
    genes, large = quality.gene_scale, quality.large_blocks
    row["distance_genes"] = lower_bound(genes, result.model) if genes else result.distance
    # The blocks of a concatenation would need a search of their own.
    if large and not is_concatenated(result.genome, result.model):
        row["distance_large_blocks"] = lower_bound(large.genome, result.model)
        row["large_blocks"], row["in_large_blocks"] = large.genome.n, round(large.share, 3)
    return row


def result_columns(result: Halving, assessment: Assessment) -> SummaryRow:
    """What one model contributes."""
    evidence = Counter(support.evidence for chromosome in assessment.support for support in chromosome)
    adjacencies = evidence.total()
    row: SummaryRow = {
        "distance": result.distance,
        "distance_per_marker": round(result.distance / result.genome.n, 4),
        "concatenated": False,
        "ancestor_chromosomes": len(result.ancestor.chromosomes),
        "ancestor_distance": result.ancestor_distance,
        "outgroups": sum(outgroup.signed or not result.ancestor.signed for outgroup in result.outgroups),
        "supported": round(1 - evidence["free choice"] / adjacencies, 4) if adjacencies else None,
        **count_columns(evidence, EVIDENCE_COLUMNS),
        "lower_bound": result.lower_bound,
        "circles_opened": len(result.opened),
    }
    if optima := assessment.optima:
        row["optimal_ancestors"] = large_number(optima.count)
        row["optimal_ancestors_bound"] = "exact" if optima.exact else "at least"
    if likely := assessment.estimate:
        row["estimate"], row["estimate_low"], row["estimate_high"] = likely
    if MODELS[result.model].steps:
        # A transposition or block interchange takes two DCJs, and counts once.
        steps = (s for s in result.scenario if not isinstance(s, DoubleCutAndJoin) or s.kind in (s.event, "excision"))
        events = Counter(step.event for step in steps)
        row.update(count_columns(events, EVENT_COLUMNS))
    if null := assessment.null:
        row.update({"null_mean": round(null.mean, 1), "null_low": null.low, "null_high": null.high})
        row.update({"p_value": float(f"{null.p_value:.3g}"), "saturated": assessment.saturated})
    if joining := assessment.joining:
        row.update({"concatenated": joining.method, "concatenation": " ".join(as_list(result.concatenation))})
        if joining.spread:
            row["concatenation_min"], row["concatenation_median"], row["concatenation_max"] = joining.spread
    return row


def completed(rows: Sequence[SummaryRow], members: Sequence[MemberRow]) -> list[SummaryRow]:
    """The rows with what no single one can know: which to quote, and the bound that the shared ancestor gives."""
    bounds = {member["species"]: member["halving_distance"] for member in members if "halving_distance" in member}
    table = [_bounded(row, bounds.get(row["species"])) for row in rows]
    for own in by_species(table).values():
        if is_quotable(best := to_quote(own)):
            best["quote"] = True
    return table


def _bounded(row: SummaryRow, on_all_genes: int | None) -> SummaryRow:
    """A copy of a row whose estimate respects the ``dcj`` distance on all genes, if its own steps are such joins."""
    row, model = row.copy(), MODELS[row["model"]]
    if on_all_genes is None or row["status"] != "ok" or model.steps != "joins" or model.joiner:
        return row
    row["distance_all_genes"] = on_all_genes
    if "estimate_low" in row:
        likely = Estimate(row.get("estimate"), row["estimate_low"], row.get("estimate_high"))
        row["estimate"], row["estimate_low"], row["estimate_high"] = likely.at_least(on_all_genes)
    return row
