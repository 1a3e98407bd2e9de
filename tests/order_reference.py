"""The objective of the ancestor's order, written to be read and not to be fast.

A contig, or a sequence of today, is a list of signed loci, numbered from 1. A witness is a genome's sequences, its
weight, and what is left of its votes for each locus that they skip.
"""

from collections import namedtuple
from itertools import pairwise

Witness = namedtuple("Witness", "sequences weight fading")
REACH = 20


def reverse(contig):
    return [-locus for locus in contig[::-1]]


def readings(contigs):
    """Read each contig both ways, and return for each signed locus its reading and its index there."""
    return {locus: (own, at) for own in [*contigs, *map(reverse, contigs)] for at, locus in enumerate(own)}


def skipped(read, a, b):
    """Return the loci between a and b if one of the `readings` has a before b, and otherwise None."""
    (own, first), (other, last) = read[a], read[b]
    return own[first + 1 : last] if own is other and first < last else None


def neighbours(witnesses):
    """List the *links*: each two consecutive genes of different loci, after their witness."""
    return [(w, a, b) for w in witnesses for own in w.sequences for a, b in pairwise(own) if abs(a) != abs(b)]


def worth(witness, between):
    return 0 if between is None or len(between) > REACH else witness.weight * witness.fading ** len(between)


def links_met(links, contigs):
    """Return the part of the objective that comes from these `neighbours`."""
    read = readings(contigs)
    return sum(worth(witness, skipped(read, a, b)) for witness, a, b in links)


def telomeres_met(witnesses, contigs):
    """Return the part that comes from the ends of long sequences. It holds for genomes that are not fragmented."""
    lasts = [(w, last) for w in witnesses for own in w.sequences if len(own) > REACH for last in (own[-1], -own[0])]
    beyond = {locus: own[at + 1 :] for locus, (own, at) in readings(contigs).items()}
    return sum(worth(witness, beyond[last]) for witness, last in lasts)


def support(links, contigs, right):
    """Return the worth of the votes that are lost if a contig is cut before ``right``."""
    contig, at = readings(contigs)[right]
    cut = [own for own in contigs if own is not contig] + [contig[:at], contig[at:]]
    return links_met(links, contigs) - links_met(links, cut)


def rival(links, contigs, left, right):
    """Return the largest weight for something else after ``left`` or before ``right``, which the contigs break."""
    read, weights = readings(contigs), {}
    for witness, a, b in links:
        if (a in (left, -right) or -b in (left, -right)) and skipped(read, a, b) is None:
            weights[frozenset((a, -b))] = weights.get(frozenset((a, -b)), 0) + witness.weight
    return max(weights.values(), default=0)


def ties(links, piece):
    """Return the links by which a piece's moves are judged: those with just one gene in it."""
    loci = set(map(abs, piece))
    return [(witness, a, b) for witness, a, b in links if (abs(a) in loci) != (abs(b) in loci)]


def placements(contigs, piece):
    """Yield the contigs with a piece taken out and put back in every slot, either way round."""
    rest = [[locus for locus in contig if locus not in piece] for contig in contigs]
    for number, contig in enumerate(rest):
        for slot in range(len(contig) + 1):
            for turned in (piece, reverse(piece)):
                yield [*rest[:number], contig[:slot] + turned + contig[slot:], *rest[number + 1 :]]
