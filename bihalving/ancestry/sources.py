"""Tables of orthologs and the search's hits, as homology among the clade's numbered genes."""

from collections.abc import Sequence

import numpy as np

from bihalving.ancestry.clade import Clade, Homology
from bihalving.reading.groups import Groups
from bihalving.reading.ids import Resolver
from bihalving.reading.pairs import Context, Pair
from bihalving.reading.recognition import read_orthologs
from bihalving.reading.text import Source
from bihalving.synteny.orthology import strong_links


def add_tables(homology: Homology, clade: Clade, sources: Sequence[Source]) -> None:
    """Rows of two ids are links, and any others are families."""
    names = [taxon.name for taxon in clade.taxa]
    resolvers = [Resolver(taxon.order.genes) for taxon in clade.taxa]
    members = [names[index] for index in clade.members]
    offset = 0
    for source in sources:
        table = read_orthologs(source, Context(names[0], resolvers))
        found = [table.members(name, resolver, names) for name, resolver in zip(names, resolvers)]
        if not any(found):
            cause = table.lack_of(names[0], resolvers[0])
            source.notes.warn(f"{source.name} gave no orthologs: {cause}, nor of another genome.")
        elif len(names) > 1 and sum(map(bool, found)) == 1:
            [only] = (name for name, rows in zip(names, found) if rows)
            # A member's list of its own paralogs is no fault where other tables tie it to the rest.
            say = source.notes.tell if len(sources) > 1 and only in members else source.notes.warn
            say(f"{source.name} gave no orthologs: of these genomes, it has the ids of {only} alone.")
        if not table.header and max(sum(map(len, cells.values())) for _, cells in table.rows or [(0, {})]) == 2:
            _add_links(homology, clade, table, found)
            continue
        for start, rows in zip(clade.starts, found):
            listed = np.array([(gene, row) for row, own in rows.items() for gene in own.values()], np.int64).reshape(
                -1, 2
            )
            homology.members.append((listed[:, 0] + start, listed[:, 1] + offset))
        offset += len(table.rows)


def _add_links(homology: Homology, clade: Clade, table: Groups, found: Sequence[dict[int, dict[str, int]]]) -> None:
    for one, ours in enumerate(found):
        for other, theirs in enumerate(found[one + 1 :], one + 1):
            rows = sorted(ours.keys() & theirs.keys())
            scores = [table.scores[row] if table.scores else 0 for row in rows]
            scored = [
                (a, b, s) for row, s in zip(rows, scores) for a in ours[row].values() for b in theirs[row].values()
            ]
            _add_scored(homology, clade, one, other, scored)


def add_hits(homology: Homology, clade: Clade, one: int, other: int, hits: Sequence[Pair]) -> None:
    """The search's hits of one taxon in another."""
    ours, theirs = ({gene.id: i for i, gene in enumerate(clade.taxa[t].order.genes)} for t in (one, other))
    _add_scored(homology, clade, one, other, [(ours[hit.first], theirs[hit.second], hit.score or 0) for hit in hits])


def _add_scored(
    homology: Homology, clade: Clade, one: int, other: int, scored: Sequence[tuple[int, int, float]]
) -> None:
    links: dict[int, dict[int, float]] = {}
    for a, b, score in scored:
        own = links.setdefault(a, {})
        own[b] = max(score, own.get(b, 0))
    first, second, shares = strong_links(links)
    homology.links.append((first + clade.starts[one], second + clade.starts[other], shares))


def add_by_id(homology: Homology, clade: Clade, known: Sequence[tuple[str, str, str]]) -> None:
    """Tie the members to the last taxon, a published ancestor: by shared ids, or by genome, gene and locus."""
    last = len(clade.taxa) - 1
    loci = {gene.id: index for index, gene in enumerate(clade.taxa[last].order.genes)}
    for member in clade.members:
        taxon = clade.taxa[member]
        stated = {gene: loci.get(locus) for genome, gene, locus in known if genome == taxon.name}
        found = ((stated if known else loci).get(gene.id) for gene in taxon.order.genes)
        _add_scored(homology, clade, member, last, [(a, b, 0) for a, b in enumerate(found) if b is not None])
