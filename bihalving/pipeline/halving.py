"""The job that halves one species under each model, and verifies what it wrote before publishing it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from bihalving.errors import NotApplicable, VerificationError
from bihalving.halving.assessment import Assessment, assess
from bihalving.halving.evidence import OutgroupDistance
from bihalving.halving.models import halve
from bihalving.halving.result import Halving, span
from bihalving.markers.verdict import NO_RESULT, judge
from bihalving.pipeline.outcome import attempt, explain_absence
from bihalving.settings import HalvingSettings, Settings
from bihalving.storage import tsv
from bihalving.storage.ancestor_table import save_ancestor_table
from bihalving.storage.files import atomic_folder, save_text
from bihalving.storage.markers import Pairs, StoredMarkers, load_markers
from bihalving.storage.result import StoredResult, save_result, to_record
from bihalving.storage.scenario_table import save_scenario_table
from bihalving.storage.summary import Summary, save_summary
from bihalving.storage.summary_table import SummaryRow
from bihalving.tables import ancestor, scenario
from bihalving.tables.marker_text import ENDINGS, marker_text
from bihalving.tables.summary import marker_columns, result_columns, scale_columns
from bihalving.verification.folders import verify_folder


def run(marker_folder: Path, settings: Settings, outputs: Mapping[str, Path], log: Path) -> None:
    """Write one folder per model."""
    markers = load_markers(marker_folder)
    lines: list[str] = []
    for model, output in outputs.items():
        with atomic_folder(output) as partial:
            summary = _one_model(markers, model, HalvingSettings.pick(settings), partial)
            save_summary(partial, summary)
            outcome, row = summary.account, summary.row
            if outcome["status"] != "ok":
                explain_absence(partial, outcome["status"])
            else:
                try:
                    verify_folder(partial)
                except VerificationError as error:
                    raise VerificationError(
                        f"the {model} result of {outcome['name']} is wrong, and was discarded: {error}. "
                        "This is a fault in bihalving; please report it."
                    ) from None
        said = (
            [f"distance {span(row['lower_bound'], row['distance'])}, verified; {row['verdict']}"]
            if outcome["status"] == "ok"
            else [outcome["status"]]
        )
        lines += (f"{model}: {text}\n" for text in said + outcome["info"] + outcome["warnings"])
    save_text(log, "".join(lines))


def _one_model(stored: StoredMarkers, model: str, settings: HalvingSettings, folder: Path) -> Summary:
    name, used = stored.account["name"], stored.settings | settings.plain()
    row: SummaryRow = {"species": name, "model": model, "verdict": NO_RESULT}
    distances: list[OutgroupDistance] = []
    with attempt(name, {**stored.account, "info": []}) as (outcome, notes):
        if markers := stored.markers:
            row.update(marker_columns(markers))
            try:
                result = halve(
                    markers.genome,
                    model,
                    outgroups=markers.outgroups,
                    algorithm=settings.algorithm,
                    concatenation=markers.by_name(settings.concatenation),
                    seed=settings.seed,
                )
            except NotApplicable as error:
                outcome["status"] = f"not applicable: {error}"
            else:
                quality = markers.quality
                genes, paired = (quality.gene_scale, quality.paired) if quality else (None, 1)
                assessment = assess(result, settings, notes, genes, paired)
                row.update(result_columns(result, assessment) | scale_columns(result, markers))
                verdict = judge(result.genome, model, result.distance, quality, assessment.null)
                row.update({"verdict": verdict.text, "distance_low": verdict.low, "distance_high": verdict.high})
                distances = assessment.outgroups
                record: StoredResult = {
                    **to_record(result),
                    "unit": markers.unit,
                    "settings": used,
                    "inputs": outcome["inputs"],
                }
                _write(result, assessment, markers.pairs, record, folder)
    row.update({"status": " ".join(outcome["status"].split()), "warnings": " ".join(outcome["warnings"])})
    return Summary(outcome, row, used, distances)


def _write(result: Halving, assessment: Assessment, pairs: Pairs, record: StoredResult, folder: Path) -> None:
    save_result(folder, record)
    save_ancestor_table(folder, ancestor.rows(result, pairs, assessment.support))
    save_scenario_table(folder, result.model, scenario.rows(record, pairs))
    for dialect in ENDINGS:
        save_text(folder / f"ancestor.{dialect}", marker_text([result.ancestor], dialect))
    if assessment.alternatives:
        named = (replace(genome, name=f"alternative_{i}") for i, genome in enumerate(assessment.alternatives, 1))
        save_text(folder / "alternatives.grimm", marker_text(named))
    if assessment.outgroups:
        tsv.write(folder / "outgroups.tsv", OutgroupDistance._fields, (d._asdict() for d in assessment.outgroups))
