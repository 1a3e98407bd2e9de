"""OrthoXML, as OMA, FastOMA, InParanoid and Ensembl write it. Each outermost group is one family.

The file declares every species' genes, and its groups, which nest, refer to them by number. It is read as a stream. A
document type is refused, so no entity is ever expanded and nothing outside the file is opened.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from xml.parsers import expat

from bihalving.reading import limits
from bihalving.reading.pairs import Context, Member
from bihalving.reading.table import Table, spread
from bihalving.reading.text import Source

MAX_SIZE = 2**30
MAX_DEPTH = 1000
#: The most characters of one tag, comment or text.
MAX_TOKEN = 2**20

_ROOT = re.compile(r"<(?:!DOCTYPE\s+)?(?:\w+:)?orthoXML\b", re.I)
#: The attributes that may hold the id which the annotation uses.
_ID_KINDS = ("protId", "geneId", "transcriptId", "id")
#: From so many characters on, the share of the file that has passed tells its whole size.
_MEASURED_FROM = 2**22


def fits(table: Table) -> bool:
    """Whether the file is XML, with orthoXML among its first tags."""
    head = table.source.head
    return head[0][1].lstrip().startswith("<") and any(_ROOT.search(text) for _, text in head)


class _Document:
    """What a file declares and groups. The parser calls the methods that bear its events' names."""

    def __init__(self, source: Source) -> None:
        self._source = source
        #: By the number that groups use: the gene's species, and its id of each of the `_ID_KINDS`.
        self.genes: dict[str, tuple[str, tuple[str, ...]]] = {}
        #: Each with a gene's number in place of its id, and no species.
        self.references: list[Member] = []
        self._species = ""
        self._depth = self._open_groups = self._families = 0
        self._family = ""
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start_element, self._end_element
        self._parser.StartDoctypeDeclHandler = self._start_doctype

    def read(self) -> None:
        """Parse the whole file."""
        size = fed = 0
        try:
            for block in self._source.blocks():
                data = (block if size else block.lstrip()).encode()
                size, fed = size + len(block), fed + len(data)
                if size > MAX_SIZE * (self._source.passed if size > _MEASURED_FROM and self._source.passed else 1):
                    raise self._source.error(
                        f"the OrthoXML holds more than {MAX_SIZE >> 20} MB",
                        "Export only your genomes, or give the groups as a table.",
                    )
                self._parser.Parse(data, False)
                if fed - self._parser.CurrentByteIndex > MAX_TOKEN:
                    raise self._refusal(f"a tag or comment is longer than {MAX_TOKEN >> 20} MB", "Export it again.")
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut short ({expat.ErrorString(error.code)})"
            raise self._source.error(cause, "Copy or export it again.", error.lineno) from None

    def _refusal(self, cause: str, remedy: str) -> Exception:
        return self._source.error(cause, remedy, self._parser.CurrentLineNumber)

    def _start_doctype(self, *_: object) -> None:
        raise self._refusal(
            "the XML has a DOCTYPE, which OrthoXML does not use and whose entities are never expanded", "Remove it."
        )

    def _start_element(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self._refusal(f"the XML nests more than {MAX_DEPTH} deep", "Give the groups as a table.")
        tag, number = tag.rpartition(":")[2], attributes.get("id", "")
        if tag == "geneRef" and self._open_groups:
            self.references.append(Member(self._parser.CurrentLineNumber, self._family, "", number))
        elif tag == "gene":
            if number in self.genes:
                raise self._refusal(f"two genes have the id {number[:60]!r}", "Export the file again.")
            self.genes[number] = self._species, tuple(attributes.get(kind, "").strip() for kind in _ID_KINDS)
        elif tag in ("orthologGroup", "paralogGroup"):
            if not self._open_groups:
                self._families += 1
                self._family = str(self._families)
            self._open_groups += 1
        elif tag == "species":
            self._species = attributes.get("name") or attributes.get("NCBITaxId", "")
        if max(len(self.genes), len(self.references)) > limits.MAX_GENES:
            raise self._refusal(f"there are more than {limits.MAX_GENES:,} genes", "Export only your genomes.")

    def _end_element(self, tag: str) -> None:
        self._depth -= 1
        self._open_groups -= tag.rpartition(":")[2] in ("orthologGroup", "paralogGroup")


def _name(ids: Sequence[str], kind: int) -> str:
    """The id of one kind, or else the first that there is. OMA keeps a FASTA header's description after it."""
    return next(iter((ids[kind] or next(filter(None, ids), "")).split()), "")


def _best_kind(genes: Sequence[Sequence[str]], context: Context | None) -> int:
    """The kind of id by which most of one species' genes are found."""
    kinds = [kind for kind in range(len(_ID_KINDS) - 1) if any(ids[kind] for ids in spread(genes))]
    if not context or len(kinds) < 2:
        return 0
    return max(kinds, key=lambda kind: len(context.genes([_name(ids, kind) for ids in spread(genes)])))


def members(source: Source, context: Context | None) -> Iterator[Member]:
    """The genes that are in a group."""
    document = _Document(source)
    document.read()
    by_species = defaultdict(list)
    for species, ids in document.genes.values():
        by_species[species].append(ids)
    kinds = {species: _best_kind(genes, context) for species, genes in by_species.items()}
    for line, family, _, number in document.references:
        if number not in document.genes:
            raise source.error(f"no species declares the gene {number[:60]!r}", "Export the file again.", line)
        species, ids = document.genes[number]
        yield Member(line, family, species, _name(ids, kinds[species]))
