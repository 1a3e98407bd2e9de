"""Contigs that lie on one chromosome because their ends lie close together, though in no certain order."""

import numpy as np

from bihalving.ancestry.contigs import best_joins, claimable, endings
from bihalving.ancestry.layout import Layout
from bihalving.ancestry.witnesses import Witnesses
from bihalving.synteny.neighbourhood import Ints, components, summed

#: Shorter contigs are looked past, and a gene counts for an end that is at most so many loci away.
_SHORTEST, _NEAR = 12, 40
#: What is left of a vote for each locus between its genes and the two ends.
_FADING = 0.98
#: An end is open if less than this weight closes it.
_NO_ENDING = 0.15


def scaffolds(witnesses: Witnesses, layout: Layout) -> Ints:
    """For each contig, the first of its scaffold. Strands are ignored, so a small inversion at an end does not part."""
    count = 2 * len(layout.contigs)
    genes = witnesses.in_place(layout)
    genes = genes[layout.sizes[layout.contig[witnesses.entered[genes] >> 1]] >= _SHORTEST]
    entered = witnesses.entered[genes]
    outward = np.where(layout.depth[entered] < layout.depth[entered ^ 1], entered, entered ^ 1)
    end, near, sequence = layout.end[outward], layout.depth[outward] <= _NEAR, witnesses.clade.sequence[genes]
    meeting = np.flatnonzero(near[1:] & near[:-1] & (end[1:] >> 1 != end[:-1] >> 1) & (sequence[1:] == sequence[:-1]))
    keys = np.minimum(end[meeting], end[meeting + 1]) * count + np.maximum(end[meeting], end[meeting + 1])
    depth = layout.depth[outward[meeting]] + layout.depth[outward[meeting + 1]]
    order = np.argsort(depth, kind="stable")  # Of a sequence's meetings of two ends, the closest counts.
    once = order[np.unique(np.stack((keys, sequence[meeting]))[:, order], axis=1, return_index=True)[1]]
    keys, which = np.unique(keys[once], return_inverse=True)
    taxa = witnesses.clade.taxon[genes[meeting[once]]]
    inside, outside = (
        summed(which, weights[taxa] * _FADING ** depth[once], len(keys))
        for weights in (witnesses.weight * witnesses.is_member, witnesses.weight * ~witnesses.is_member)
    )
    a, b, telomeres = keys // count, keys % count, witnesses.telomeres(genes)
    ending, score = endings(layout, telomeres), inside + outside
    # Where a long contig stops and no chromosome of today does, something followed: one witness will do.
    open_ends = (ending < _NO_ENDING) & np.repeat(layout.sizes > max(witnesses.count / 200, 20), 2)
    allowed = (claimable(inside, outside, witnesses) | (open_ends[a] & open_ends[b])) & (score > ending[a] + ending[b])
    joins = best_joins(layout, (a, b), score * allowed, telomeres, 0)
    return components(count // 2, np.array(list(joins), np.int64) >> 1, np.array(list(joins.values()), np.int64) >> 1)
