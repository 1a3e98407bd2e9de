"""Whether pairs and ancestors stay the same under other names and orders of rows. Needs the real data."""

import gzip
import random
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

from benchmarks import truths
from benchmarks.ancestors import Config, build, prepare, real
from benchmarks.measuring import heading, row
from bihalving.pipeline.plan import Plan
from bihalving.storage import tsv


def _cells(path: Path) -> list[list[str]]:
    text = gzip.decompress(path.read_bytes()).decode() if path.suffix == ".gz" else path.read_text()
    return [line.split("\t") for line in text.splitlines() if not line.startswith("#")]


def _write(path: Path, rows: Iterable[Iterable[str]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join("\t".join(cells) + "\n" for cells in rows))


def renamed(config: Config, folder: Path, rng: random.Random) -> tuple[Config, dict[str, str]]:
    """Copy BED files and orthogroups with new names, and with rows and columns shuffled. Also give the former names."""
    names: dict[tuple[str, str], str] = {}
    numbers = iter(rng.sample(range(10**6, 10**7), 10**6))

    def new(prefix: str, name: str) -> str:
        return names.get((prefix, name)) or names.setdefault((prefix, name), f"{prefix}{next(numbers)}")

    def shuffled(items: list[list[str]]) -> list[list[str]]:
        return rng.sample(items, len(items))

    plan = Plan(config)
    other = {"results_dir": str(folder / "results"), "orthologs": str(folder / "groups.tsv")}
    for kind, genomes in (("species", plan.species), ("outgroups", plan.outgroups)):
        for genome in genomes:
            [path] = plan.folder(kind, genome).glob("*.bed*")
            genes = [[new("chr", c[0]), *c[1:3], new("gene", c[3]), *c[4:]] for c in _cells(path)]
            _write(folder / kind / new("genome", genome) / "genes.bed", shuffled(genes))
            other[f"{kind}_dir"] = str(folder / kind)
    header, *groups = _cells(Path(plan.orthologs[0]))
    rows = [[header[0], *(new("genome", name) for name in header[1:])]]
    for label, *cells in shuffled(groups):
        listed = (sorted(new("gene", name) for name in cell.replace(",", " ").split()) for cell in cells)
        rows.append([new("group", label), *map(", ".join, listed)])
    labels, *columns = map(list, zip(*rows, strict=True))
    _write(folder / "groups.tsv", zip(labels, *shuffled(columns)))
    return other, {name: former for (_, former), name in names.items()}


def outcome(config: Config, former: Mapping[str, str]) -> dict[str, object]:
    """Run the jobs, and give each pair's fate, the ancestor's table and every gene's place in it, by former names."""
    plan, folder = prepare(config), build(config)
    found: dict[str, dict[object, object]] = defaultdict(dict)
    for name in plan.species:
        for pair in tsv.read(Path(plan.results, "species", name, "markers/pairs.tsv")):
            if pair["gene_1"] and pair["gene_2"]:
                genes = frozenset(former.get(pair[k], pair[k]) for k in ("gene_1", "gene_2"))
                found["pairs"][genes] = pair["fate"]
    for gene in tsv.read(folder / "genes.tsv"):
        found["genes"][former.get(gene["gene"], gene["gene"])] = [gene[k] for k in ("locus", "copy", "tandem")]
    return {**found, "loci": tsv.read(folder / "ancestor.tsv")}


if __name__ == "__main__":
    heading("data", "same pairs", "same loci of the genes", "same ancestor.tsv")
    for kind in sys.argv[1:] or truths.PLANTS:
        with tempfile.TemporaryDirectory() as scratch:
            given = real(Path(scratch), kind)
            a, b = outcome(given, {}), outcome(*renamed(given, Path(scratch, "renamed"), random.Random(1)))
            row([kind, *("yes" if a[part] == b[part] else "no" for part in ("pairs", "genes", "loci"))])
