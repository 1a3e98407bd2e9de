"""How near the estimate of the true steps comes, and what outgroups do for ``bi``."""

import random
from collections.abc import Callable, Iterator
from itertools import pairwise
from statistics import mean

from benchmarks.measuring import heading, row
from bihalving import Genome, compare, halve
from bihalving.halving.estimate import Estimate, estimate
from bihalving.halving.models import MODELS
from bihalving.halving.null import permutation_null
from bihalving.simulation.history import Karyotype, as_genome, doubled, evolve, random_ancestor, take_step

_SHARES = (0.1, 0.3, 0.5, 0.7, 0.8, 0.9)
_CASES = (("bi", 200), ("bi", 600), ("dcj", 200), ("dcj", 600), ("hp", 200))
#: Changes what is seen of a history.
View = Callable[[Karyotype], Karyotype]
#: The true steps and their estimate, by the distance as a share of a shuffled genome's.
Outcomes = dict[float, list[tuple[int, Estimate]]]


def _estimate(model: str, genome: Genome, paired: float) -> Estimate:
    counting = MODELS[model].counting
    assert counting
    return estimate(counting, MODELS[model].least(genome), genome.n, len(genome.chromosomes), paired)


def _histories(model: str, n: int, seeds: range) -> Iterator[tuple[int, Karyotype]]:
    for seed in seeds:
        rng = random.Random(seed)
        tandem = bool(MODELS[model].joiner)
        karyotype = doubled(random_ancestor(n, 1 if tandem else 8, rng), tandem)
        for step in range(1, (5 * n // 4) // (1 + tandem)):
            take_step(karyotype, model, rng)
            if step % max(1, n // 50 if tandem else n // 25) == 0:
                yield step, karyotype


def outcomes(model: str, n: int, seeds: range, view: View = lambda karyotype: karyotype) -> Outcomes:
    """Steps are binned by their mean distance, so that no outcome is chosen for its own distance."""
    found: dict[int, list[tuple[float, Estimate]]] = {}
    shuffled = 0.0
    for step, karyotype in _histories(model, n, seeds):
        genome = as_genome(view(karyotype))
        shuffled = shuffled or permutation_null(genome, model, 0, 20, 1).mean
        likely = _estimate(model, genome, min(1, genome.n / n))
        found.setdefault(step, []).append((MODELS[model].least(genome) / shuffled, likely))
    bins: Outcomes = {}
    for step, own in found.items():
        for low, high in pairwise((0, *_SHARES)):
            if low < mean(share for share, _ in own) <= high:
                bins.setdefault(high, []).extend((step, each) for _, each in own)
    return bins


def score(own: list[tuple[int, Estimate]]) -> tuple[float, float, float]:
    """The mean of estimate over truth, the mean error, and the share of intervals that hold the truth."""
    ratios = [(each.steps or each.low) / true for true, each in own]
    held = mean(each.low <= true <= (true if each.high is None else each.high) for true, each in own)
    return mean(ratios), mean(abs(ratio - 1) for ratio in ratios), held


def with_loss(share: float, n: int) -> View:
    """Only this share of the n genes is still paired."""
    kept = set(random.Random(0).sample(range(1, n + 1), round(share * n)))
    return lambda karyotype: [own for c in karyotype if (own := [gene for gene in c if abs(gene) // 2 in kept])]


def _in_solid_runs(length: int) -> View:
    """Each gene becomes a run that never breaks, so that all breakpoints fall in one gap in ``length``."""

    def run(gene: int) -> list[int]:
        genes = [2 * (abs(gene) // 2 * length + i) + gene % 2 for i in range(length)]
        return genes if gene > 0 else [-each for each in reversed(genes)]

    return lambda karyotype: [[each for gene in c for each in run(gene)] for c in karyotype]


def guided_recall(seed: int) -> tuple[float, float]:
    """Adjacencies recovered after 15 block interchanges of 300 markers: alone, and with the truth as outgroup."""
    rng = random.Random(seed)
    ancestor = random_ancestor(300, 1, rng)
    genome, truth = as_genome(evolve(ancestor, "bi", 15, 0, rng)), Genome.from_markers(ancestor)
    alone, guided = (compare(halve(genome, outgroups=own).ancestor, truth).recall for own in ([], [truth]))
    return alone, guided


def main() -> None:
    """Print the tables."""
    heading("history", *(f"to {share:.0%}" for share in _SHARES))
    seeds = range(100, 120)
    cases = [(f"{model}, n = {n:,}", outcomes(model, n, seeds)) for model, n in _CASES]
    cases.append(("dcj, 300 of 600 pairs left", outcomes("dcj", 600, seeds, with_loss(0.5, 600))))
    cases.append(("dcj, 120 of 600 pairs left", outcomes("dcj", 600, seeds, with_loss(0.2, 600))))
    cases.append(("dcj, breaks in half of the gaps", outcomes("dcj", 200, seeds, _in_solid_runs(2))))
    for title, bins in cases:
        scores = (score(bins[share]) if share in bins else None for share in _SHARES)
        row([title, *(f"{own[0]:.2f} ±{own[1]:.2f}, {own[2]:.0%}" if own else "" for own in scores)])
    heading("bi recovers", "alone", "guided", "guided, at worst")
    alone, guided = zip(*map(guided_recall, range(50)))
    row(["of adjacencies", *(f"{share:.1%}" for share in (mean(alone), mean(guided), min(guided)))])


if __name__ == "__main__":
    main()
