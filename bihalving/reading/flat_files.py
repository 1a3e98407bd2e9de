"""GenBank and EMBL flat files, parsed by Biopython. Each record is a chromosome."""

import io
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any

from bihalving.errors import InputError
from bihalving.reading.flat_loci import loci_of
from bihalving.reading.format import Evidence, GeneFormat
from bihalving.reading.gene_faults import checked_order
from bihalving.reading.genes import Gene, GeneOrder, check_count
from bihalving.reading.sequence_kinds import ORGANELLE, names_and_kinds
from bihalving.reading.text import Source


def format_of(source: Source) -> str | None:
    """``genbank`` or ``embl``, if the file opens as one."""
    for _, text in source.head[:12]:
        if text.startswith("LOCUS  "):
            return "genbank"
        if text.startswith("ID   ") and text.rstrip().endswith("BP."):
            return "embl"
    return None


class _Annotation(io.TextIOBase):
    """The file, with or without its sequence lines, as the handle that Biopython wants."""

    def __init__(self, source: Source, with_sequences: bool) -> None:
        self.line, self.last = 0, ""
        self._lines = self._kept(source, with_sequences)

    def _kept(self, source: Source, with_sequences: bool) -> Iterator[str]:
        in_sequence = False
        for self.line, text in source.lines():
            self.last = text.strip() or self.last
            in_sequence &= not text.startswith("//")
            if text.strip() and (with_sequences or not in_sequence):
                yield text.rstrip() + "\n"
            in_sequence |= text.startswith(("ORIGIN", "SQ   "))

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        return next(self._lines, "")

    def read(self, size: int | None = -1, /) -> str:
        return "" if size == 0 else "".join(self._lines)


def records(source: Source, file_format: str, with_sequences: bool = False) -> Iterator[tuple[int, Any]]:
    """Biopython's records, each with the line on which it ends."""
    from Bio import SeqIO

    handle = _Annotation(source, with_sequences)
    remedy = "Download or export the record again."
    try:
        for record in SeqIO.parse(handle, file_format):
            yield handle.line, record
    except InputError:
        raise
    except Exception as error:  # Biopython signals bad input with many kinds, AssertionError among them.
        raise source.error(f"this is not valid {file_format} ({str(error)[:200]})", remedy, handle.line) from None
    if handle.last != "//":
        raise source.error("the last record does not end with //, so the file is cut short", remedy, handle.line)


def read(source: Source, file_format: str) -> GeneOrder:
    """Read the loci and the topology."""
    genes: list[Gene] = []
    topology: dict[str, bool] = {}
    origins: dict[str, dict[str, list[str]]] = {}
    with warnings.catch_warnings(action="ignore"):
        for line, record in records(source, file_format):
            name = record.name if record.id.strip(".") in ("", "<unknown id>", "XXX") else record.id
            if name in topology:
                raise source.error(f"two records are called {name}", "Give each its own accession.", line)
            topology[name] = record.annotations.get("topology") == "circular"
            origins[name] = next((feature.qualifiers for feature in record.features if feature.type == "source"), {})
            genes += loci_of(source, name, record.features)
            check_count(source, len(genes), line)
    _tell_copies_apart(genes)
    names, kinds = names_and_kinds((g.chromosome, origins[g.chromosome].get("chromosome", [""])[0]) for g in genes)
    kinds |= {name: ORGANELLE for name, qualifiers in origins.items() if "organelle" in qualifiers}
    return checked_order(source, genes, (name for name, circular in topology.items() if circular), True, names, kinds)


def _tell_copies_apart(genes: list[Gene]) -> None:
    """Without locus tags, the two copies of an organelle's gene differ only in place."""
    ids = Counter(gene.id for gene in genes)
    borne = {alias[1:] for gene in genes for alias in gene.aliases if alias[0] == "n"}
    numbered: Counter[str] = Counter()
    for gene in genes:
        name = gene.id
        if ids[name] > 1:
            numbered[name] += 1
            gene.id = f"{name}#{numbered[name]}"
            gene.add_alias("n", name)
        elif name in borne:  # Only the other copy has a tag.
            gene.aliases.append("n" + name)


def _format(name: str, about: str) -> GeneFormat:
    return GeneFormat(
        name,
        about,
        Evidence.SIGNATURE,
        lambda table: format_of(table.source) == name,
        lambda table, _: read(table.source, name),
        lambda text: max(text.count("   gene      "), text.count("   CDS       ") // 20),
    )


FORMATS = [
    _format("genbank", "GenBank flat files, one record a chromosome, with its topology"),
    _format("embl", "EMBL flat files, likewise"),
]
