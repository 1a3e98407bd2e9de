"""Whether a folder has sequences to search, which the workflow must know before any job runs."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bihalving.errors import InputError
from bihalving.notes import Notes
from bihalving.reading.glance import has_fasta_section, may_hold_sequences
from bihalving.settings import FileSettings


class Sequences(NamedTuple):
    """Whether there are any, and whether they are a FASTA with no paralog file beside it."""

    any: bool = False
    instead_of_pairs: bool = False


def sequences_in(folder: Path, files: Sequence[str], settings: FileSettings) -> Sequences:
    """A folder that cannot be read has none; its own job will say why."""
    if not settings.proteins_file and not any(map(may_hold_sequences, files)):
        return Sequences()
    from bihalving.reading.folder import Folder
    from bihalving.reading.format import GeneFormat, SequenceFormat

    try:
        own = Folder(folder, settings, Notes())
    except InputError:
        return Sequences()
    formats = {entry.name for _, entry in own.found(GeneFormat)}
    kinds = {entry.name for _, entry in own.found(SequenceFormat)}
    if not formats and not settings.genes_file:
        return Sequences()
    annotations = [source.path for source, entry in own.found(GeneFormat) if entry.name == "gff"]
    if settings.genes_file:
        named = [settings.genes_file] if isinstance(settings.genes_file, str) else settings.genes_file
        annotations = [folder / name for name in named]
    if not kinds and any(has_fasta_section(path) for path in annotations):
        kinds = {"nucleotides"}
    # With genes_file set the gene order is not among these files, and only a flat file can have led here.
    flat = bool(formats & {"genbank", "embl"}) or not (formats or kinds or settings.proteins_file)
    fasta = bool(settings.proteins_file) or "proteins" in kinds or (bool(kinds) and not flat)
    return Sequences(fasta or flat, fasta and not own.has_paralog_file())
