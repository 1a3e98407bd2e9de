"""The features of one sequence of a GFF, gathered into loci.

A locus is a gene feature, and the features beneath it only add names. A feature whose gene is not yet known
waits for the end of the file. If the gene never comes, the topmost id that its features share *implies* a locus.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bihalving.reading.genes import SUFFIX, Gene, one_per_locus
from bihalving.reading.gff_attributes import Attributes, without_type
from bihalving.reading.gff_types import EXON, GENE, POLYPEPTIDE, TRANSCRIPT
from bihalving.reading.spans import Spans

#: Parents are followed this far up, so that a cycle ends.
_DEEPEST = 8
#: Of the loci that share an id, a feature is compared with the latest so many.
_NAMESAKES = 8
#: A GTF's CDS leaves out the stop codon, and its gene does not.
_CODON = 3


class _Feature(NamedTuple):
    says: Attributes
    place: Gene


class Loci:
    """Takes features in any order."""

    def __init__(self) -> None:
        #: The loci of each gene and transcript id: several for a polycistronic transcript, or an id used twice.
        self.owners: dict[str, list[Gene]] = {}
        #: After `finished`: exons and polypeptides that belong to no locus, and implied loci that lie within a gene.
        self.strays: list[Gene] = []
        self.nested: list[Gene] = []
        #: About how many loci there are so far.
        self.count = 0
        self._genes: list[Gene] = []
        self._waiting: dict[tuple[object, ...], _Feature] = {}
        self._awaited: set[str] = set()

    def add(self, says: Attributes, place: Gene) -> bool:
        """Take a feature, and return whether its locus is known by now."""
        if says.level == GENE and says.parents in ((), (says.id,)):
            self._add_gene(says, place)
            return True
        if says.level != POLYPEPTIDE and says.parents and all(map(self.owners.get, says.parents + says.derives_from)):
            homes = self._homes(says, place)
            if homes[0].start <= place.end and place.start <= homes[0].end:
                _name(homes, says)
                self._own(says.id if says.level in (GENE, TRANSCRIPT) else says.transcript, homes)
                return True
        start = None if says.in_parts else place.start
        key = (says.level, says.id, says.parents, says.derives_from, says.transcript, start)
        known = self._waiting.setdefault(key, _Feature(says, place))
        if known.place is not place:
            _extend(known.place, place)
            known.says.names += [name for name in says.names if name not in known.says.names]
        self._awaited.add(_top_name(says))
        self.count = max(self.count, len(self._awaited))
        return False

    def finished(self) -> list[Gene]:
        """Place the features that have waited, and return the loci."""
        waiting = _parents_first([f for f in self._waiting.values() if f.says.level != POLYPEPTIDE])
        orphans = self._without_gene(self._implied(waiting))
        loci = self._genes + orphans
        if polypeptides := [f for f in self._waiting.values() if f.says.level == POLYPEPTIDE]:
            by_name = _by_name(loci)
            for says, place in polypeptides:
                homes = _nearest(_named(by_name, says.derives_from + says.parents), place)
                _name(homes, says)
                self.strays += [] if homes else [place]
        return loci

    def _add_gene(self, says: Attributes, place: Gene) -> None:
        """Rows with one id are one gene, at the longest of them, if they overlap or are its parts."""
        gene = next((gene for gene in self.owners.get(says.id, ()) if says.in_parts or gene.overlap(place) > 0), None)
        if gene is None:
            gene = place
            gene.id = without_type(says.id)
            self._own(says.id, [gene])
            self._genes.append(gene)
            self.count = max(self.count, len(self._genes))
        elif (place.end - place.start, place.start) > (gene.end - gene.start, gene.start):
            gene.start, gene.end, gene.strand = place.start, place.end, place.strand
        gene.transposon |= says.transposon
        for kind, name in says.names:
            gene.add_alias(kind, name)

    def _homes(self, says: Attributes, place: Gene) -> list[Gene]:
        """The loci of a feature. A transcript may have several; a CDS has the one that it derives from or lies in."""
        if says.derives_from:
            origins = [gene for gene in _named(self.owners, says.derives_from) if gene.overlap(place) > 0]
            if origins:
                return _nearest(origins, place)
        # An id may hold a comma that should have been escaped.
        homes = self.owners.get(",".join(says.parents)) or _named(self.owners, says.parents)
        if len(homes) < 2:
            return homes
        if says.level in (GENE, TRANSCRIPT):
            return [gene for gene in homes if gene.overlap(place) > 0] or homes
        return _nearest(homes, place)

    def _own(self, name: str, homes: list[Gene]) -> None:
        if name and (known := self.owners.setdefault(name, homes)) is not homes:
            self.owners[name] = _distinct(known[-_NAMESAKES:] + homes)

    def _implied(self, waiting: list[_Feature]) -> list[Gene]:
        """Give features to their genes, and return the loci that the rest imply."""
        implied: dict[tuple[object, ...], Gene] = {}
        growing: set[int] = set()
        for says, place in waiting:
            homes = self._homes(says, place)
            if not homes and says.level == GENE:  # Its parent is an operon or the like.
                self._add_gene(says, place)
                continue
            name = _top_name(says)
            key = (name, says.transcript, None if says.in_parts or says.parents else place.start)
            if not homes and key not in implied:
                if says.level == EXON and self._genes and not says.transcript:  # Of a repeat, for instance.
                    self.strays.append(place)
                    continue
                implied[key] = place
                growing.add(id(place))
                place.id = without_type(name)
                place.add_alias(GENE if says.level == TRANSCRIPT else TRANSCRIPT, name)
            homes = homes or [implied[key]]
            _name(homes, says)
            if says.level in (GENE, TRANSCRIPT) and (says.id != name or (says.in_parts and not says.transcript)):
                self._own(says.id, homes)
            if id(homes[0]) in growing:
                _extend(homes[0], place)
        return list(implied.values())

    def _without_gene(self, implied: list[Gene]) -> list[Gene]:
        """Give implied loci to the gene that has their name and place, or their very span, and return the rest."""
        by_name = _by_name(self._genes if implied else ())
        orphans = []
        for locus in implied:
            homes = (gene for name in _spellings(locus) for gene in by_name.get(name, ()) if gene.overlap(locus) > 0)
            if home := next(homes, None):
                home.absorb(locus)
            else:
                orphans.append(locus)
        spans = Spans(self._genes if orphans else ())
        loci = []
        for locus in one_per_locus(orphans):
            hosts = spans.around(locus)
            if hosts and (hosts[0].end - hosts[0].start) - (locus.end - locus.start) <= _CODON:
                hosts[0].absorb(locus)
            else:
                loci.append(locus)
                self.nested += [locus] if hosts else []
        return loci


def _top_name(says: Attributes) -> str:
    return says.parents[0] if says.parents else says.id


def _name(genes: list[Gene], says: Attributes) -> None:
    for gene in genes:
        gene.transposon |= says.transposon
        for kind, name in says.names:
            # A gene beneath a gene is a pseudogene's transcript, as in older Ensembl files.
            gene.add_alias(TRANSCRIPT if says.level == GENE == kind else kind, name)


def _extend(locus: Gene, place: Gene) -> None:
    locus.start, locus.end = min(locus.start, place.start), max(locus.end, place.end)


def _distinct(genes: Iterable[Gene]) -> list[Gene]:
    return list({id(gene): gene for gene in genes}.values())


def _named(index: dict[str, list[Gene]], names: Iterable[str]) -> list[Gene]:
    return _distinct(gene for name in names for gene in index.get(name, ()))


def _nearest(genes: list[Gene], place: Gene) -> list[Gene]:
    """The genes whose span agrees best with a feature's; all of them if it touches none."""
    shares = [
        max(0, min(gene.end, place.end) - max(gene.start, place.start) + 1)
        / (max(gene.end, place.end) - min(gene.start, place.start) + 1)
        for gene in genes
    ]
    best = max(shares, default=0)
    return [gene for gene, share in zip(genes, shares) if share == best]


def _by_name(genes: Iterable[Gene]) -> dict[str, list[Gene]]:
    index = defaultdict(list)
    for gene in genes:
        for name in {gene.id, *(alias[1:] for alias in gene.aliases)}:
            index[name].append(gene)
    return index


def _spellings(locus: Gene) -> Iterator[str]:
    """What its gene may be called. BRAKER writes g1 on the gene's row, and file_1_file_1_g1 on the others."""
    yield from (locus.id, stem := SUFFIX.sub("", locus.id), *(alias[1:] for alias in locus.aliases))
    yield from (stem[at + 1 :] for at, mark in enumerate(stem[:100]) if mark in "_.:|" and stem[at + 1 :][:1].isalpha())


def _parents_first(features: list[_Feature]) -> list[_Feature]:
    """Features by their depth below the top, with exons after the others of their depth."""
    above = {says.id: says for says, _ in features if says.level in (GENE, TRANSCRIPT) and says.id}

    def depth(says: Attributes, left: int) -> int:
        parents = [above[name] for name in says.parents or says.derives_from if name in above and name != says.id]
        return 1 + depth(parents[0], left - 1) if parents and left else 0

    return sorted(features, key=lambda f: (depth(f.says, _DEEPEST), f.says.level != GENE, f.says.level == EXON))
