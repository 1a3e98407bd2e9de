"""Ordering the loci, so that as much weight as possible lies in consecutive genes that span few loci.

Passes: fusion of contig ends, strict to loose → insertion and relocation → all again from the sure pieces.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bihalving.ancestry.layout import Layout
from bihalving.ancestry.moves import relocate
from bihalving.ancestry.witnesses import REACH, Votes, Witnesses
from bihalving.halving.pieces import unite
from bihalving.synteny.neighbourhood import Floats, Ints, summed

#: Each round of fusion takes joins that lead their best rival by this much, and the last any that lead at all.
_LEADS = (1.0, 0.6, 0.3, 0.0)
_PASSES = 3
#: Less than this share of a kind of witness is no word at all.
_TRACE = 0.05
#: The least score of a join.
_LEAST = 0.2
#: A copy's end counts this much more than its join: chromosomes fuse more readily than they split at a given place.
_CLOSING = 1.25
#: Between long contigs, the members' weight beyond so many copies counts so much more.
_OVER_ONE_COPY, _TWICE = 1.5, 3
#: A contig is long if it has this share of the loci, and more than a vote can span.
_LONG = 0.005


class Support(NamedTuple):
    """By place, for the adjacency to the next: the weight of copies and of outgroups for it, and of the best rival."""

    inside: Floats
    outside: Floats
    against: Floats


def order_loci(witnesses: Witnesses) -> tuple[Layout, Ints]:
    """The contigs, and the genes whose votes they rest on."""
    layout = Layout([2 * locus] for locus in range(witnesses.count))
    genes = witnesses.genes
    every = witnesses.links(genes)
    for done in range(_PASSES):
        voters = genes
        votes, ends = witnesses.links(voters), witnesses.telomeres(voters)
        if done:
            held = support(layout, votes)
            layout = layout.cut(np.flatnonzero(held.inside + held.outside - held.against < _LEADS[1]))
        for lead in _LEADS:
            while joins := _fusions(layout, votes, ends, lead, witnesses.trust[0]):
                layout = layout.joined(joins)
            if lead == _LEADS[1] or not lead:
                layout = relocate(layout, every)
        genes = witnesses.in_place(layout)
    held = support(layout, votes)
    layout = layout.cut(np.flatnonzero(~claimable(held.inside, held.outside, witnesses)))
    return layout, voters


def claimable(inside: Floats, outside: Floats, witnesses: Witnesses) -> NDArray[np.bool_]:
    """Two kinds of witness must agree. Outgroups alone will do if most of them do, and so more than any one."""
    one = witnesses.weights[1].max()
    copies, outgroups = inside / witnesses.trust[0], outside / witnesses.trust[1]
    agreed = (np.minimum(copies, outgroups) > _TRACE) | (copies > 1 + _TRACE)
    return np.asarray(agreed | ((outgroups > 0.5) & (outside > (1 + _TRACE) * one)), np.bool_)


def _fusions(layout: Layout, votes: Votes, telomeres: Votes, lead: float, one_copy: float) -> dict[int, int]:
    a, b = layout.end[votes.first], layout.end[votes.second]
    gaps = layout.depth[votes.first] + layout.depth[votes.second]
    live = np.flatnonzero((a >> 1 != b >> 1) & (gaps <= REACH))
    count = 2 * len(layout.contigs)
    keys, which = np.unique((np.minimum(a, b) * count + np.maximum(a, b))[live], return_inverse=True)
    inside, outside = (summed(which, weight, len(keys)) for weight in votes.across(gaps[live], live))
    a, b, long = keys // count, keys % count, long_ends(layout)
    # What two copies hold, across whatever gap, was there at the duplication. What all outgroups hold may be older.
    twice = np.maximum(summed(which, votes.inside[live], len(keys)) - _OVER_ONE_COPY * one_copy, 0)
    score = score_of(inside, outside) + _TWICE * twice * (long[a] & long[b])
    return best_joins(layout, (a, b), score, telomeres, lead)


def long_ends(layout: Layout) -> NDArray[np.bool_]:
    """For each contig end, whether its contig is a good part of a chromosome."""
    return np.repeat(layout.sizes > max(_LONG * len(layout.entered), REACH), 2)


def best_joins(
    layout: Layout, between: tuple[Ints, Ints], score: Floats, telomeres: Votes, lead: float
) -> dict[int, int]:
    """The pairs of contig ends that are each other's best, and better than ending a chromosome there."""
    (a, b), count = between, 2 * len(layout.contigs)
    ending = endings(layout, replace(telomeres, inside=_CLOSING * telomeres.inside))
    ends, scores = np.concatenate((a, b)), np.concatenate((score, score))
    best, runner_up = np.zeros(count), np.zeros(count)
    np.maximum.at(best, ends, scores)
    order = np.lexsort((-scores, ends))
    later = order[1:][ends[order][1:] == ends[order][:-1]]
    np.maximum.at(runner_up, ends[later], scores[later])
    closed = np.maximum(ending[a], ending[b]) + np.minimum(ending[a], ending[b]) / 2
    rival = np.maximum(np.maximum(runner_up[a], runner_up[b]), closed)
    chosen = (score == best[a]) & (score == best[b]) & (score > rival + lead) & (score > _LEAST)
    leader = list(range(count // 2))
    joins = {}
    for index in np.flatnonzero(chosen)[np.argsort(-score[chosen], kind="stable")].tolist():
        first, second = int(a[index]), int(b[index])
        if unite(leader, first >> 1, second >> 1):
            joins[first], joins[second] = second, first
    return joins


def endings(layout: Layout, telomeres: Votes) -> Floats:
    """For each contig end, the weight for its being a chromosome's."""
    weights = np.add(*telomeres.across(layout.depth[telomeres.first]))
    return summed(layout.end[telomeres.first], weights, 2 * len(layout.contigs))


def score_of(inside: Floats, outside: Floats) -> Floats:
    """What a member and an outgroup share is older than the duplication, however few of each do."""
    shared: Floats = np.sqrt(np.minimum(inside, 1) * np.minimum(outside, 1))
    return inside + outside + shared / 2


def support(layout: Layout, votes: Votes) -> Support:
    """A vote supports every adjacency that it spans. One that the layout breaks is a rival where it starts."""
    gaps = layout.gaps(votes.first, votes.second)
    count = len(layout.entered)
    left = np.minimum(layout.place[votes.first >> 1], layout.place[votes.second >> 1])
    totals = []
    for weight in votes.across(gaps):
        steps = summed(left, weight, count + 1) - summed(left + gaps + 1, weight, count + 1)
        totals.append(np.abs(np.round(np.cumsum(steps)[:count], 9)))
    against = np.zeros(count + 1)
    for extremity in (votes.first[gaps < 0], votes.second[gaps < 0]):
        junction = layout.place[extremity >> 1] - 1 + layout.rightward[extremity]
        np.maximum.at(against, junction, (votes.inside + votes.outside)[gaps < 0])
    return Support(totals[0], totals[1], against[:count])
