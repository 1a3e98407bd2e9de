"""The ninth column of a GFF: a feature's id, its parents and the names that it gives its gene.

GFF3 writes ``key=value;``, with ``%2C`` and the like for reserved characters, so that a bare comma parts two
values. GTF and GFF2 write ``key "value";``, and the quotes may hold semicolons. AUGUSTUS writes a bare id on
gene and transcript rows. JGI's GFF2 has only exons and CDSs, which ``name`` holds together.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from urllib.parse import unquote

from bihalving.reading.genes import SUFFIX
from bihalving.reading.gff_types import CDS, EXON, GENE, POLYPEPTIDE, TRANSCRIPT

#: The tag of a secondary name, which counts only if no gene bears it as a primary one.
SECONDARY = "a"

_OWN, _CROSS_REFERENCE = "=", "x"
_KINDS = {
    "pacid": "t",
    "locus_tag": "l",
    "old_locus_tag": "l",
    "gene": "n",
    "gene_name": "n",
    "name": SECONDARY,
    "alias": SECONDARY,
    "dbxref": _CROSS_REFERENCE,
    "db_xref": _CROSS_REFERENCE,
}
#: protein_id, proteinId, Protein_Accession, orig_protein_id. With other words in front it may be another gene's.
_ID_KEY = re.compile(
    r"(?:(?:orig|original|old|ncbi|refseq|genbank|entrez|ensembl)[_-]?)?"
    r"(?:(?P<g>gene)|(?P<t>transcript|m?rna)|(?P<p>protein|peptide|cds))?[_-]?(?:id|acc|accession)"
)
_ATTRIBUTE = re.compile(r'(?:^|;) *+(?:([^\s;="#]++)(?: *+= *+| ++)(?:"([^"]*+)"(?![^\s;,])|"?([^;"]*+))|#.*)')
_BARE_ID = re.compile(r"[^\s=;.][^\s=;]*")
_TRANSCRIPT = re.compile(r'Parent=([^;]*);|transcript_id "([^"]*)"')
_TYPE_PREFIX = re.compile(r"^(?:gene|transcript|rna|cds|CDS|mRNA)[:-](?=.*[A-Za-z])")
_PART = re.compile(r"\bpart[= ]")
#: Elsewhere a bare comma may part two names, or belong to one such as DUR1,2.
_LISTS, _SINGLES = ("Alias", "old_locus_tag"), ("gene_id", "geneID", "transcript_id")
#: Attributes that say what a gene is, and the words for a transposon's. A gene that the host has taken over from one
#: is "derived" from it or "like" it.
_DESCRIPTIONS = re.compile(r"note|product|description|(?:gene_|transcript_|locus_)?(?:bio)?type|so_term_name", re.I)
_TRANSPOSON = re.compile(r"transposable[ _]element|transposon|transposase|gag-pol\b", re.I)
_HOSTS_OWN = re.compile(r"derived|like|related|domain|domesticated|silenc|repress|suppress|regulat|associated", re.I)
_OWN_KEYS = {GENE: "gene_id", TRANSCRIPT: "transcript_id", CDS: "protein_id", POLYPEPTIDE: "protein_id"}


@dataclass(slots=True)
class Attributes:
    """What a row says of its feature. Texts are empty where it says nothing."""

    level: str
    id: str
    parents: tuple[str, ...]
    derives_from: tuple[str, ...]
    #: Where no ``Parent`` ties rows together, one gene id may stand at several places. This tells them apart.
    transcript: str
    #: Tags from `genes.ALIAS_KINDS`, or `SECONDARY`, each with a name.
    names: list[tuple[str, str]]
    #: Whether other rows with this id are parts of the same feature, however far away.
    in_parts: bool
    #: Whether it is described as part of a transposable element.
    transposon: bool = False


def parse(level: str, text: str) -> Attributes:
    """Read the attributes of a feature of a level."""
    found = _values(text)
    get = found.get
    own = get("ID") or get(_OWN_KEYS.get(level, "")) or get("locus_tag") or ""
    in_parts = _in_parts(text) if level == GENE else bool(own) or level != TRANSCRIPT
    parents = _listed(get("Parent"))
    transcript = "" if parents else _decoded(get("transcript_id") or get("transcriptId") or get("proteinId") or "")
    if not parents and level != GENE:
        group = get("geneID") or get("gene_id")
        if not group and level != TRANSCRIPT:
            group = get("transcript_id") or (None if own else get("name") or transcript)
        if group:
            parents = (_decoded(group),)
    if level == EXON:
        return Attributes(level, "", parents, (), transcript, [("t", transcript)] if transcript else [], in_parts)
    own = _decoded(own or get("Name") or ((get("name") or transcript) if level in (GENE, TRANSCRIPT) else ""))
    own = own or _decoded(get("locus", "") if level == GENE else "")
    names = _names(CDS if level == POLYPEPTIDE else level, own, found)
    origins = _listed(found["Derives_from"]) if "Derives_from" in found else ()
    return Attributes(level, own, parents, origins, transcript, names, in_parts, _of_transposon(text, found))


def region_attributes(text: str) -> dict[str, str]:
    """What a row that stands for a whole sequence says of it."""
    return {key: _decoded(value) for key, value in _values(text.strip()).items()}


def _of_transposon(text: str, found: dict[str, str]) -> bool:
    if "ranspos" not in text and "ag-" not in text:  # Most rows are settled at a glance.
        return False
    descriptions = (_decoded(value) for key, value in found.items() if _DESCRIPTIONS.fullmatch(key))
    return any(_TRANSPOSON.search(value) and not _HOSTS_OWN.search(value) for value in descriptions)


def transcript_named(text: str) -> tuple[str | None, str]:
    """An exon's transcript and the words that name it, at a glance: few exons need to be parsed."""
    match = _TRANSCRIPT.search(text + ";")
    return (match[1] or match[2], match[0]) if match else (None, "")


def unnumbered(text: str) -> str:
    """A CDS's attributes without what differs between its pieces."""
    before, _, rest = text.partition("exon_number")
    return before + rest.partition(";")[2]


def without_type(name: str) -> str:
    """An id without the ``gene:`` or ``rna-`` that Ensembl and NCBI put in front."""
    return _TYPE_PREFIX.sub("", name)


def _values(text: str) -> dict[str, str]:
    """Values by key, still encoded. A repeated key, as GTF has for lists, gives a list."""
    if text.startswith('"'):  # A spreadsheet has quoted the whole column.
        text = text[1:].removesuffix('"').replace('""', '"')
    pairs = _ATTRIBUTE.findall(text)
    found = {key: (quoted or bare).strip() for key, quoted, bare in pairs}
    if len(found) < len(pairs):
        for listed in found.keys() & {"Parent", "db_xref"}:
            found[listed] = ",".join(quoted or bare for key, quoted, bare in pairs if key == listed)
    if not found and _BARE_ID.fullmatch(text):
        return {"ID": text, "geneID": SUFFIX.sub("", text)}
    return found


def _in_parts(text: str) -> bool:
    return "trans-splic" in text or ("part" in text and _PART.search(text) is not None)


def _decoded(value: str) -> str:
    return unquote(value) if "%" in value else value


def _listed(value: str | None) -> tuple[str, ...]:
    if not value:
        return ()
    if "," not in value:
        return (_decoded(value),)
    return tuple(_decoded(part.strip()) for part in value.split(",") if part.strip())


@lru_cache(maxsize=1024)
def _naming(keys: tuple[str, ...]) -> list[tuple[str, str]]:
    """The attributes that hold names, with their tags. A file has few different sets of keys."""
    return [(key, kind) for key in keys if (kind := _kind(key))]


def _kind(key: str) -> str | None:
    """The tag of the names that an attribute holds, if it holds any."""
    if key in ("ID", "Name"):
        return None
    if match := _ID_KEY.fullmatch(key.lower()):
        return match.lastgroup or _OWN
    return _KINDS.get(key.lower())


def _names(level: str, own: str, found: dict[str, str]) -> list[tuple[str, str]]:
    bare = own[prefix.end() :] if (prefix := _TYPE_PREFIX.match(own)) else own
    names = [(level, own), (level, bare)] if prefix else [(level, own)] if own else []
    if "Name" in found:
        names.append(("n" if level == GENE else level, _decoded(found["Name"])))
    for key, kind in _naming(tuple(found)):
        value = found[key]
        if kind == _CROSS_REFERENCE:
            ids = (name for name in _listed(value) if name.startswith("GeneID:"))
            names += [("g", spelling) for name in ids for spelling in (name.removeprefix("GeneID:"), name)]
            continue
        kind = level if kind == _OWN else kind
        if key == "old_locus_tag":  # NCBI escapes the commas of this list.
            value = _decoded(value)
        if value == bare and kind == level:
            continue
        if "," not in value or key not in _LISTS:
            names.append((kind, _decoded(value)))
        if "," in value and key not in _SINGLES:
            names += [(kind, name) for name in _listed(value)]
    return names
