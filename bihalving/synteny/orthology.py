"""From tables of homologs to each gene's one ortholog in another genome, chosen by its neighbourhood."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bihalving.errors import some
from bihalving.reading.genes import Gene, GeneOrder
from bihalving.reading.groups import Groups
from bihalving.reading.ids import Resolver
from bihalving.reading.pairs import LARGEST_FAMILY, Context, Pair
from bihalving.reading.recognition import read_orthologs
from bihalving.reading.text import Source
from bihalving.synteny.canonical import renumbering
from bihalving.synteny.neighbourhood import Floats, Ints, support
from bihalving.synteny.ranks import APART, ranked, sequences_of

#: For each gene, its homologs in another genome with their scores, which are 0 where a table has none.
Links = Mapping[int, Mapping[int, float]]

#: The support from which a homolog lies in a conserved neighbourhood: one close neighbour, or several loose ones.
SYNTENIC = 4.0
#: The support that takes at least two close neighbours, which chance seldom gives.
SURE = 2 * SYNTENIC
#: Of a gene's hits, those count that score at least this share of its best, and are among its best so many.
_WEAKEST, _MOST_HITS = 0.5, 6
#: The merit that a point gains for each neighbour that continues it. It is small, so that it only settles near ties.
_PARALLEL = 0.1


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
    """A gene's homologs, with their scores as shares of the best. Those that score alike are all in or all out."""
    scores = sorted(own.values(), reverse=True)[:_MOST_HITS]
    if scores[0] <= 0:
        return [(other, 1.0) for other in own]
    least = max(scores[-1], _WEAKEST * scores[0])
    return [(other, score / scores[0]) for other, score in own.items() if score >= least]


def strong_links(links: Links) -> tuple[Ints, Ints, Floats]:
    """The genes, their homologs that score well enough to be orthologs, and those scores as shares of the best."""
    listed = [(gene, *hit) for gene, own in links.items() if own for hit in _strong(own)]
    columns = np.array(listed, dtype=np.float64).reshape(-1, 3).T
    return columns[0].astype(np.int64), columns[1].astype(np.int64), columns[2]


def merit_of(support: Floats, share: Floats) -> Floats:
    """Weigh neighbourhood against likeness: a homolog with half the score needs four times the support."""
    return np.sqrt(support) * share


class Axis(NamedTuple):
    """One genome of a dot plot: the sequence and the strand of each of its genes."""

    sequence: Ints
    strand: Ints

    @classmethod
    def of(cls, genes: Sequence[Gene]) -> "Axis":
        """Take them from a gene order."""
        return cls(sequences_of(genes), np.array([gene.strand for gene in genes], np.int64))


@dataclass
class DotPlot:
    """The homologs of two genomes, each as two indexes of genes and its score as a share of the best."""

    axes: tuple[Axis, Axis]
    x: Ints
    y: Ints
    share: Floats

    @cached_property
    def ranks(self) -> tuple[Ints, Ints]:
        """Every gene's rank among those that have a homolog, on either axis."""
        return ranked(self.axes[0].sequence, self.x), ranked(self.axes[1].sequence, self.y)

    @cached_property
    def supports(self) -> Floats:
        """How strongly the neighbours of each point say that it lies in a conserved region."""
        cells = np.count_nonzero(np.bincount(self.x)) * np.count_nonzero(np.bincount(self.y))
        points = self.ranks[0][self.x], self.ranks[1][self.y]
        return support(points, points, len(self.x) / max(1, int(cells)))

    @cached_property
    def merits(self) -> Floats:
        """Each point's claim to be an ortholog, which is 0 outside a conserved neighbourhood.

        Within a tandem array every copy has much the same support, and then score and strand decide.
        """
        merits = merit_of(self.supports, self.share) + _PARALLEL * self._followers()
        return np.where(self.supports >= SYNTENIC, merits, 0)

    def _followers(self) -> Ints:
        """Count the points next to each one that continue it in the direction that its two strands give."""
        way = self.axes[0].strand[self.x] * self.axes[1].strand[self.y]
        height = int(self.ranks[1][-1]) + APART
        cells = self.ranks[0][self.x] * height + self.ranks[1][self.y]
        filled = np.sort(cells)
        wanted = (cells + side * (height + way * rows) for side in (-1, 1) for rows in (1, 2))
        follows = [filled.take(np.searchsorted(filled, own), mode="clip") == own for own in wanted]
        return np.asarray(np.sum(follows, axis=0) * (way != 0), np.int64)

    def orthologs(self) -> Ints:
        """Choose each gene's point of the greatest merit, if it has any. They come in the order of the genes."""
        order = np.lexsort((self.y, -self.merits, self.x))
        best = order[np.flatnonzero(np.diff(self.x[order], prepend=-1))]
        return best[self.merits[best] > 0]


@dataclass
class Synteny:
    """A genome against a reference. Genes are indexes into their own gene order."""

    genes: Sequence[Gene]
    reference: GeneOrder
    links: Links

    @cached_property
    def plot(self) -> DotPlot:
        """The homologs that score well enough to be orthologs."""
        return DotPlot((Axis.of(self.genes), Axis.of(self.reference.genes)), *strong_links(self.links))

    @property
    def ranks(self) -> tuple[Ints, Ints]:
        """Every gene's rank among those that have a homolog: in the genome, and in the reference."""
        return self.plot.ranks

    @cached_property
    def anchors(self) -> tuple[Ints, Ints, Floats]:
        """The genes that have an ortholog in a conserved neighbourhood, in order; those orthologs; their support."""
        best = self.plot.orthologs()
        return self.plot.x[best], self.plot.y[best], self.plot.supports[best]

    def reordered(self, ours: Ints, theirs: Ints) -> "Synteny":
        """Give the same with the genes of the genome, and of the reference, in these orders."""
        x, y = renumbering(ours).tolist(), renumbering(theirs).tolist()
        links = {x[gene]: {y[other]: score for other, score in own.items()} for gene, own in self.links.items()}
        reference = replace(self.reference, genes=[self.reference.genes[gene] for gene in theirs.tolist()])
        return Synteny([self.genes[gene] for gene in ours.tolist()], reference, links)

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
