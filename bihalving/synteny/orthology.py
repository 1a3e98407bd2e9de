"""From tables of homologs to each gene's one ortholog in another genome, chosen by its neighbourhood."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bihalving.errors import some
from bihalving.reading.genes import Gene, GeneOrder
from bihalving.reading.groups import Groups
from bihalving.reading.ids import Resolver
from bihalving.reading.pairs import LARGEST_FAMILY, Context, Pair
from bihalving.reading.recognition import read_orthologs
from bihalving.reading.text import Source
from bihalving.synteny.neighbourhood import Floats, Ints, ranked, support

#: For each gene, its homologs in another genome with their scores, which are 0 where a table has none.
Links = Mapping[int, Mapping[int, float]]

#: The support from which a homolog lies in a conserved neighbourhood: one close neighbour, or several loose ones.
SYNTENIC = 4.0
#: Of a gene's hits, those count that score at least this share of its best, and are among its best so many.
_WEAKEST, _MOST_HITS = 0.5, 6


class Orthology:
    """The rows of the ortholog tables in which the genes of one species stand."""

    def __init__(self, tables: Sequence[Groups], name: str, resolver: Resolver, others: Sequence[str] = ()) -> None:
        self._genomes = [name, *others]
        self._tables = [(table, table.members(name, resolver, self._genomes)) for table in tables]
        self._resolver = resolver
        #: By each table's index, the other genomes whose genes it was found to have.
        self._others: dict[int, list[str]] = defaultdict(list)
        #: The indexes of the tables that have given a link.
        self._linking: set[int] = set()

    def links(self, name: str, resolver: Resolver) -> Links:
        """Each gene's homologs among another genome's genes."""
        found: dict[int, dict[int, float]] = defaultdict(dict)
        for index, (table, ours) in enumerate(self._tables):
            members = table.members(name, resolver, self._genomes)
            if members:
                self._others[index].append(name)
            for row, theirs in members.items():
                if row not in ours or max(len(theirs), len(ours[row])) > 4 * LARGEST_FAMILY:
                    continue
                if not table.header and (both := theirs.keys() & ours[row].keys()):
                    raise table.source.error(
                        f"{min(both)} is a gene both of the species and of {name}",
                        "Add a header row: Orthogroup, then each column's folder name.",
                        table.rows[row][0],
                    )
                self._linking.add(index)
                score = table.scores[row] if table.scores else 0
                for gene in ours[row].values():
                    for other in theirs.values():
                        found[gene][other] = max(score, found[gene].get(other, 0))
        return found

    def warn_of_idle_tables(self, others: Mapping[str, Resolver], used: Collection[Source]) -> None:
        """After `links`, name each table that gave none, with the cause. Those ``used`` for paralogs were of use."""
        name = self._genomes[0]
        for index, (table, ours) in enumerate(self._tables):
            if index in self._linking or (self._linking and table.source in used):
                continue
            if not ours:
                cause = table.lack_of(name, self._resolver)
            elif not self._others[index]:
                other = next(iter(others))
                cause = table.lack_of(other, others[other]) + ", nor of another outgroup" * (len(others) > 1)
            else:
                cause = f"none of its families or pairs has genes both of {name} and of {some(self._others[index])}"
            # A list between an outgroup and another species is for that species.
            for_another = self._linking and not ours and self._others[index]
            notes = table.source.notes
            (notes.tell if for_another else notes.warn)(f"{table.source.name} was not used for the outgroups: {cause}.")


def _strong(own: Mapping[int, float]) -> list[tuple[int, float]]:
    """A gene's homologs, with their scores as shares of the best."""
    best = max(own.values())
    if best <= 0:
        return [(other, 1.0) for other in own]
    ordered = sorted(own.items(), key=lambda item: (-item[1], item[0]))[:_MOST_HITS]
    return [(other, score / best) for other, score in ordered if score >= _WEAKEST * best]


def strong_links(links: Links) -> tuple[Ints, Ints, Floats]:
    """The genes, their homologs that score well enough to be orthologs, and those scores as shares of the best."""
    listed = [(gene, *hit) for gene, own in links.items() if own for hit in _strong(own)]
    columns = np.array(listed, dtype=np.float64).reshape(-1, 3).T
    return columns[0].astype(np.int64), columns[1].astype(np.int64), columns[2]


@dataclass
class Synteny:
    """A genome against a reference. Genes are indexes into their own gene order."""

    genes: Sequence[Gene]
    reference: GeneOrder
    links: Links

    @cached_property
    def _points(self) -> tuple[Ints, Ints, Floats]:
        return strong_links(self.links)

    @cached_property
    def ranks(self) -> tuple[Ints, Ints]:
        """Every gene's rank among those that have a homolog: in the genome, and in the reference."""
        return ranked(self.genes, self._points[0]), ranked(self.reference.genes, self._points[1])

    @cached_property
    def anchors(self) -> tuple[Ints, Ints, Floats]:
        """The genes that have an ortholog in a conserved neighbourhood, in order; those orthologs; their support."""
        x, y, share = self._points
        if not len(x):
            return x, y, share
        at = self.ranks[0][x], self.ranks[1][y]
        density = len(x) / (len(np.unique(x)) * len(np.unique(y)))
        supports = support(at, at, density)
        # Within a tandem array every copy has much the same support, and then score and strand decide.
        merit = np.where(supports >= SYNTENIC, np.sqrt(supports) * share, 0) + self._parallel(x, y)
        order = np.lexsort((y, -merit, x))
        best = order[np.flatnonzero(np.diff(x[order], prepend=-1))]
        best = best[supports[best] >= SYNTENIC]
        return x[best], y[best], supports[best]

    def _parallel(self, x: Ints, y: Ints) -> Floats:
        """A small bonus for each next gene that follows on both sides as the strands say it should."""
        ours, theirs = (np.array([gene.strand for gene in genes]) for genes in (self.genes, self.reference.genes))
        way = ours[x] * theirs[y]
        width = int(self.ranks[1][-1]) + 3
        keys = self.ranks[0][x] * width + self.ranks[1][y]
        follows = [np.isin(keys + side * (width + way * gap), keys) for side in (-1, 1) for gap in (1, 2)]
        return np.asarray(0.1 * np.sum(follows, axis=0) * (way != 0), np.float64)

    @cached_property
    def ortholog(self) -> dict[int, int]:
        """The `anchors` as a mapping."""
        return dict(zip(self.anchors[0].tolist(), self.anchors[1].tolist()))

    def best(self, gene: int) -> list[int]:
        """A gene's homologs of the best score: all of them, where there are no scores."""
        own = self.links.get(gene) or {}
        top = max(own.values(), default=0)
        return [other for other, score in own.items() if score == top]


def from_tables(
    name: str,
    resolver: Resolver,
    others: Mapping[str, GeneOrder],
    sources: Sequence[Source],
    used: Collection[Source] = (),
) -> dict[str, Synteny]:
    """A genome against each of the others, by tables of orthologs. Those ``used`` have given the genome's paralogs."""
    resolvers = {other: Resolver(order.genes) for other, order in others.items()}
    context = Context(name, [resolver, *resolvers.values()])
    orthology = Orthology([read_orthologs(source, context) for source in sources], name, resolver, list(others))
    found = {n: Synteny(resolver.genes, order, orthology.links(n, resolvers[n])) for n, order in others.items()}
    if others:
        orthology.warn_of_idle_tables(resolvers, used)
    return found


def from_hits(resolver: Resolver, other: GeneOrder, hits: Sequence[Pair]) -> Synteny:
    """A genome against another, by the search's hits, which have the genes' own ids."""
    ours, theirs = ({gene.id: i for i, gene in enumerate(genes)} for genes in (resolver.genes, other.genes))
    links: dict[int, dict[int, float]] = defaultdict(dict)
    for hit in hits:
        links[ours[hit.first]].setdefault(theirs[hit.second], hit.score or 0)
    return Synteny(resolver.genes, other, links)
