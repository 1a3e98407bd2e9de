"""Choosing the gene order where a folder has several: side annotations, other formats, and parts of the whole."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from bihalving.errors import InputError, some
from bihalving.notes import Notes
from bihalving.reading import fasta, side_files
from bihalving.reading.choosing import NEARLY_ALL, Genes
from bihalving.reading.contents import FLAT
from bihalving.reading.format import HomologFormat, SequenceFormat
from bihalving.reading.recognition import read_gene_order
from bihalving.reading.table import spread
from bihalving.reading.text import Source

File = tuple[Source, str]

_CHROMOSOME = re.compile(r"chr|primary_assembly", re.I)
_REMAINDER = re.compile(r"nonchrom|scaffold|unplaced|unlocali|chrun", re.I)
#: Proteins speak for an annotation only if it has at least this share of them.
_FITTING = 0.5


class Annotations:
    """The gene orders of one folder, weighed by the ids of its possible ``lists`` of pairs and of its sequences."""

    def __init__(
        self,
        name: str,
        lists: Sequence[tuple[Source, HomologFormat]],
        sequences: Sequence[tuple[Source, SequenceFormat]],
        flat_first: bool,
        notes: Notes,
    ) -> None:
        self._name, self._lists, self._sequences, self._notes = name, lists, sequences, notes
        self._preferred = FLAT if flat_first else ("gff",)
        self._read: list[Genes] = []
        self._errors: list[tuple[File, InputError]] = []

    def best(self, options: Sequence[list[File]]) -> list[Genes]:
        """The one to take, or several if they are borne out alike and differ."""
        seconds = [files for files in options if side_files.second_choice(files[0][0])]
        self._add([files for files in options if files not in seconds])
        if not (self._read or self._damaged()):
            self._add(seconds)
        elif self._lists and not any(map(self._pairs_fit, self._read)):
            for files in (files for files in seconds if files[0][1] not in FLAT):
                with suppress(InputError):  # Nothing says that it was meant.
                    second = Genes(files, read_gene_order(files, self._name))
                    self._read += [second] * (self._pairs_fit(second) >= _FITTING)
        if not self._read:
            raise (self._damaged() or self._errors)[0][1]
        left, by_pairs = self._borne_out(_with_parts_joined(self._read))
        best = max(left, key=lambda reading: _worth(reading, left, by_pairs, self._preferred))
        self._account_for_errors(best, by_pairs)
        if not all(reading is best or reading.agrees_with(best) for reading in left):
            return left
        self._account_for_larger(best, by_pairs)
        return [best]

    def _add(self, options: Sequence[list[File]]) -> None:
        for files in options:
            try:
                self._read.append(Genes(files, read_gene_order(files, self._name)))
            except InputError as error:
                self._errors.append((files[0], error))

    def _damaged(self) -> list[tuple[File, InputError]]:
        """The errors, but for those of a GFF that was never meant to hold genes."""
        return [(file, error) for file, error in self._errors if not _is_geneless(file)]

    def _pairs_fit(self, reading: Genes) -> float:
        return max(reading.fits(self._name, self._lists), default=0)

    def _borne_out(self, found: list[Genes]) -> tuple[list[Genes], bool]:
        """Those that explain the pairs or else the sequences, and whether it was the pairs."""
        fits = list(map(self._pairs_fit, found))
        by_pairs = max(fits) >= (_FITTING if self._sequences else 0) and any(fits)
        if not by_pairs and self._sequences and len(found) > 1:
            fits = self._sequences_fit(found)
        left = [reading for reading, fit in zip(found, fits) if fit >= NEARLY_ALL * max(fits)]
        namesakes = [reading for reading in left if reading.files[0][0].name.split(".")[0] == self._name]
        if namesakes and not any(r.within(other) for r in namesakes for other in left if other not in namesakes):
            left = namesakes
        return left, by_pairs

    def _sequences_fit(self, found: list[Genes]) -> list[float]:
        """The share of a FASTA's proteins that each has or, failing that, whether it could be translated."""
        fits = [0.0] * len(found)
        for source in (source for source, entry in self._sequences if entry.name == "proteins"):
            with suppress(InputError):  # It is reported when the proteins are read.
                ids = spread([entry.id for entry in fasta.entries(Source(source.path))], 2000)
                for index, reading in enumerate(found):
                    known = sum(match.gene >= 0 for match in reading.resolver.resolve(ids).values())
                    fits[index] = max(fits[index], known / max(1, len(ids)))
        if max(fits) >= _FITTING:
            return fits
        return [any(kind in FLAT or side_files.has_coding_genes(s) for s, kind in reading.files) for reading in found]

    def _account_for_errors(self, best: Genes, by_pairs: bool) -> None:
        """A file that cannot be read may be the one that was meant, unless it is a mere table beside an annotation."""
        for (_, kind), error in self._damaged():
            lesser = best.files[0][1] == "gff" and kind != "gff" and bool(self._sequences)
            if not by_pairs and not lesser:
                raise error
            say = self._notes.tell if lesser and kind not in FLAT and not by_pairs else self._notes.warn
            say(f"{best} was taken as the gene order, since another could not be read: {error}")

    def _account_for_larger(self, best: Genes, by_pairs: bool) -> None:
        if len(best.files) > 1:
            self._notes.tell(f"The gene order was joined from {some(source.name for source, _ in best.files)}.")
        for other in self._read:
            if (more := len(other.order.genes) - len(best.order.genes)) > 0:
                # A tool's own table often leaves genes out, and a table of repeats has more rows than there are genes.
                serious = other.files[0][1] == "gff" and best.files[0][1] == "gff"
                serious = serious or (not by_pairs and bool(best.within(other)))
                (self._notes.warn if serious else self._notes.tell)(
                    f"{best} was taken as the gene order, though {other} has {more} genes more; "
                    "genes_file would choose that."
                )


def _is_geneless(file: File) -> bool:
    try:
        return file[1] == "gff" and not side_files.has_genes(file[0])
    except InputError:
        return False


def _worth(reading: Genes, rivals: Sequence[Genes], by_pairs: bool, preferred: Sequence[str]) -> tuple[int, ...]:
    """Pairs go best with the table that their tool was given, and sequences with the whole annotation."""
    genes, kind = reading.order.genes, reading.files[0][1]
    detail = all(gene.strand for gene in genes), reading.order.has_coordinates
    if by_pairs:
        whole = kind != "gff" or all(len(genes) >= len(r.order.genes) for r in rivals if r.files[0][1] == kind)
        return *detail, whole, -len(genes)
    most = max(len(rival.order.genes) for rival in rivals)
    return 2 * len(genes) > most, *detail, kind in preferred, len(genes)


def _with_parts_joined(found: list[Genes]) -> list[Genes]:
    """Files of one chromosome each, and one for the rest, become one gene order. Their names must say so too."""
    groups: dict[tuple[Path, str, str], list[Genes]] = defaultdict(list)
    for reading in filter(_is_part, found):
        source, kind = reading.files[0]
        groups[source.path.parent, kind, Path(source.name.removesuffix(".gz")).suffix].append(reading)
    for parts in groups.values():
        chromosomes = [name for part in parts for name in _chromosomes(part)]
        if len(parts) > 1 and len(set(chromosomes)) == len(chromosomes):
            files = [part.files[0] for part in parts]
            found = [*(r for r in found if r not in parts), Genes(files, read_gene_order(files))]
    return found


def _chromosomes(reading: Genes) -> set[str]:
    return {gene.chromosome for gene in reading.order.genes}


def _is_part(reading: Genes) -> bool:
    (source, kind), *others = reading.files
    first, *more = _chromosomes(reading)
    if others or more:
        return not others and bool(_REMAINDER.search(source.name))
    # Flat files that are named after their accessions may as well be the plastids of different species.
    named = kind not in FLAT and re.search(rf"(^|[._-]){re.escape(first)}[._-]", source.name)
    return bool(named or _CHROMOSOME.search(source.name) or _REMAINDER.search(source.name))
