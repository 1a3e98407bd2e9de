"""Choosing among a folder's files by reading them together: ids in one must be genes in another.

Readings that agree are one. Those that fit and differ are left for the caller to report.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise

from bihalving.errors import InputError
from bihalving.reading.format import HomologFormat
from bihalving.reading.genes import Gene, GeneOrder
from bihalving.reading.ids import Resolver
from bihalving.reading.pairs import Context, Pair
from bihalving.reading.recognition import read_pairs
from bihalving.reading.table import Table
from bihalving.reading.text import Source

#: The share that counts as all, between files that were filtered a little differently.
NEARLY_ALL = 0.9
_MOST_SAMPLED = 20_000
_COUNTER = re.compile(r"[-_]\d{1,3}$")

Link = tuple[int, int]


def tandem_reach(genes: int) -> int:
    """How many genes apart two homologs may lie and still be neighbours."""
    return max(1, min(10, genes // 100))


def are_neighbours(links: Sequence[Link], genes: Sequence[Gene]) -> bool:
    """Whether nearly all pairs are tandem duplicates."""
    reach = tandem_reach(len(genes))
    near = sum(b - a <= reach and genes[a].chromosome == genes[b].chromosome for a, b in links)
    return near >= NEARLY_ALL * len(links) > 0


def linked(pairs: Sequence[Pair], resolver: Resolver) -> list[Link | None]:
    """Each pair's two genes in order, if it has two."""
    matches = resolver.resolve(name for pair in pairs for name in (pair.first, pair.second) if name)
    found = (sorted(matches[name].gene if name else -1 for name in (pair.first, pair.second)) for pair in pairs)
    return [(a, b) if 0 <= a < b else None for a, b in found]


@dataclass(eq=False)
class Homologs:
    """One reading of one file as pairs."""

    source: Source
    format: HomologFormat
    context: Context
    #: Whether the sample broke off at a row that the format does not allow.
    damaged: bool = False

    def __str__(self) -> str:
        return f"{self.source.label} ({self.format.name})"

    @cached_property
    def pairs(self) -> list[Pair]:
        """The whole file's pairs."""
        return read_pairs(self.source, self.format, self.context)

    @cached_property
    def links(self) -> dict[Link, float | None]:
        """The whole file's pairs of genes, each with its Ks. A file that cannot be read has none."""
        try:
            both = zip(linked(self.pairs, self.context.resolvers[0]), self.pairs)
        except InputError:
            return {}
        return {link: pair.ks for link, pair in sorted(both, key=lambda item: item[1].ks is not None) if link}

    @cached_property
    def _sample(self) -> list[Pair]:
        pairs: list[Pair] = []
        try:
            weighed = self.source if self.format.spans_lines else self.source.sample
            pairs.extend(islice(self.format.read(Table(weighed), self.context), _MOST_SAMPLED))
        except InputError:  # What was read so far still says whose genes these are.
            self.damaged = True
        return [pair for pair in pairs if pair.first != pair.second and pair.second]

    @cached_property
    def sampled_links(self) -> list[Link]:
        """The pairs of genes in a sample of the file."""
        return list(filter(None, linked(self._sample, self.context.resolvers[0])))

    @property
    def fit(self) -> float:
        """The share of a sample's pairs that are two genes of the genome."""
        return len(self.sampled_links) / max(1, len(self._sample))

    @property
    def has_ks(self) -> bool:
        """Whether the file gives Ks."""
        return any(pair.ks is not None for pair in self._sample)

    def holds(self, other: "Homologs", share: float = NEARLY_ALL) -> bool:
        """Whether this file has so many of another's pairs."""
        return len(self.links.keys() & other.links.keys()) >= share * len(other.links) > 0


def best_homologs(found: Sequence[Homologs]) -> list[Homologs]:
    """What is left when files of other genomes, tandem lists, and tools' inputs and by-products are set aside."""
    best = max(reading.fit for reading in found)
    # A tool's output is taken over its by-products even if it is damaged, so that the damage is reported.
    left = [r for r in found if (r.fit and 4 * r.fit >= best) or (r.format.collinear and r.damaged)]
    if not left:
        return [reading for reading in found if reading.format.evidence == max(r.format.evidence for r in found)]
    genes = left[0].context.resolvers[0].genes
    left = [reading for reading in left if not are_neighbours(reading.sampled_links, genes)] or left
    main = {r.format.name for r in left if _is_main(r)}
    left = [reading for reading in left if _is_main(reading) or reading.format.name not in main]
    superseded = {name for reading in left for name in reading.format.stands_for}
    left = [reading for reading in left if reading.format.name not in superseded]
    if tools := [reading for reading in left if reading.format.collinear]:
        left = tools + [r for r in left if r not in tools and not any(_went_with(r, tool) for tool in tools)]
    if len(left) > 1:
        left = [reading for reading in left if reading.links] or left
    left.sort(key=lambda reading: (not reading.has_ks, -reading.format.evidence))
    return left[:1] if len(left) > 1 and all(r.links.keys() == left[0].links.keys() != set() for r in left) else left


def _is_main(reading: Homologs) -> bool:
    pattern = reading.format.main_name
    return bool(pattern and re.search(pattern, reading.source.name.removesuffix(".gz")))


def _went_with(reading: Homologs, tool: Homologs) -> bool:
    """Whether a list was the tool's input, or gives the Ks of its pairs."""
    return reading.holds(tool, 0.5 if reading.has_ks else NEARLY_ALL)


def ks_companion(chosen: Homologs, found: Sequence[Homologs]) -> Homologs | None:
    """The file that has the Ks of most of the chosen pairs, if they have none of their own."""
    others = [reading for reading in found if reading.source is not chosen.source]
    if not others or any(pair.ks is not None for pair in chosen.pairs):
        return None
    fitting = [reading for reading in others if reading.has_ks and reading.holds(chosen, 0.5)]
    return max(fitting, key=lambda reading: len(reading.links.keys() & chosen.links.keys()), default=None)


@dataclass(eq=False)
class Genes:
    """One reading of one file, or of one file a chromosome, as a gene order."""

    files: list[tuple[Source, str]]
    order: GeneOrder

    def __str__(self) -> str:
        return f"{self.files[0][0].label} ({self.files[0][1]})"

    @cached_property
    def resolver(self) -> Resolver:
        """Finds its genes."""
        return Resolver(self.order.genes)

    def fits(self, name: str, lists: Sequence[tuple[Source, HomologFormat]]) -> list[float]:
        """How well it explains each of the folder's possible lists of pairs."""
        own = [source for source, _ in self.files]
        context = Context(name, [self.resolver], self.files)
        return [0 if source in own else Homologs(source, entry, context).fit for source, entry in lists]

    def within(self, other: "Genes") -> list[tuple[Gene, int]]:
        """Its genes that another order has too, each with its index there."""
        matches = other.resolver.resolve(gene.id for gene in self.order.genes)
        return [(gene, matches[gene.id].gene) for gene in self.order.genes if matches[gene.id].gene >= 0]

    @cached_property
    def _distinct(self) -> "Genes":
        """Without the genes that share a name, as tRNAs do, and have it in their ids: formats number them apart."""
        names = [[alias[1:] for alias in gene.aliases if alias[0] == "n"] + [gene.id] for gene in self.order.genes]
        stems = [_COUNTER.sub("", own[0]) for own in names]
        bearers = Counter(stem for stem, own in zip(stems, names) if stem in own[-1])
        plain = {own[0] for own in names}
        genes = [g for g, stem in zip(self.order.genes, stems) if bearers[stem] < 2 or stem not in plain]
        return Genes(self.files, GeneOrder(genes))

    def agrees_with(self, other: "Genes") -> bool:
        """Whether the two are one annotation, or one is a part of the other."""
        if self._same_order(other):
            return True
        ours, theirs = self._distinct, other._distinct
        return 2 * len(ours.order.genes) > len(self.order.genes) and ours._same_order(theirs)

    def _same_order(self, other: "Genes") -> bool:
        """Whether one has nearly all the other's genes, on the same strands and, where apart, in the same order."""
        least = NEARLY_ALL * min(len(self.order.genes), len(other.order.genes))
        shared, theirs = self.within(other), other.order.genes
        if len(shared) < least:
            shared, theirs = other.within(self), self.order.genes
        if len(shared) < least or any(gene.strand * theirs[index].strand < 0 for gene, index in shared):
            return False
        sequences = {(gene.chromosome, theirs[index].chromosome) for gene, index in shared}
        return len(sequences) == len(dict(sequences)) == len({name for _, name in sequences}) and all(
            i < j or a.chromosome != b.chromosome or a.overlap(b) > 0 or theirs[i].overlap(theirs[j]) > 0
            for (a, i), (b, j) in pairwise(shared)
        )
