"""How often two haplotypes go unnoticed, and how often a young polyploid is taken for them, on made-up genomes."""

import random
import tempfile
from itertools import product
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import heading, row
from bihalving.pipeline.genes import read_folder
from bihalving.pipeline.markers import make_markers

_TRIALS = 10
_RESIDUES = 400
#: Amino-acid differences for each synonymous one, about as in cotton and rapeseed.
_PROTEIN_RATE = 0.6


class Copies(NamedTuple):
    """Two copies of a genome: their usual Ks, and the share of genes that stand alone."""

    ks: float
    alone: float
    #: ``ks``, ``identity``, or nothing for bare pairs.
    measure: str = "identity"
    #: The two copies' sequences, each with a place for its number.
    names: tuple[str, str] = ("ctg1{}", "ctg2{}")
    chromosomes: int = 6
    genes: int = 100


def write_copies(folder: Path, copies: Copies, seed: int) -> Path:
    """A species' folder. Genes differ in rate, and their differences are drawn site by site."""
    rng = random.Random(seed)
    lost = 2 * copies.alone / (1 + copies.alone)
    rows, pairs = [], ["\t".join(filter(None, ("gene_1", "gene_2", copies.measure)))]
    for number, place in product(range(1, copies.chromosomes + 1), range(copies.genes)):
        ids = [f"g{copy}_{number}_{place}" for copy in (0, 1)]
        held = [rng.randrange(2)] if rng.random() < lost else [0, 1]
        span, strand = f"{1000 * place}\t{1000 * place + 900}", rng.choice("+-")
        rows += [f"{copies.names[copy].format(number)}\t{span}\t{ids[copy]}\t0\t{strand}" for copy in held]
        rate = copies.ks * rng.lognormvariate(0, 0.5) * (_PROTEIN_RATE if copies.measure == "identity" else 1)
        differing = sum(rng.random() < rate for _ in range(_RESIDUES)) / _RESIDUES
        value = {"ks": [f"{differing:.4f}"], "identity": [f"{100 - 100 * differing:.1f}"], "": []}[copies.measure]
        if len(held) == 2:
            pairs.append(_blast_row(ids, value[0]) if copies.measure == "identity" else "\t".join(ids + value))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "genes.bed").write_text("\n".join(rows) + "\n")
    (folder / "pairs.tsv").write_text("\n".join(pairs[copies.measure == "identity" :]) + "\n")
    return folder


def _blast_row(ids: list[str], identity: str) -> str:
    return "\t".join([*ids, identity, *f"{_RESIDUES} 0 0 1 {_RESIDUES} 1 {_RESIDUES} 1e-99 700".split()])


def _called(copies: Copies, seed: int) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        folder = write_copies(Path(scratch), copies, seed)
        found = make_markers(folder, {}, read_folder(folder, {}, outgroup=False), [], [])[1]
    return bool(found and found.quality and found.quality.haplotypes)


def main() -> None:
    """For each divergence and loss, the share of genomes that are called haplotypes, by Ks and by identity."""
    losses = (0.02, 0.1, 0.2, 0.3, 0.4)
    heading("Ks", *(f"{alone:.0%} alone" for alone in losses))
    for ks in (0.002, 0.005, 0.01, 0.02, 0.03, 0.04, 0.06, 0.1):
        shares = (
            [
                sum(_called(Copies(ks, alone, measure), seed) for seed in range(_TRIALS))
                for measure in ("ks", "identity")
            ]
            for alone in losses
        )
        row([str(ks), *(", ".join(f"{count / _TRIALS:.0%}" for count in both) for both in shares)])


if __name__ == "__main__":
    main()
