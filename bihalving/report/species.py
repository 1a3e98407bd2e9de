"""One species' share of the page: packed, so that the browser unpacks only the species on view."""

from collections.abc import Sequence
from pathlib import Path

from bihalving.halving.models import MODELS
from bihalving.markers.fates import FATES
from bihalving.report.answer import answer, details
from bihalving.report.packing import pack
from bihalving.storage.account import account
from bihalving.storage.ancestor_table import load_ancestor_table
from bihalving.storage.chromosomes import ChromosomeRecord
from bihalving.storage.markers import load_markers
from bihalving.storage.result import Result, load_result
from bihalving.storage.scenario_table import load_scenario_table
from bihalving.storage.summary import load_summary
from bihalving.storage.summary_table import EVENT_COLUMNS, SummaryRow, counts_in, to_quote


def packed(folder: Path, summary: Sequence[SummaryRow]) -> str:
    """From the species' rows of summary.tsv. The gene search uses the ancestor of the one to quote."""
    quoted = to_quote(summary)
    stored = load_markers(folder / "markers")
    genes, fates = (stored.markers.genome.genes, stored.markers.fates) if stored.markers else ([], {})
    number = {gene: p for p, gene in enumerate(genes, 1)}
    content: dict[str, object] = {
        "name": folder.name,
        "quoted": quoted["model"],
        "answer": answer(quoted)._asdict(),
        "account": account(stored.account),
        "fates": [[fate, count, FATES[fate]] for fate, count in fates.items() if count],
        "genes": genes,
        "figures": {path.stem: path.read_text("utf-8") for path in sorted((folder / "figures").glob("*.svg"))},
        "models": {row["model"]: _model(folder / row["model"], row, number) for row in summary},
    }
    if quoted["status"] == "ok":
        table = load_ancestor_table(folder / quoted["model"])
        rows = [(row["chromosome"], row["gene_1"], row["gene_2"], row["next_evidence"]) for row in table]
        content["ancestor"] = {"model": quoted["model"], "rows": rows}
    return pack(content)


def _model(folder: Path, row: SummaryRow, number: dict[str, int]) -> dict[str, object]:
    summary = load_summary(folder)
    shown: dict[str, object] = {
        "row": summary.row,
        "details": details(row),
        "info": summary.account["info"],
        "warnings": summary.account["warnings"],
        "outgroups": [distance._asdict() for distance in summary.outgroups],
    }
    if summary.account["status"] == "ok" and MODELS[summary.row["model"]].steps:
        descriptions = [step["description"] for step in load_scenario_table(folder)]
        shown["kinds"] = [kind for kind in counts_in(summary.row, EVENT_COLUMNS).items() if kind[1]]
        shown["scenario"] = _scenario(load_result(folder), number) | {"descriptions": descriptions}
    return shown


def _scenario(record: Result, number: dict[str, int]) -> dict[str, object]:
    """The start, the goal and the steps, never the states between. Gene g has tail 2g and head 2g + 1."""

    model = MODELS[record["model"]]

    def signed(chromosome: ChromosomeRecord, genes: list[str]) -> list[int]:
        reverse = (marker[0] == "-" and model.signed for marker in chromosome["markers"])
        return [-number[gene] if minus else number[gene] for gene, minus in zip(genes, reverse)]

    def end(text: str | None) -> int:
        return 2 * number[text[:-5]] + text.endswith("head") if text else 0

    today = {c["name"]: signed(c, c["genes"]) for c in record["input"]}
    scenario: dict[str, object] = {
        "ancestor": [
            {"name": c["name"], "copies": [signed(c, c["genes_1"]), signed(c, c["genes_2"])]}
            for c in record["ancestor"]
        ]
    }
    parts = ((today[part["chromosome"]], part["reversed"]) for part in record["concatenation"])
    joined = [gene for own, flipped in parts for gene in ([-g for g in own[::-1]] if flipped else own)]
    if model.steps == "interchanges":
        cuts = [step["cuts"] for step in record["scenario"] if "cuts" in step]
        return scenario | {"sequence": list(map(abs, joined)), "steps": cuts}
    joins = (step for step in record["scenario"] if "cut" in step)
    steps = [[[list(map(end, pair)) for pair in side] for side in (step["cut"], step["join"])] for step in joins]
    chromosomes = [{"name": c["name"], "circular": c["circular"], "genes": today[c["name"]]} for c in record["input"]]
    if len(record["concatenation"]) > 1:
        chromosomes = [{"name": "joined", "circular": False, "genes": joined}]
    return scenario | {"chromosomes": chromosomes, "steps": steps, "tandem": bool(model.joiner)}
