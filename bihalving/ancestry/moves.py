"""Moving a short contig, or a few loci of a long one, to where its own neighbours put it.

Genomes that lack a locus vote to skip it, so fusion leaves rare loci over. Here only the genomes that hold a piece have
a say: a move is judged by the part of the objective that comes from the piece's *ties*, which are the votes between a
locus in the piece and one outside.

A tie counts most where the piece lies right at the tie's outer end, and less with each locus further on. So a piece is
tried only at those ends, which are its *anchors*.
"""

from typing import NamedTuple

import numpy as np

from bihalving.ancestry.ends import LEFT, RIGHT, other_end, owner_of
from bihalving.ancestry.layout import BROKEN, Contig, Layout, turned
from bihalving.ancestry.witnesses import REACH, Flags, Votes, rounded
from bihalving.synteny.neighbourhood import Floats, Ints, runs_of, summed

#: At most so many loci are moved out of a contig at once. Longer stretches are cut out and fused anew by the next pass.
_LONGEST_PIECE = 5
#: A contig is inserted only where this share of its ties' weight is met. Otherwise one stray gene could place it.
_AGREED = 0.2
#: Moves ignore the votes that skip a piece, so they could undo each other for ever. Few are left after so many rounds.
_ROUNDS = 6
#: Pieces are tried so many at a time, which bounds the memory and changes no result.
_BATCH = 2000


class Move(NamedTuple):
    """The loci from place ``start`` to before ``stop`` are put at ``anchor``, which is an end of another locus."""

    gain: float
    start: int
    stop: int
    anchor: int
    turn: bool


class _Ties(NamedTuple):
    """The ties of some pieces, sorted by piece. Each vote has its end in the piece first, and its anchor second."""

    votes: Votes
    #: The piece, as its index and as its range of places.
    piece: Ints
    start: Ints
    stop: Ints
    #: The side of the piece that the tie leaves by, and how many of the piece's loci it skips on the way.
    side: Ints
    depth: Ints
    #: Whether the piece must be turned to meet the tie.
    turn: Flags
    #: A number shared by the ties that can be met together: they want one piece in one contig, the same way round.
    group: Ints


def relocate(layout: Layout, votes: Votes) -> Layout:
    """Move pieces in rounds, until none gains. After the first round, only those near a change are tried again."""
    votes = votes.from_both_ends()
    awake = np.ones(len(layout.loci), bool)
    for _ in range(_ROUNDS):
        starts, stops = _pieces(layout, votes, awake)
        batches = (slice(at, at + _BATCH) for at in range(0, len(starts), _BATCH))
        moves = [move for batch in batches for move in best_moves(layout, votes, starts[batch], stops[batch])]
        if not moves:
            break
        awake = _near(layout, moves)
        layout = applied(layout, _compatible(layout, moves))
    return layout


def _pieces(layout: Layout, votes: Votes, awake: Flags) -> tuple[Ints, Ints]:
    """List the starts and stops of the pieces to try, among those whose first locus is awake.

    These are the short contigs, single loci with a restless end, and short stretches between two restless ends.
    """
    restless = _restless(layout, votes)
    left, right = restless[layout.entered], restless[other_end(layout.entered)]
    contig = layout.contig[layout.loci]
    starts, sizes = [layout.starts[layout.sizes <= REACH]], [layout.sizes[layout.sizes <= REACH]]
    for size in range(1, _LONGEST_PIECE + 1):
        first = np.arange(len(contig) - size + 1)
        last = first + size - 1
        minor_part = (contig[first] == contig[last]) & (2 * size < layout.sizes[contig[first]])
        loose = left[first] & right[last] if size > 1 else left | right
        starts.append(first[minor_part & loose])
        sizes.append(np.full(len(starts[-1]), size))
    start, size_of = np.concatenate(starts), np.concatenate(sizes)
    tried = awake[layout.loci[start]]
    return start[tried], (start + size_of)[tried]


def _restless(layout: Layout, votes: Votes) -> Flags:
    """Tell at which ends of loci the layout goes against the heaviest vote of the members, or of the outgroups.

    An outgroup has lost few genes, so for it a skipped locus counts as going against its vote.
    """
    gaps = layout.gaps(votes.first, votes.second)
    restless = np.zeros(len(layout.end), bool)
    for weight, content in ((votes.inside, gaps != BROKEN), (votes.outside, gaps == 0)):
        met, unmet = np.zeros((2, len(restless)))
        np.maximum.at(met, votes.first[content], weight[content])
        np.maximum.at(unmet, votes.first[~content], weight[~content])
        restless |= (unmet >= met) & (unmet > 0)
    return restless


def best_moves(layout: Layout, votes: Votes, starts: Ints, stops: Ints) -> list[Move]:
    """Find the best move of each piece that gains by one. The votes must be listed `Votes.from_both_ends`."""
    ties = _ties(layout, votes, starts, stops)
    present = summed(ties.piece, ties.votes.faded(layout.gaps(ties.votes.first, ties.votes.second)).weight, len(starts))
    met = _met_at_anchors(layout, ties)
    gain = rounded(met - present[ties.piece])
    good = np.flatnonzero((gain > 0) & _allowed(layout, ties, met))
    good = good[np.lexsort((-gain[good], ties.piece[good]))]
    best = good[np.unique(ties.piece[good], return_index=True)[1]]
    columns = gain, ties.start, ties.stop, ties.votes.second, ties.turn
    return list(map(Move, *(column[best].tolist() for column in columns)))


def _leaving(layout: Layout, votes: Votes, starts: Ints, stops: Ints) -> tuple[Votes, Ints]:
    """Look up the votes at both ends of each piece's loci, and return those that leave it, each with its piece."""
    piece, offset = runs_of(stops - starts)
    entered = layout.entered[starts[piece] + offset]
    ends = np.column_stack((entered, other_end(entered))).ravel()
    low, high = np.searchsorted(votes.first, ends, "left"), np.searchsorted(votes.first, ends, "right")
    end, nth = runs_of(high - low)
    votes, piece = votes[low[end] + nth], np.repeat(piece, 2)[end]
    anchored = layout.place[owner_of(votes.second)]
    leaving = (anchored < starts[piece]) | (anchored >= stops[piece])
    return votes[leaving], piece[leaving]


def _ties(layout: Layout, votes: Votes, starts: Ints, stops: Ints) -> _Ties:
    """Describe the ties of the pieces with these starts and stops."""
    votes, piece = _leaving(layout, votes, starts, stops)
    start, stop = starts[piece], stops[piece]
    place, side = layout.place[owner_of(votes.first)], layout.facing[votes.first]
    depth = np.where(side == LEFT, place - start, stop - 1 - place)
    turn = side == layout.facing[votes.second]
    wish = piece, layout.contig[owner_of(votes.second)], turn
    group = np.unique(np.ravel_multi_index(wish, (len(starts), len(layout.contigs), 2)), return_inverse=True)[1]
    return _Ties(votes, piece, start, stop, side, depth, turn, group)


def _met_at_anchors(layout: Layout, ties: _Ties) -> Floats:
    """For each tie, put its piece at its anchor, and add up what is then met of all the piece's ties."""
    anchor = ties.votes.second
    # Slots are counted as they are once the piece is out.
    slot = layout.slot[anchor]
    slot -= (ties.stop - ties.start) * (slot >= ties.stop)
    tried, other = _pairs_within(ties.group)
    between = (slot[tried] - slot[other]) * np.where(layout.facing[anchor[other]] == RIGHT, 1, -1)
    gaps = np.where(between >= 0, between + ties.depth[other], BROKEN)
    return summed(tried, ties.votes[other].faded(gaps).weight, len(anchor))


def _pairs_within(group: Ints) -> tuple[Ints, Ints]:
    """List all ordered pairs of items that are in one group, each item with itself too."""
    order = np.argsort(group, kind="stable")
    low, high = np.searchsorted(group[order], group, "left"), np.searchsorted(group[order], group, "right")
    item, nth = runs_of(high - low)
    return item, order[low[item] + nth]


def _allowed(layout: Layout, ties: _Ties, met: Floats) -> Flags:
    """Tell at which anchors a piece may go. Only a whole contig is restricted, since it need not go anywhere.

    It goes only into a longer one, and only where its ties agree. Unless it is just one or two loci, that contig must
    also have neighbours for both its sides. A tie on one side alone is as likely a rearrangement's breakpoint.
    """
    size = ties.stop - ties.start
    whole = layout.sizes[layout.contig[layout.loci[ties.start]]] == size
    into_longer = layout.sizes[layout.contig[owner_of(ties.votes.second)]] > size
    possible = np.bincount(ties.piece, ties.votes.faded(ties.depth).weight)[ties.piece]
    left, right = (np.bincount(ties.group, ties.side == side)[ties.group] > 0 for side in (LEFT, RIGHT))
    return np.asarray(~whole | (into_longer & (met > _AGREED * possible) & ((left & right) | (size <= 2))))


def _surroundings(layout: Layout, move: Move, margin: int) -> list[int]:
    """Return the places of a piece, and those within a margin of it or of its slot, in the same contig."""
    slot = int(layout.slot[move.anchor])
    places: list[int] = []
    for locus, start, stop in ((layout.loci[move.start], move.start, move.stop), (owner_of(move.anchor), slot, slot)):
        first, size = layout.starts[layout.contig[locus]], layout.sizes[layout.contig[locus]]
        places += range(max(first, start - margin), min(first + size, stop + margin))
    return places


def _near(layout: Layout, moves: list[Move]) -> Flags:
    """Tell which loci may start a piece that one of these moves touches."""
    near = np.zeros(len(layout.loci), bool)
    near[layout.loci[[place for move in moves for place in _surroundings(layout, move, _LONGEST_PIECE)]]] = True
    return near


def _compatible(layout: Layout, moves: list[Move]) -> list[Move]:
    """Choose moves by their gain, and leave out any that touches a chosen one, which may have changed its gain."""
    chosen = []
    touched: set[int] = set()
    for move in sorted(moves, reverse=True):
        places = _surroundings(layout, move, 1)
        if touched.isdisjoint(places):
            touched.update(places)
            chosen.append(move)
    return chosen


def applied(layout: Layout, moves: list[Move]) -> Layout:
    """Make moves that do not touch each other."""
    entered: Contig = layout.entered.tolist()
    leaving = {end for move in moves for end in entered[move.start : move.stop]}
    arriving: dict[int, Contig] = {}
    for move in moves:
        piece = entered[move.start : move.stop]
        arriving[move.anchor] = turned(piece) if move.turn else piece

    def rebuilt(contig: Contig) -> Contig:
        new: Contig = []
        for end in contig:
            if end not in leaving:
                new += (*arriving.get(end, ()), end, *arriving.get(other_end(end), ()))
        return new

    return Layout(map(rebuilt, layout.contigs))
