"""A member's way back to the shared ancestor, on the blocks that its segments cover twice.

The ancestor is cut at both ends of every segment, so no rearrangement has broken a piece between two cuts. A *block*
is such a piece that exactly two segments cover. The blocks are the markers of a doubled genome, and block ``b`` is
its marker ``b + 1``.
"""

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from bihalving.ancestry.ancestor import Ancestor
from bihalving.ancestry.ends import HEAD, TAIL, end_of, owner_of
from bihalving.ancestry.segments import Segment, coverage
from bihalving.genome import TELOMERE, Chromosome, Genome, chromosomes_from
from bihalving.halving.dcj.double_distance import back_to
from bihalving.halving.pieces import unite
from bihalving.halving.result import Halving


class Copy(NamedTuple):
    """Where one copy of a block lies today: from its first gene to its last, or between two others if it has none."""

    block: int
    reverse: bool
    first_gene: int
    last_gene: int

    @property
    def marker(self) -> int:
        """The signed marker that stands for it in the doubled genome."""
        return -(self.block + 1) if self.reverse else self.block + 1


@dataclass
class History:
    """``result.distance`` is the least distance to any ancestor, and its scenario leads to the shared one."""

    result: Halving
    #: Each block's places in the ancestor, and the copy at each position of the doubled genome.
    blocks: list[range]
    copies: list[Copy]


def history(ancestor: Ancestor, member: int, segments: list[Segment]) -> History | None:
    """Find a scenario from a member with these segments to the ancestor, or None if nothing is covered twice."""
    blocks = _blocks(segments)
    if not blocks:
        return None
    starts = [block.start for block in blocks]
    copies = [copy for segment in segments for copy in _copies_in(segment, blocks, starts)]
    on_sequences = groupby(copies, lambda copy: ancestor.clade.genes[copy.first_gene].chromosome)
    chromosomes = tuple(Chromosome(name, [copy.marker for copy in own]) for name, own in on_sequences)
    labels = [str(marker) for marker in range(1, len(blocks) + 1)]
    genome = Genome(ancestor.clade.taxa[member].name, chromosomes, labels)
    return History(back_to(genome, _goal(ancestor, genome, starts)), blocks, copies)


def _blocks(segments: list[Segment]) -> list[range]:
    """Return the places of each block, in the ancestor's order."""
    depth = coverage(segments)
    cuts = sorted({bound for segment in segments for bound in (segment.span.start, segment.span.stop)})
    return [range(start, stop) for start, stop in pairwise(cuts) if depth[start] == 2]


def _copies_in(segment: Segment, blocks: list[range], starts: list[int]) -> list[Copy]:
    """List a segment's copies of blocks in today's order. ``starts`` has the first place of each block."""
    way = -1 if segment.reverse else 1
    places, genes = segment.places[::way], segment.genes[::way]
    found = []
    for block in range(bisect_left(starts, segment.span.start), bisect_left(starts, segment.span.stop)):
        # If the block has lost all its genes here, these are the genes after it and before it.
        first = genes[bisect_left(places, blocks[block].start)]
        last = genes[bisect_left(places, blocks[block].stop) - 1]
        found.append(Copy(block, segment.reverse, min(first, last), max(first, last)))
    return found[::way]


def _goal(ancestor: Ancestor, genome: Genome, starts: list[int]) -> Genome:
    """Order the blocks as the ancestor's contigs do.

    The contigs of one chromosome have no known order. They are joined as the member joins them today, commonest
    join first, so that the scenario spends no step on what the ancestor leaves open.
    """
    contig = ancestor.layout.contig[ancestor.layout.loci[starts]].tolist()
    chromosome = ancestor.chromosome.tolist()
    partner = [TELOMERE] * (2 * genome.n)
    for block, following in pairwise(range(genome.n)):
        if contig[block] == contig[following]:
            a, b = end_of(block, HEAD), end_of(following, TAIL)
            partner[a], partner[b] = b, a
    leader = list(range(len(chromosome)))
    for (a, b), _ in Counter(genome.adjacencies()).most_common():
        first, second = contig[owner_of(a)], contig[owner_of(b)]
        free = partner[a] == partner[b] == TELOMERE
        if free and chromosome[first] == chromosome[second] >= 0 and unite(leader, first, second):
            partner[a], partner[b] = b, a
    return Genome(f"{genome.name}_ancestor", chromosomes_from(partner), genome.labels)
