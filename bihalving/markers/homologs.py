"""A species' candidate pairs: from its paralog file, with Ks from a companion file, or from its genes' names."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from bihalving.errors import InputError
from bihalving.markers.other_genomes import own_families, own_pairs, through_partners
from bihalving.reading.choosing import Homologs, linked
from bihalving.reading.folder import Folder
from bihalving.reading.format import Evidence, HomologFormat
from bihalving.reading.genes import Gene
from bihalving.reading.ids import Resolver
from bihalving.reading.long_families import are_accessions
from bihalving.reading.pairs import Context, Pair, expanded, pairs_of
from bihalving.reading.recognition import read_orthologs, readings
from bihalving.reading.table import Table
from bihalving.reading.text import Source

#: A table that does not say what it is counts as homology only if it gives a pair to this share of the genes.
_LEAST_PAIRED = 0.1


class Candidates(NamedTuple):
    """The pairs and the file that they come from."""

    source: Source
    format: str
    pairs: list[Pair]
    #: Where the file lists families: all the species' ids in them.
    family_ids: Collection[str] = ()
    #: The file that gave the Ks, with its format, if that is another.
    ks_file: tuple[Source, str] | None = None
    #: Further files whose pairs are among these, each with its format.
    other_files: Sequence[tuple[Source, str]] = ()

    @property
    def are_hits(self) -> bool:
        """Whether these are a search's hits, most of which are bound to be dropped."""
        return self.pairs[0].identity is not None


def from_folder(folder: Folder, resolver: Resolver, gene_files: Sequence[tuple[str, str]]) -> Candidates | None:
    """The paralog file, if there is one. ``gene_files`` are the gene order's names and formats."""
    try:
        found = folder.paralogs(resolver, gene_files)
    except InputError:
        # Several lists between species leave the choice of a paralog file open, and all of them are wanted.
        if candidates := from_lists_in_folder(folder, resolver, gene_files):
            return candidates
        raise
    if not found:
        return None
    chosen, *companions = found
    if not (chosen.fit or chosen.links) and (candidates := from_lists_in_folder(folder, resolver, gene_files, chosen)):
        return candidates
    candidates = _of_species(chosen)
    listed = candidates.pairs
    for companion in companions:
        ages = [companion.links.get(link) if link else None for link in linked(listed, resolver)]
        folder.notes.tell(f"{len(ages) - ages.count(None)} of {len(ages)} pairs have a Ks in {companion.source.name}.")
        pairs = [pair._replace(ks=age) for pair, age in zip(listed, ages)]
        candidates = candidates._replace(pairs=pairs, ks_file=(companion.source, companion.format.name))
    return candidates


def _of_species(found: Homologs) -> Candidates:
    """A file's pairs, without those of other genomes."""
    source, entry, name, resolver = found.source, found.format, found.context.name, found.context.resolvers[0]
    if entry.evidence == Evidence.CONTENT and (families := own_families(Table(source), name, resolver)):
        return Candidates(source, entry.name, list(expanded(source, families)), {i for _, ids in families for i in ids})
    listed, gone = own_pairs(source, found.pairs, name, resolver, entry.collinear)
    return Candidates(source, entry.name, listed, [i for i in found.context.family_ids if i not in gone])


def from_lists_in_folder(
    folder: Folder, resolver: Resolver, gene_files: Sequence[tuple[str, str]], chosen: Homologs | None = None
) -> Candidates | None:
    """Pairs from lists of several genomes: the species' own or, if there are none, genes that have the same partner."""
    context, named = Context(folder.path.name, [resolver]), bool(folder.settings.paralogs_file)
    found = [(chosen.source, chosen.format)] if chosen and named else [] if named else folder.found(HomologFormat)
    lists = {source: entry for source, entry in found if source.name not in dict(gene_files) and not entry.grouped}
    direct = [reading for source, entry in found if (reading := Homologs(source, entry, context)).fit]
    if len(direct) == 1:  # Among many genomes' pairs, the species' own may have been too few to be noticed.
        with suppress(InputError):
            candidates = _of_species(direct[0])
            if len(candidates.pairs) < len(direct[0].pairs):
                candidates.source.adopt(folder.notes)
                return candidates
    if direct:
        return None
    derived = []
    for source, entry in lists.items():
        trusted = named or entry.evidence >= Evidence.HEADER
        if trusted or _may_list_homologs(Table(source)):
            with suppress(InputError):  # It is some other file, and the want of a paralog file is the error.
                own = list(through_partners(read_orthologs(source, context), context.name, resolver))
                paired = {name for pair in own if not pair.fate for name in (pair.first, pair.second)}
                if paired and (trusted or len(paired) >= _LEAST_PAIRED * len(resolver.genes)):
                    derived.append(Candidates(source.adopt(folder.notes), entry.name, own))
                    (folder.notes.tell if trusted else folder.notes.warn)(
                        f"No file pairs the species' genes, so paralogs are those with the same partner or label in "
                        f"{source.name}. This is right only if it lists orthologs or gene families."
                    )
    return _pooled(derived)


def _may_list_homologs(table: Table) -> bool:
    """Whether a table has only a few words a row, and no functions or domains among them."""
    narrow = table.fits(lambda cells: 1 < len(cells) <= 4 and not any(" " in cell for cell in cells))
    return narrow and not table.fits(lambda cells: any(are_accessions([cell]) for cell in cells))


def _pooled(found: Sequence[Candidates]) -> Candidates | None:
    """The pairs of several lists. One that a later list gives again is no news, and is left out."""
    if not found:
        return None
    pairs: dict[frozenset[str], Pair] = {}
    for pair in chain.from_iterable(candidates.pairs for candidates in found):
        pairs.setdefault(frozenset((pair.first, pair.second)), pair)
    return found[0]._replace(pairs=list(pairs.values()), other_files=[(c.source, c.format) for c in found[1:]])


def from_ortholog_tables(
    name: str,
    resolver: Resolver,
    tables: Sequence[Source],
    others: Mapping[str, Resolver] | None = None,
    faults: list[InputError] | None = None,
) -> Candidates | None:
    """The species' own pairs: by the first table of families that has any, or else through all the lists of pairs.

    ``others`` are the outgroups. Why a table gives nothing is added to ``faults``.
    """
    others, faults = others or {}, [] if faults is None else faults
    context = Context(name, [resolver, *others.values()])
    derived = []
    for source in tables:
        try:
            entry = next((entry for entry in readings(source) if isinstance(entry, HomologFormat)), None)
            if entry and entry.grouped:
                return _of_species(Homologs(source, entry, context))
            table = read_orthologs(source, context)
            if own := list(through_partners(table, name, resolver, list(others))):
                derived.append(Candidates(source, entry.name if entry else "groups", own))
            elif table.members(name, resolver, list(others)):
                cause = f"no two genes of {name} are paired in it, or have the same partner"
                faults.append(source.error(cause, "Give whole families, not only one-to-one orthologs."))
            else:
                faults.append(source.error(table.lack_of(name, resolver), "Give a table made from this annotation."))
        except InputError as error:
            faults.append(error)
    for candidates in derived:
        candidates.source.notes.tell(
            f"Paralogs are the genes that share a row or a partner in {candidates.source.name}."
        )
    return _pooled(derived)


def without_file(
    folder: Folder, resolver: Resolver, gene_file: tuple[str, str], faults: Sequence[InputError] = ()
) -> Candidates:
    """A GenBank or EMBL file may stand alone, and its genes are then paired by name. Any other gene order may not.

    ``faults`` say why the tables of orthologs gave no pairs.
    """
    if gene_file[1] not in ("genbank", "embl") or not folder.is_tidy():
        remedy = "Add the proteins, a table of gene pairs, or a synteny tool's output (docs/inputs.md)."
        error = folder.lacking("paralog file", remedy)
        if not faults:
            raise error
        reasons = "".join(f"\n    {fault}" for fault in faults)
        cause = f"{error.cause}, and orthologs gave no pairs"
        raise InputError(cause, error.remedy + reasons, error.path, error.line)
    source = Source(folder.path / gene_file[0], folder.notes)
    named = list(pairs_by_name(resolver.genes))
    if not named:
        raise source.error(
            "no two genes bear one name, and there is no paralog file", "Add a table of pairs, or set search: always."
        )
    source.notes.warn(
        "There is no paralog file: the pairs are the genes that bear one name exactly twice. "
        "Check them in pairs.tsv: unrelated tRNAs can share a name. search: always would pair them by their proteins."
    )
    return Candidates(source, "gene names", named)


def pairs_by_name(genes: Sequence[Gene]) -> Iterator[Pair]:
    """Every two genes that bear one name, as in the inverted repeat of a plastid."""
    bearers = defaultdict(list)
    for gene in genes:
        if name := next((alias for alias in gene.aliases if alias[0] == "n"), None):
            bearers[name].append(gene.id)
    for ids in bearers.values():
        fate = None if len(ids) == 2 else "ambiguous_id"
        yield from (pair._replace(fate=pair.fate or fate) for pair in pairs_of(0, ids))
