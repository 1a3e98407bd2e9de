"""Candidate pairs: what every format of paralogs or orthologs is read into, and the numbers that come with them."""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from bihalving.reading import limits
from bihalving.reading.ids import UNKNOWN, Resolver
from bihalving.reading.table import grouped, missing, number
from bihalving.reading.text import Source

#: A group with more genes of one genome than this is not expanded into pairs.
LARGEST_FAMILY = 50

Family = tuple[int, Sequence[str]]

_BETWEEN_IDS = re.compile(r"([ ,;]+)")
#: A list as Python or R prints it: ['a', 'b'] or c("a", "b").
_PRINTED_LIST = re.compile(r"(?:[\[{(]|c\()(.*)[\]})]")
#: An id holds at most so many commas, semicolons and spaces.
_MOST_MARKS = 5


class Member(NamedTuple):
    """A gene's place in a family. The species is empty if the file does not name it."""

    line: int
    family: str
    species: str
    id: str


class Pair(NamedTuple):
    """One row of a paralog file. A higher score is better: an e-value e counts as −log10 e."""

    line: int
    first: str
    second: str
    score: float | None = None
    ks: float | None = None
    #: A fate that is settled on reading.
    fate: str | None = None
    #: Of the aligned residues, in per cent.
    identity: float | None = None


@dataclass
class Context:
    """The genomes whose ids a file may hold, the species first. A reader finds its columns by them."""

    name: str
    resolvers: Sequence[Resolver]
    #: The species' gene order, with its format's name.
    gene_files: Sequence[tuple[Source, str]] = ()
    #: Set by a reader of families: all the species' ids in them.
    family_ids: Collection[str] = field(default=(), init=False)

    def exact(self, name: str) -> bool:
        """Whether an id is a gene's just as it stands."""
        return any(name in resolver.exact for resolver in self.resolvers)

    @cached_property
    def _ids_hold_marks(self) -> bool:
        return any(_BETWEEN_IDS.search(name) for resolver in self.resolvers for name in resolver.exact)

    def split(self, cell: str) -> list[str]:
        """As `split_ids`, but a gene's id that holds a comma, such as ARG5,6, stays whole."""
        ids = split_ids(cell)
        if len(ids) < 2 or not self._ids_hold_marks:
            return ids
        parts = _BETWEEN_IDS.split(_unbracketed(cell))  # Words, with the marks between them.
        ids, start = [], 0
        while start < len(parts):
            ends = range(min(len(parts), start + 2 * _MOST_MARKS + 1), start + 1, -2)
            end = next((end for end in ends if self.exact("".join(parts[start:end]))), start + 1)
            ids.append("".join(parts[start:end]))
            start = end + 1
        return [name for name in ids if not missing(name)]

    def genes(self, names: Collection[str]) -> dict[str, tuple[int, int]]:
        """The genome and gene of each of one column's ids that fits any."""
        found: dict[str, tuple[int, int]] = {}
        for genome, resolver in enumerate(self.resolvers):
            found.update((n, (genome, resolver.exact[n][0])) for n in names if n in resolver.exact and n not in found)
        for genome, resolver in enumerate(self.resolvers):
            if 2 * len(found) < len(names):
                matches = resolver.resolve(names).items()
                found = {name: (genome, match.gene) for name, match in matches if match.gene != UNKNOWN} | found
        return found


def value(source: Source, line: int, text: str, what: str) -> float | None:
    """A number or a missing value; anything else is an error."""
    try:
        return number(text)
    except ValueError:
        raise source.error(
            f"the {what} {text[:40]!r} is not a number", "Correct it, or leave it empty.", line
        ) from None


def evalue_score(source: Source, line: int, text: str) -> float | None:
    """An e-value as a score."""
    evalue = value(source, line, text, "e-value")
    return None if evalue is None else round(-math.log10(max(evalue, 1e-300)), 3) + 0.0


def score(source: Source, line: int, text: str) -> float | None:
    """A score. JCVI marks a lifted one with L."""
    if "," in text and grouped(text):
        raise source.error(f"the comma in the score {text} may mark thousands or decimals", "Write it without.", line)
    return value(source, line, "" if missing(text) else text.removesuffix("L"), "score")


def ks(source: Source, line: int, text: str) -> float | None:
    """Ks. Calculators write a negative number where they fail."""
    age = value(source, line, text, "Ks")
    return None if age is None or age < 0 else abs(age)


def _unbracketed(cell: str) -> str:
    printed = _PRINTED_LIST.fullmatch(cell) if cell.endswith(("]", "}", ")")) else None
    return re.sub("['\"]", "", printed[1]) if printed else cell


def split_ids(cell: str) -> list[str]:
    """The ids in a cell that may list several."""
    cell = _unbracketed(cell)
    if "," not in cell and " " not in cell and ";" not in cell:
        return [cell] if cell else []
    return [name for name in cell.replace(",", " ").replace(";", " ").split() if not missing(name)]


def expanded(source: Source, families: Sequence[Family]) -> Iterator[Pair]:
    """Every two ids of each family. Too many are refused before any is made."""
    count = 0
    for line, ids in families:
        count += 1 if len(ids) > LARGEST_FAMILY else math.comb(len(ids), 2)
        if count > limits.MAX_PAIRS:
            raise limits.too_many_pairs(source, line)
    return (pair for line, ids in families for pair in pairs_of(line, ids))


def pairs_of(line: int, ids: Sequence[str]) -> Iterable[Pair]:
    """Every two ids of one family."""
    if len(ids) > LARGEST_FAMILY:
        return [Pair(line, ids[0], f"and {len(ids) - 1} others", fate="large_family")]
    return (Pair(line, first, second) for first, second in combinations(ids, 2))
