"""Insertion and relocation: a short contig, or a few loci of a long one, go where their own neighbours put them.

Genomes that lack a locus vote to skip it, so fusion leaves rare loci over. Here only those that hold it have a say.
"""

import numpy as np
from numpy.typing import NDArray

from bihalving.ancestry.layout import Contig, Layout, turned
from bihalving.ancestry.witnesses import Votes
from bihalving.synteny.neighbourhood import Ints, runs_of

#: The longest piece that is moved, and the longest contig that is inserted.
_LONGEST_PIECE, _LONGEST_CONTIG = 5, 30
_ROUNDS = 6
#: How far from a neighbour a piece is tried, and how many of its loci at either end are asked.
_TRIED, _ASKED = 10, 4
#: The share of a contig's votes that must be met where it is inserted.
_AGREED = 0.2
#: Pieces are tried so many at a time, which bounds the memory.
_BATCH = 2000

#: A slot, as a contig and the place before which a piece would go; and whether the piece is turned.
Target = tuple[int, int, bool]
#: The gain, the target, and the piece as a range of places.
Move = tuple[float, Target, int, int]


def relocate(layout: Layout, votes: Votes) -> Layout:
    """Move pieces, many at once and never two that touch, until none gains."""
    both = votes.from_both_ends()
    awake = np.ones(len(layout.entered), bool)
    for _ in range(_ROUNDS):
        starts, stops = _pieces(layout, both, awake)
        batches = (slice(at, at + _BATCH) for at in range(0, len(starts), _BATCH))
        moves = [move for batch in batches for move in _best_moves(layout, both, starts[batch], stops[batch])]
        if not moves:
            break
        layout, awake = _applied(layout, sorted(moves, reverse=True))
    return layout


def _pieces(layout: Layout, votes: Votes, awake: NDArray[np.bool_]) -> tuple[Ints, Ints]:
    """Short contigs, and short stretches at whose ends the layout breaks the heaviest vote, as ranges of places."""
    gaps = layout.gaps(votes.first, votes.second)
    restless = np.zeros(2 * len(awake), bool)
    for weight, content in ((votes.inside, gaps >= 0), (votes.outside, gaps == 0)):
        met, broken = np.zeros((2, len(restless)))
        np.maximum.at(met, votes.first[content], weight[content])
        np.maximum.at(broken, votes.first[~content], weight[~content])
        restless |= broken > 0.7 * met
    left, right = (restless[layout.entered ^ side] for side in (0, 1))
    contig, awake = layout.contig[layout.entered >> 1], awake[layout.entered >> 1]
    short = (layout.sizes <= _LONGEST_CONTIG) & awake[layout.starts]
    starts, stops = [layout.starts[short]], [(layout.starts + layout.sizes)[short]]
    for size in range(1, _LONGEST_PIECE + 1):
        first, last = slice(0, max(0, len(left) - size + 1)), slice(size - 1, None)
        within = (contig[first] == contig[last]) & (layout.sizes[contig[first]] > 2 * size) & awake[first]
        starts.append(np.flatnonzero((left[first] & right[last] if size > 1 else left | right) & within))
        stops.append(starts[-1] + size)
    return np.concatenate(starts), np.concatenate(stops)


def _best_moves(layout: Layout, votes: Votes, starts: Ints, stops: Ints) -> list[Move]:
    """Where each piece would gain most, if anywhere. Places are counted as they are once the piece is out."""
    sizes, homes = stops - starts, layout.contig[layout.entered[starts] >> 1]
    # The extremities that face out of each piece, then their votes, then the slots that each vote reaches.
    piece, depth = runs_of(np.minimum(sizes, _ASKED))
    asked = np.concatenate((layout.entered[starts[piece] + depth], layout.entered[stops[piece] - 1 - depth] ^ 1))
    low = np.searchsorted(votes.first, asked)
    which, offset = runs_of(np.searchsorted(votes.first, asked, "right") - low)
    vote, side = low[which] + offset, which // len(piece)
    piece, depth = piece[which % len(piece)], depth[which % len(piece)]
    other = votes.second[vote]
    place, contig, rightward = layout.place[other >> 1], layout.contig[other >> 1], layout.rightward[other]
    later, outside = place >= stops[piece], (place >= stops[piece]) | (place < starts[piece])
    room = layout.depth[other] - sizes[piece] * ((contig == homes[piece]) & (later != rightward))
    possible = np.bincount(piece, np.add(*votes.across(depth, vote)) * outside, len(starts))
    which, gap = runs_of(np.minimum(room + 1, _TRIED - depth) * outside)
    slot = (place - sizes[piece] * later + rightward)[which] + gap * (2 * rightward[which] - 1)
    weight = np.add(*votes.across(depth[which] + gap, vote[which]))

    width = len(layout.entered) + len(layout.contigs) + 1
    keys, target = np.unique(
        (piece * width + contig)[which] * 2 + slot * 2 + (rightward == side)[which], return_inverse=True
    )
    sample = np.zeros(len(keys), np.int64)
    sample[target] = np.arange(len(target))
    gain = np.bincount(target, weight, len(keys))
    flanked = (np.bincount(target, side[which], len(keys)) > 0) & (np.bincount(target, 1 - side[which], len(keys)) > 0)
    piece, contig, slot, turn = piece[which[sample]], contig[which[sample]], slot[sample], keys & 1
    present = (contig == homes[piece]) & (slot == starts[piece]) & (turn == 0)
    gain -= np.bincount(piece[present], gain[present], len(starts))[piece]
    # A whole contig goes only between two loci of a longer one; at an end it is fusion's business.
    whole = layout.sizes[homes[piece]] == sizes[piece]
    allowed = ~whole | (
        (layout.sizes[contig] > sizes[piece]) & (flanked | (sizes[piece] < 3)) & (gain > _AGREED * possible[piece])
    )
    good = np.flatnonzero(allowed & (gain > 1e-6))
    good = good[np.lexsort((-gain[good], piece[good]))]
    best = good[np.flatnonzero(np.diff(piece[good], prepend=-1))]
    piece, contig, slot = piece[best], contig[best], slot[best]
    slot += sizes[piece] * ((slot > starts[piece]) | ((slot == starts[piece]) & (contig > homes[piece])))
    targets = zip(contig.tolist(), slot.tolist(), (turn[best] == 1).tolist())
    return list(zip(gain[best].tolist(), targets, starts[piece].tolist(), stops[piece].tolist()))


def _applied(layout: Layout, moves: list[Move]) -> tuple[Layout, NDArray[np.bool_]]:
    """The new layout, and the loci whose neighbourhood has changed."""
    entered = layout.entered.tolist()
    busy = bytearray(len(entered) + 1)
    awake = np.zeros(len(entered), bool)
    arriving: dict[tuple[int, int], Contig] = {}
    leaving: set[int] = set()
    for _, (contig, slot, turn), start, stop in moves:
        whole = stop - start == layout.sizes[layout.contig[entered[start] >> 1]]
        low, high = int(layout.starts[contig]), int(layout.starts[contig] + layout.sizes[contig])
        spans = (start, stop) if whole else (max(0, start - 1), stop + 1), (max(low, slot - 1), min(high, slot + 1))
        for first, last in spans:
            awake[layout.entered[max(0, first - _LONGEST_PIECE) : last + _LONGEST_PIECE] >> 1] = True
        if not any(busy.count(1, *span) for span in spans):
            for first, last in spans:
                busy[first:last] = b"\1" * (last - first)
            arriving[contig, slot] = turned(entered[start:stop]) if turn else entered[start:stop]
            leaving.update(range(start, stop))
    changed = {contig for contig, _ in arriving} | set(layout.contig[layout.entered[sorted(leaving)] >> 1].tolist())
    contigs = list(layout.contigs)
    for contig in changed:
        low = int(layout.starts[contig])
        high = low + len(contigs[contig])
        contigs[contig] = []
        for place in range(low, high + 1):
            contigs[contig] += arriving.get((contig, place), ())
            if place < high and place not in leaving:
                contigs[contig].append(entered[place])
    return Layout(contigs), awake
