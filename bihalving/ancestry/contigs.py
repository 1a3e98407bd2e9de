"""Ordering the loci into contigs.

**The objective** is the weight of the votes that a layout meets (`witnesses`). A vote of two consecutive genes is met
if their loci face each other in one contig, and a vote for a chromosome's end if its locus faces an end of its contig.
Either counts less for each locus that lies between.

To maximise this is a travelling salesman's problem, so the search is greedy, and takes the clearest steps first. It
fuses contigs where that gains more than any other fusion of their ends would. It moves short pieces to where their own
votes are met best (`moves`). It then keeps the sure adjacencies, and starts again from these. At last it cuts the
adjacencies that only one kind of witness supports, since those may be that kind's own rearrangements.
"""

from typing import NamedTuple

import numpy as np

from bihalving.ancestry.ends import TAIL, end_of, owner_of
from bihalving.ancestry.layout import BROKEN, Layout
from bihalving.ancestry.moves import relocate
from bihalving.ancestry.witnesses import FADING, REACH, Flags, Votes, Witnesses, rounded
from bihalving.halving.pieces import unite
from bihalving.synteny.neighbourhood import Floats, Ints, summed

#: An adjacency is sure if it leads its best rival by this much, which is what a lone genome's vote weighs.
_SURE = 0.5
#: The first pass finds the genes that moved alone, and each later one can undo joins. A fourth changes little.
_PASSES = 3
#: A share of a kind's weight is a mere trace if it is less than what is left of a whole copy at the end of its reach.
_TRACE = FADING.inside**REACH


class Support(NamedTuple):
    """For the adjacency at each place: the weight of the copies and of the outgroups for it, and of its best rival."""

    inside: Floats
    outside: Floats
    against: Floats


def order_loci(witnesses: Witnesses) -> tuple[Layout, Ints]:
    """Return the contigs, and the genes whose votes they rest on.

    Once a layout shows that a gene has moved alone, it no longer votes on fusions, and its neighbours vote across it.
    """
    all_votes = witnesses.links(witnesses.genes)
    layout = Layout([end_of(locus, TAIL)] for locus in range(witnesses.count))
    for _ in range(_PASSES):
        voters = witnesses.in_place(layout)
        votes, telomeres = witnesses.links(voters), witnesses.telomeres(voters)
        layout = sure_pieces(layout, votes, telomeres)
        for lead in (_SURE, 0):
            layout = fuse(layout, votes, telomeres, lead + _SURE / 2)  # The clearer fusions go first.
            layout = fuse(layout, votes, telomeres, lead)
            layout = relocate(layout, all_votes)
    held = support(layout, votes)
    return layout.cut(np.flatnonzero(~claimable(held.inside, held.outside, witnesses))), voters


def sure_pieces(layout: Layout, votes: Votes, telomeres: Votes) -> Layout:
    """Cut each adjacency that does not clearly lead its best rival, be that another one or a chromosome's end."""
    held = support(layout, votes.plus(telomeres))
    return layout.cut(np.flatnonzero(rounded(held.inside + held.outside - held.against) < _SURE))


def fuse(layout: Layout, votes: Votes, telomeres: Votes, lead: float) -> Layout:
    """Fuse contigs for as long as some fusion gains more than its rivals, by more than ``lead``."""
    while True:
        offers = fusions(layout, votes)
        joins = best_joins(layout, (offers.first, offers.second), offers.weight, telomeres, lead)
        if not joins:
            return layout
        layout = layout.joined(joins)


def fusions(layout: Layout, votes: Votes) -> Votes:
    """For pairs of ends of different contigs, add up the votes that joining them would meet.

    Between two long contigs the members' votes do not fade. Whatever genes two copies have lost, what both hold was
    there at the duplication, whereas all outgroups may share an older order.
    """
    first, second = layout.end[votes.first], layout.end[votes.second]
    gaps = layout.depth[votes.first] + layout.depth[votes.second]
    possible = (owner_of(first) != owner_of(second)) & (gaps <= REACH)
    whole = Votes(first, second, votes.inside, votes.outside)[possible]
    met = whole.faded(gaps[possible])
    met.inside = np.where(_both_long(layout, whole.first, whole.second), whole.inside, met.inside)
    return met.pooled()


def _both_long(layout: Layout, first: Ints, second: Ints) -> Flags:
    """Tell which pairs of contig ends have no short contig. A wrong join of these would mix two chromosomes."""
    return np.asarray(np.minimum(layout.sizes[owner_of(first)], layout.sizes[owner_of(second)]) > REACH)


def endings(layout: Layout, telomeres: Votes) -> Floats:
    """For each end of a contig, add up the votes that a chromosome ends there."""
    met = telomeres.faded(layout.depth[telomeres.first])
    return summed(layout.end[telomeres.first], met.weight, 2 * len(layout.contigs))


def best_joins(
    layout: Layout, between: tuple[Ints, Ints], gain: Floats, telomeres: Votes, lead: float
) -> dict[int, int]:
    """Choose among joins of contig ends, and return each chosen end's partner.

    A join's rivals are the other joins of its ends, and leaving both ends as those of chromosomes. It must gain more
    than any of them, by more than ``lead``, and between long contigs by more than a trace. Of joins that would close a
    circle, the weakest is left out.
    """
    first, second = between
    ending = endings(layout, telomeres)
    runner_up = _second_largest(np.concatenate(between), np.tile(gain, 2), len(ending))
    rival = np.maximum.reduce([runner_up[first], runner_up[second], ending[first] + ending[second]])
    needed = np.maximum(lead, _TRACE * _both_long(layout, first, second))
    chosen = np.flatnonzero(rounded(gain - rival) > needed)
    chosen = chosen[np.argsort(-gain[chosen], kind="stable")]
    leader = list(range(len(layout.contigs)))
    joins = {}
    for a, b in zip(first[chosen].tolist(), second[chosen].tolist()):
        if unite(leader, owner_of(a), owner_of(b)):
            joins[a], joins[b] = b, a
    return joins


def _second_largest(keys: Ints, values: Floats, count: int) -> Floats:
    """Return the second largest value under each of ``count`` keys, or 0 where there is none."""
    order = np.lexsort((-values, keys))
    not_largest = order[1:][np.diff(keys[order]) == 0]
    found = np.zeros(count)
    np.maximum.at(found, keys[not_largest], values[not_largest])
    return found


def support(layout: Layout, votes: Votes) -> Support:
    """Weigh each adjacency. A met vote supports all that it spans, and a broken one rivals those at its ends."""
    count = len(layout.loci)
    gaps = layout.gaps(votes.first, votes.second)
    met = votes.faded(gaps)
    places = layout.place[owner_of(votes.first)], layout.place[owner_of(votes.second)]

    def spanning(weight: Floats) -> Floats:
        change = summed(np.minimum(*places), weight, count) - summed(np.maximum(*places), weight, count)
        return np.abs(rounded(np.cumsum(change)))

    broken = votes[gaps == BROKEN]
    by_slot = np.zeros(count + 1)
    for ends in (broken.first, broken.second):
        np.maximum.at(by_slot, layout.slot[ends], broken.weight)
    return Support(spanning(met.inside), spanning(met.outside), against=by_slot[1:])


def claimable(inside: Floats, outside: Floats, witnesses: Witnesses) -> Flags:
    """Tell which adjacencies have support that no single rearrangement explains.

    That takes a copy and an outgroup, or more than one copy. Where the members have lost an adjacency, the outgroups
    will do, if they have over half of their weight for it and more than any one of them has.
    """
    copies, outgroups = inside / witnesses.trust.inside, outside / witnesses.trust.outside
    one_outgroup = witnesses.weight[~witnesses.is_member].max(initial=0) / witnesses.trust.outside
    both_kinds = np.minimum(copies, outgroups) > _TRACE
    two_copies = copies > 1 + _TRACE
    most_outgroups = outgroups > max(1 / 2, one_outgroup + _TRACE)
    return np.asarray(both_kinds | two_copies | most_outgroups)
