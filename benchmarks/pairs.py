"""Pairs and verdicts from raw input: proteins, hits and synteny tools' lists. Needs the real data."""

import gzip
import os
import tempfile
from collections.abc import Iterable
from pathlib import Path

from benchmarks.measuring import DATA, command, heading, row
from bihalving.storage import tsv

_YEASTS = ("Scerevisiae", "Cglabrata")
_PLANTS = {"wgd": "wgd/*", "DupGen_finder": "dupgen/*.pairs", "i-ADHoRe": "iadhore/*.txt"}


def link(folder: Path, *patterns: str) -> None:
    """Fill a folder with links to the real data."""
    folder.mkdir(parents=True, exist_ok=True)
    for path in (path for pattern in patterns for path in DATA.glob(pattern)):
        (folder / path.name).symlink_to(path)


def link_proteomes(scratch: Path) -> list[str]:
    """Two yeasts and an outgroup, with gene orders and proteins alone. Returns the settings that name them."""
    for name in _YEASTS:
        link(scratch / "proteomes" / name, f"yeasts/species/{name}/*.gz", f"proteins/{name}.faa.gz")
    link(scratch / "outgroups" / "Klactis", "yeasts/outgroups/Klactis/*", "proteins/Klactis.faa.gz")
    return ["species_dir=proteomes", "outgroups_dir=outgroups"]


def reciprocal_best_hits(species: str) -> str:
    """The trivial way to pair genes."""
    best: dict[str, tuple[float, str]] = {}
    with gzip.open(DATA / "proteins" / f"{species}.self_hits.tsv.gz", "rt") as stream:
        for query, target, *_, score in map(str.split, stream):
            if query != target:
                best[query] = max(best.get(query, (0, "")), (float(score), target))
    return "".join(f"{a}\t{b}\n" for a, (_, b) in best.items() if a < b and best.get(b, (0, ""))[1] == a)


def _agreement(species: str, rows: Iterable[dict[str, str]]) -> list[str]:
    curated = (DATA / "yeasts/species" / species / "pairs.tsv").read_text().splitlines()
    true = {frozenset(line.split()) for line in curated}
    found = {frozenset((r["gene_1"], r["gene_2"])) for r in rows if r["fate"] == "kept"}
    return [f"{len(true & found) / total:.3f}" for total in (len(found), len(true), (len(found) + len(true)) / 2)]


def _outcome(results: Path, name: str) -> list[str]:
    [own] = (r for r in tsv.read(results / "summary.tsv") if (r["species"], r["model"]) == (name, "dcj"))
    spread = f"{own['distance']} ({own['distance_low']}–{own['distance_high']})"
    return [own["markers"], spread, own["covered"], own["depth"], own["verdict"].partition(":")[0]]


def _processor_seconds() -> float:
    """The CPU time of the commands that have ended, which other work on the machine hardly changes."""
    times = os.times()
    return times.children_user + times.children_system


def main() -> None:
    """Print the tables."""
    columns = ("markers", "`dcj` (range)", "covered", "depth", "verdict")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for yeast in _YEASTS:
            for kind, files in {
                "hits": [f"proteins/{yeast}.self*"],
                "best": [],
                "curated": [f"*/*/{yeast}/pairs.tsv"],
            }.items():
                link(scratch / "lists" / f"{yeast}_{kind}", f"yeasts/species/{yeast}/*.gz", *files)
            (scratch / "lists" / f"{yeast}_best" / "best.tsv").write_text(reciprocal_best_hits(yeast))
        for tool, pattern in _PLANTS.items():
            link(scratch / "lists" / tool, "arabidopsis/iadhore/*.lst", f"arabidopsis/{pattern}")
        link(scratch / "lists" / "grape", "grape/*.gz")
        command(["run", "tables", "--cores", 2, "--config", "species_dir=lists", "results_dir=listed"], scratch)
        proteomes = link_proteomes(scratch)
        for aligner in ("mmseqs", "diamond"):
            config = [*proteomes, f"results_dir={aligner}", f"aligner={aligner}"]
            before = _processor_seconds()
            seconds, _ = command(["run", "--cores", 2, "--config", *config], scratch)
            used = _processor_seconds() - before
            print(f"From proteins to the report, with {aligner}: {seconds:.0f} s, and {used:.0f} s of CPU time.")
        heading("species", "input", "precision", "recall", "F1", *columns)
        for yeast in _YEASTS:
            for title, results, folder in (
                ("curated pairs", "listed", f"{yeast}_curated"),
                ("proteins and outgroup, MMseqs2", "mmseqs", yeast),
                ("proteins and outgroup, DIAMOND", "diamond", yeast),
                ("self hits alone", "listed", f"{yeast}_hits"),
                ("reciprocal best hits", "listed", f"{yeast}_best"),
            ):
                pairs = tsv.read(scratch / results / "species" / folder / "markers" / "pairs.tsv")
                row([yeast, title, *_agreement(yeast, pairs), *_outcome(scratch / results, folder)])
        heading("input", *columns)
        for folder in (*_PLANTS, "grape"):
            row([f"Arabidopsis, {folder}" if folder in _PLANTS else folder, *_outcome(scratch / "listed", folder)])


if __name__ == "__main__":
    main()
