"""One genome's genes among the ids of several, which tools often tag with their species: ``hinx|g1``, ``g1(Hin)``."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from bihalving.errors import some
from bihalving.reading.ids import Resolver
from bihalving.reading.spelling import SUFFIX, UNIFORM
from bihalving.reading.table import plain, spread
from bihalving.reading.text import Source

#: The ways to write a tag and an id. The first that nearly all ids follow, with a few different tags, is taken.
_TAGGED = tuple(
    re.compile(form)
    for form in (
        r"(?P<id>.+)\((?P<tag>[^()]+)\)",
        *(rf"(?P<tag>[^{mark}]+)[{mark}]+(?P<id>.+)" for mark in "|@:"),
        *(rf"(?P<id>.+?)[{mark}]+(?P<tag>[^{mark}]+)" for mark in "|@"),
        *(rf"(?P<tag>[^{mark}]+)[{mark}]+(?P<id>.+)" for mark in "_."),
        r"(?P<id>.+)_(?P<tag>[^\W\d_][^\W_]*)",
    )
)


def by_tag(names: Sequence[str]) -> dict[str, dict[str, str]]:
    """For each tag, the ids that bear it, each with the rest of it. Empty if the ids have no tags.

    >>> by_tag(["hin|a1", "hin|a2", "oua|a1", "oua|a2"])["oua"]
    {'oua|a1': 'a1', 'oua|a2': 'a2'}
    """
    sample = spread(names, 5000)
    for form in _TAGGED:
        tags = Counter(match["tag"] for name in sample if (match := form.fullmatch(name)))
        isoforms = any(SUFFIX.fullmatch(f"_{tag}") for tag in tags) and form.groupindex["tag"] > 1
        if not isoforms and tags.total() >= UNIFORM * len(sample) and 1 < len(tags) <= len(sample) / 2:
            tagged: dict[str, dict[str, str]] = defaultdict(dict)
            for name in names:
                match = form.fullmatch(name)
                tagged[match["tag"] if match else ""][name] = match["id"] if match else name
            return tagged
    return {}


def _found(names: Iterable[str], resolver: Resolver) -> dict[str, int]:
    return {name: match.gene for name, match in resolver.resolve(names).items() if match.gene >= 0}


def _share_genes(found: Collection[Mapping[str, int]]) -> bool:
    """Whether many genes are found under two tags, as where every genome has a g1."""
    each = [set(own.values()) for own in found]
    return len(set().union(*each)) < UNIFORM * sum(map(len, each))


def own_ids(
    source: Source, ids: Iterable[str], genome: str, resolver: Resolver, genomes: Sequence[str] = ()
) -> dict[str, int]:
    """The ids that are a genome's, each with its gene. A tag that names another of the ``genomes`` is never its."""
    names = list(dict.fromkeys(ids))
    tagged = {} if any(name in resolver.exact for name in names) else by_tag(names)
    whole = _found(names, resolver)
    each = [{name: whole[name] for name in rests if name in whole} for rests in tagged.values()]
    # The tags need not come off if the ids are found with them, and they may then be all that tells genomes apart.
    if not tagged or (
        any(2 * len(own) > len(rests) for own, rests in zip(each, tagged.values())) and not _share_genes(each)
    ):
        return whole
    [wanted] = plain([genome])
    found = {}
    for (tag, rests), spelt in zip(tagged.items(), plain(list(tagged))):
        if spelt == wanted or spelt not in plain(genomes):
            # What looks like a tag may be part of the id, as in XP_001.
            genes = _found(rests.values(), resolver)
            own = {name: genes[rest] for name, rest in rests.items() if rest in genes}
            if own := max(_found(rests, resolver), own, key=len):
                found[tag] = own
    if named := [own for tag, own in found.items() if plain([tag]) == [wanted]]:
        return named[0]
    if _share_genes(found.values()):
        raise source.error(
            f"the ids of {genome} fit those of several species ({some(found)})",
            "Give the folder the name that its species has in this file.",
        )
    return {name: gene for own in found.values() for name, gene in own.items()}


def written_unlike(names: Sequence[str], own: Collection[str]) -> set[str]:
    """The ids whose species tag and opening letters none of the species' own ids has."""
    tags = {name: tag for tag, rests in by_tag(names).items() for name in rests}
    styles = {name: (tags.get(name), re.split(r"\d", name, maxsplit=1)[0]) for name in names}
    usual = {styles[name] for name in own}
    return {name for name in names if styles[name] not in usual}


def warn_of_lookalikes(source: Source, names: Sequence[str], own: Collection[str]) -> None:
    """Among several genomes' ids, one that the gene order lacks cannot be told for sure from another genome's."""
    unlike = written_unlike(names, own)
    if alike := [name for name in dict.fromkeys(names) if name not in own and name not in unlike]:
        source.notes.warn(
            f"{len(alike)} ids in {source.name}, such as {some(alike, 2)}, are written like the species' but are not "
            "in the gene order, and were passed over. Unless they are other genomes', the groups were made from "
            "another annotation."
        )


def respelt(found: Mapping[str, int], resolver: Resolver) -> dict[str, str]:
    """Each id as it is, if the resolver finds its gene among these ids alone, and otherwise as the gene's own."""
    alone = _found(found, resolver)
    return {name: name if alone.get(name) == gene else resolver.genes[gene].id for name, gene in found.items()}
