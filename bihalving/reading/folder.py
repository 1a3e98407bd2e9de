"""Which file of a species' or outgroup's folder is which. A file that is not used never fails the genome."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

from bihalving.errors import InputError, NotText, some
from bihalving.notes import Notes
from bihalving.reading import side_files
from bihalving.reading.annotations import Annotations, File
from bihalving.reading.choosing import Genes, Homologs, best_homologs, ks_companion
from bihalving.reading.contents import Contents
from bihalving.reading.format import Evidence, GeneFormat, HomologFormat, MarkerFormat, SequenceFormat, Unusable
from bihalving.reading.ids import Resolver
from bihalving.reading.marker_orders import doubled_and_outgroups
from bihalving.reading.pairs import Context
from bihalving.reading.recognition import Kind, Role, describe, formats_of, read_gene_order, readings
from bihalving.reading.text import Source
from bihalving.settings import FileSettings

#: A table that is not plainly one of homologs is taken for one if so many of its rows are pairs of genes.
_EARNS_ROLE = 0.2


class Folder:
    """A folder's files with their possible readings. The settings override recognition."""

    def __init__(self, path: Path, settings: FileSettings, notes: Notes) -> None:
        self.path, self.settings, self.notes = path, settings, notes
        self.contents = Contents(path, settings)
        self._readings, self._unreadable = self.contents.readings, self.contents.unreadable
        for name in self.contents.unsearched:
            notes.tell(f"The subfolder {name} was not searched.")

    def _kind(self, source: Source) -> Kind:
        if source in self._unreadable:
            return Kind("unknown", self._unreadable[source].cause)
        if source in self.contents.remarks:
            return Kind("unknown", self.contents.remarks[source])
        found = self._readings[source]
        kind = describe(source, found)
        if kind.role == "paralogs" and not any(
            side_files.looks_like_homologs(source, entry) for entry in found if isinstance(entry, HomologFormat)
        ):
            row = next((text for _, text in source.head if not text.startswith("#")), "")
            return Kind("unknown", f"its rows, such as {row[:60]!r}, are not pairs of this genome's genes")
        return kind

    def note_unused(self, used: Collection[str], roles: Collection[str] = ("genes", "paralogs")) -> None:
        """Say which files were passed over, given the names of those that were read and the roles one may set."""
        for source in self.contents.sources():
            if source.label not in used:
                role, remark = self._kind(source)
                remark = (side_files.second_choice(source) if role == "genes" else None) or remark
                if role == "genes" and remark == "gff" and not side_files.opens_with_genes(source):
                    role, remark = "unknown", "it opens with other features than genes, such as repeats"
                damaged = source in self._unreadable and not isinstance(self._unreadable[source], NotText)
                advice = f"; {role}_file would choose it" * (role in roles)
                (self.notes.warn if damaged else self.notes.tell)(f"{source.label} was not used: {remark}{advice}.")

    def found(self, role: type[Role]) -> list[tuple[Source, Role]]:
        """Each reading in one role."""
        return self.contents.found(role)

    def named(self, name: str, role: type[Role], stated: str | None) -> tuple[Source, Role]:
        """A file that a setting names, in the format that a setting states or else in its own."""
        source = self.contents.source(self.path / name).adopt(self.notes)
        found = readings(source)
        entry = (
            formats_of(role)[stated] if stated else next((entry for entry in found if isinstance(entry, role)), None)
        )
        if entry is None:
            remedy = "Name another file" + f", or set {role.role}_format" * (role.role != "sequences") + "."
            raise source.error(
                f"this was not recognised as {role.role} ({describe(source, found).format})",
                next((entry.remedy.replace("`", "") for entry in found if isinstance(entry, Unusable)), remedy),
            )
        return source, entry

    def lacking(self, what: str, remedy: str) -> InputError:
        """The error for a role that no file plays. A file that nearly does is blamed first."""
        for source, entry in self.found(Unusable):
            cause = f"this is {entry.about}, and the folder has no other {what}"
            return source.error(cause.replace("`", ""), entry.remedy.replace("`", ""))
        for error in sorted(self._unreadable.values(), key=lambda error: isinstance(error, NotText)):
            return InputError(
                f"{error.cause}, and the folder has no other {what}", error.remedy, error.path, error.line
            )
        seen = "; ".join(f"{source.label}: {', '.join(self._kind(source))}" for source in self.contents.sources()[:8])
        if self.contents.unsearched:
            seen += f"{'; ' * bool(seen)}not searched: {some(self.contents.unsearched)}"
        return InputError(f"no {what} was found ({seen or 'the folder is empty'})", remedy, self.path)

    def _ambiguous(self, what: str, rivals: Sequence[object], key: str) -> InputError:
        return InputError(
            f"the folder is ambiguous: {some(rivals)} could each be {what}, and they differ",
            f"Remove all but one, or name it as {key} for this folder in the config.",
            self.path,
        )

    def has_genome(self) -> bool:
        """Whether any file is a gene order or a marker order, or is damaged and may be one."""
        damaged = any(not isinstance(error, NotText) for error in self._unreadable.values())
        return damaged or any(self._kind(source).role in ("genes", "markers") for source in self._readings)

    def marker_files(self) -> list[Source]:
        """The marker-order files, if that is what the folder gives; else nothing."""
        if self.contents.problem:
            raise self.contents.problem
        if self.settings.markers_file:
            return [Source(self.path / self.settings.markers_file, self.notes)]
        markers = [source for source, _ in self.found(MarkerFormat)]
        if self.settings.genes_file or self.settings.paralogs_file or not markers:
            return []
        if any(entry.evidence > Evidence.CONTENT for _, entry in self.found(GeneFormat)):
            genes = self.genes()
            try:
                labels = doubled_and_outgroups(markers)[0][0].labels
            except InputError:
                return []
            if 2 * len(set(labels) & {gene.chromosome for gene in genes.order.genes}) > len(
                labels
            ):  # Such as JCVI's seqids.
                return []
            rivals = [genes, *(f"{source.name} (marker order)" for source in markers)]
            raise self._ambiguous("the genome", rivals, "genes_file or markers_file")
        return [source.adopt(self.notes) for source in markers]

    def genes(self) -> Genes:
        """The gene order: one file, or i-ADHoRe's one per chromosome, or those that the settings list."""
        if self.contents.problem:
            raise self.contents.problem
        listed, stated = self.settings.genes_file, self.settings.genes_format
        if listed:
            found = [self.named(name, GeneFormat, stated) for name in ([listed] if isinstance(listed, str) else listed)]
            return self._read_genes([(source, entry.name) for source, entry in found])
        found = self.found(GeneFormat)
        sure = [(source, entry) for source, entry in found if entry.evidence > Evidence.CONTENT]
        if stated and not sure:
            unknown = [source for source in self._readings if self._kind(source).role in ("unknown", "genes")]
            sure = [(source, formats_of(GeneFormat)[stated]) for source in unknown]
        found = sure or found
        options = [[(source, stated or entry.name)] for source, entry in found if not entry.split]
        if split := [(source, stated or entry.name) for source, entry in found if entry.split]:
            options.append(split)
        if self.contents.genome_below:
            self._refuse_damaged_annotation()
        if not options:
            raise self.lacking(
                "gene order", "Add a GFF3, GTF, BED or GenBank file, or a marker order (docs/inputs.md)."
            )
        chosen = self._read_genes(options[0]) if len(options) == 1 else self._best_genes(options)
        for source, _ in chosen.files:
            source.adopt(self.notes)
        return chosen

    def _refuse_damaged_annotation(self) -> None:
        """A download with a damaged part is incomplete, and what is left may be only a side annotation."""
        for source, error in self._unreadable.items():
            if not isinstance(error, NotText) and re.search(r"\.(gff3?|gtf|gbff|zip|tar|tgz)(\.gz)?$", source.name):
                raise error

    def _read_genes(self, files: list[File]) -> Genes:
        return Genes(files, read_gene_order(files, self.path.name))

    def _best_genes(self, options: Sequence[list[File]]) -> Genes:
        lists = self.found(HomologFormat)
        if self.settings.paralogs_file:
            with suppress(InputError):  # It is reported when the pairs are read.
                lists = [self.named(self.settings.paralogs_file, HomologFormat, self.settings.paralogs_format)]
        sequences = self.found(SequenceFormat)
        if self.settings.proteins_file:
            with suppress(InputError):  # It is reported when the proteins are read.
                sequences = [self.named(self.settings.proteins_file, SequenceFormat, None)]
        best = Annotations(self.path.name, lists, sequences, self.contents.flat_file_serves(), self.notes).best(options)
        if len(best) > 1:
            raise self._ambiguous("the gene order", best, "genes_file")
        return best[0]

    def paralogs(self, resolver: Resolver, gene_files: Sequence[tuple[str, str]]) -> tuple[Homologs, ...]:
        """The paralog file, and then any other that has its Ks. ``gene_files`` are names with their formats."""
        stated = self.settings.paralogs_format
        genes = [(Source(self.path / name), file_format) for name, file_format in gene_files]

        def reading(source: Source, entry: HomologFormat) -> Homologs:
            return Homologs(source, entry, Context(self.path.name, [resolver], genes))

        used = {source.path for source, _ in genes}
        found = [reading(source, entry) for source, entry in self.found(HomologFormat) if source.path not in used]
        if self.settings.paralogs_file:
            chosen = reading(*self.named(self.settings.paralogs_file, HomologFormat, stated))
        else:
            # Columns of ids in a file of no known kind count only if they are genes, and no tool's output is there.
            likely = [r for r in found if self.contents.is_list(r.source, r.format)]
            if not any(r.format.collinear or r.format.grouped for r in likely):
                likely += [r for r in found if r not in likely and (r.fit >= _EARNS_ROLE or (stated and not likely))]
            if not likely:
                return ()
            best = likely if len(likely) == 1 else best_homologs(likely)
            if len(best) > 1 and (len({r.source for r in best}) > 1 or any(r.links for r in best)):
                raise self._ambiguous("the paralogs", best, "paralogs_file")
            chosen = reading(best[0].source, formats_of(HomologFormat)[stated]) if stated else best[0]
        chosen.source.adopt(self.notes)
        companion = ks_companion(chosen, [r for r in found if r.format.evidence >= Evidence.HEADER])
        if companion:
            companion.source.adopt(self.notes)
        return (chosen, companion) if companion else (chosen,)

    def has_paralog_file(self) -> bool:
        """Whether any file is plainly one, before the gene order is read. A table that describes genes is not."""
        return self.contents.has_list()

    def is_tidy(self) -> bool:
        """Whether every file is of a known kind, so that none can have been meant as the paralogs."""
        return not self._unreadable and all(self._kind(source).role != "unknown" for source in self._readings)
