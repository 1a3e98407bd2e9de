"""Draw karyotypes in proportion to the exponential of their score, by Gibbs sampling.

A step undoes the join at one end of a block, if it has one. It then leaves that end free or joins it to the free end
of any other chromosome, each with the chance that the objective gives it. So no join is for good.
"""

from math import exp
from typing import Any, cast

import numpy as np

from bihalving.ancestry.ends import other_end, owner_of
from bihalving.ancestry.karyotype.objective import Objective
from bihalving.kernels import Backend, helper
from bihalving.synteny.neighbourhood import Floats, Ints

#: The partner of an end that has no join.
FREE = -1
#: Many blocks need many sweeps to settle, but sweeps times ends times the cost of a step must stay bearable.
_FEWEST_SWEEPS, _MOST_WORK = 90, 20_000_000


def draw(objective: Objective, rng: np.random.Generator) -> Ints:
    """Return each end's partner after every sweep over all ends, for the last thirty sweeps.

    The search starts with no joins. In the first half the scores count for less, so that it does not stick early.
    """
    ends = len(objective.join)
    sweeps = max(_FEWEST_SWEEPS, min(2 * ends, _MOST_WORK // (ends * (len(objective.cost) + ends))))
    costly = objective.cost > 0  # The sequences of a well-mixed genome cost nothing, and need not be followed.
    objective = objective._replace(load=np.ascontiguousarray(objective.load[:, costly]), cost=objective.cost[costly])
    strength = np.minimum(1, 2 * np.arange(1, sweeps + 1) / sweeps)
    partners = np.empty((sweeps, ends), np.int64)
    state = (
        np.full(ends, FREE),
        other_end(np.arange(ends)),
        np.repeat(objective.size, 2),
        np.repeat(objective.load, 2, axis=0),
    )
    # Loading the compiler pays early, since a karyotype takes about a hundred such searches.
    backend = Backend(100 * sweeps * ends**2 * (len(objective.cost) + 1))
    arguments = (*objective, *state, strength, rng.random((sweeps, ends)), np.empty(ends), partners)
    backend.run(_sweep, *cast(Any, arguments))
    return partners[-_FEWEST_SWEEPS // 3 :]


def _sweep(
    join: Floats,
    block_size: Ints,
    block_load: Floats,
    cost: Floats,
    by_size: Floats,
    partner: Ints,
    far_end: Ints,
    size: Ints,
    load: Floats,
    strength: Floats,
    dice: Floats,
    odds: Floats,
    partners: Ints,
) -> int:
    """The kernel. At each free end, ``far_end``, ``size`` and ``load`` describe the chromosome that it ends."""
    for sweep in range(len(strength)):
        for end in range(len(partner)):
            if partner[end] != FREE:
                other = partner[end]
                partner[end] = partner[other] = FREE
                _measure(end, partner, block_size, block_load, far_end, size, load)
                _measure(other, partner, block_size, block_load, far_end, size, load)
            total = 1.0  # The odds of staying free come first, and those of each join are added up after them.
            for other in range(len(partner)):
                if partner[other] == FREE and other != end and other != far_end[end]:
                    gain = join[end, other] + _gain(end, other, size, load, cost, by_size)
                    total += exp(min(strength[sweep] * gain, 600.0))  # Larger powers would overflow.
                odds[other] = total
            thrown = dice[sweep, end] * total
            if thrown > 1:
                other = 0
                while odds[other] < thrown:
                    other += 1
                partner[end], partner[other] = other, end
                _measure(far_end[end], partner, block_size, block_load, far_end, size, load)
        for end in range(len(partner)):
            partners[sweep, end] = partner[end]
    return 0


@helper
def _measure(
    free_end: int, partner: Ints, block_size: Ints, block_load: Floats, far_end: Ints, size: Ints, load: Floats
) -> None:
    """Walk along a chromosome from one of its free ends, and note its size and load at both."""
    size[free_end] = 0
    for sequence in range(load.shape[1]):
        load[free_end, sequence] = 0
    entered = left = free_end
    while entered != FREE:
        block, left = owner_of(entered), other_end(entered)
        size[free_end] += block_size[block]
        for sequence in range(load.shape[1]):
            load[free_end, sequence] += block_load[block, sequence]
        entered = partner[left]
    far_end[free_end], far_end[left], size[left] = left, free_end, size[free_end]
    for sequence in range(load.shape[1]):
        load[left, sequence] = load[free_end, sequence]


@helper
def _gain(one: int, other: int, size: Ints, load: Floats, cost: Floats, by_size: Floats) -> float:
    """Return how much more the chromosomes at two free ends score as one than as two."""
    gain: float = by_size[size[one] + size[other]] - by_size[size[one]] - by_size[size[other]]
    for sequence in range(len(cost)):
        ours, theirs = load[one, sequence], load[other, sequence]
        gain += cost[sequence] * (min(1.0, ours) + min(1.0, theirs) - min(1.0, ours + theirs))
    return gain
