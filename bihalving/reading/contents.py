"""The files that are looked at for one genome, each with its possible readings.

A folder that has its own gene order or marker order is taken as it is, whatever lies in its subfolders and archives.
They are searched only for what it lacks: for everything if it has no genome, and for sequences if it has a gene
order and nothing to pair the genes by.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from bihalving.errors import InputError, NotText, some
from bihalving.reading import archives, side_files, tree
from bihalving.reading.format import Evidence, Format, GeneFormat, HomologFormat, MarkerFormat, SequenceFormat
from bihalving.reading.marker_orders import doubled_and_outgroups
from bihalving.reading.recognition import Role, describe, read_gene_order, readings
from bihalving.reading.text import Source
from bihalving.settings import FileSettings

FLAT = ("genbank", "embl")
_ACCESSION = re.compile(r"GC[AF]_\d{9}\.\d+")


class Contents:
    """Every file that was looked at is in one of ``readings``, ``unreadable`` and ``remarks``."""

    def __init__(self, path: Path, settings: FileSettings) -> None:
        self.path, self._settings = path, settings
        self.readings: dict[Source, list[Format]] = {}
        self.unreadable: dict[Source, InputError] = {}
        #: The files that play no role, each with the reason.
        self.remarks: dict[Source, str] = {}
        #: Why no genome can be taken from the subfolders and archives.
        self.problem: InputError | None = None
        #: Whether the sequences come from subfolders or archives, though the gene order was given without a search.
        self.sequences_below = False
        self._archives: list[Source] = []
        self._seen = {path / name for name in tree.named_files(settings)}
        entries = tree.visible(path)
        subfolders = [Path(entry) for entry in entries if entry.is_dir()]
        self._add(Path(entry) for entry in entries if not entry.is_dir())
        self._add(tree.nested_results(path) if subfolders else ())
        #: Whether the genome was found only by searching subfolders and archives.
        self.genome_below = bool(subfolders or self._archives) and not self._has_own_genome()
        if self.genome_below:
            self._search_for_genome()
        elif (subfolders or self._archives) and self._lacks_only_sequences():
            self._search_for_sequences()
        self.remarks |= dict.fromkeys(self._archives, "it is an archive, and the folder has its own genome")
        looked_at = {above for source in self.sources() for above in source.path.parents}
        self.unsearched = [subfolder.name for subfolder in subfolders if subfolder not in looked_at]

    def sources(self) -> list[Source]:
        """Every file that was looked at."""
        return [*self.readings, *self.unreadable, *self.remarks]

    def found(self, role: type[Role]) -> list[tuple[Source, Role]]:
        """Each reading in one role."""
        return [(s, entry) for s, entries in self.readings.items() for entry in entries if isinstance(entry, role)]

    def source(self, path: Path) -> Source:
        """A file that goes by its path within the folder, if it lies there."""
        source = Source(path)
        if path.is_relative_to(self.path) and ".." not in (inner := path.relative_to(self.path)).parts:
            source.label = inner.as_posix()
        return source

    def is_list(self, source: Source, entry: HomologFormat) -> bool:
        """Whether a file is plainly meant as homologs, before the gene order's ids are known."""
        role = describe(source, self.readings[source]).role
        return role == "paralogs" and side_files.looks_like_homologs(source, entry)

    def has_list(self) -> bool:
        """Whether a setting names the paralogs, or any file `is_list`."""
        return bool(self._settings.paralogs_file) or any(self.is_list(*each) for each in self.found(HomologFormat))

    def flat_file_serves(self) -> bool:
        """Whether a GenBank or EMBL file is the best source of proteins and of pairs that the folder has."""
        orders = [(s, entry.name) for s, entry in self.found(GeneFormat) if not side_files.second_choice(s)]
        flat = [source for source, kind in orders if kind in FLAT]
        kinds = {entry.name for _, entry in self.found(SequenceFormat)}
        if not flat or self._settings.proteins_file or "proteins" in kinds:
            return False
        return not kinds or all(kind != "gff" for _, kind in orders) or any(map(side_files.is_circle, flat))

    def _add(self, paths: Iterable[Path]) -> None:
        for path in paths:
            if path in self._seen:
                continue
            self._seen.add(path)
            source = self.source(path)
            try:
                if archives.is_archive(path):
                    if archives.holder(path):
                        raise NotText("the file is an archive within an archive", "Unpack the outer one.", path)
                    self._archives.append(source)
                elif remark := side_files.remark(source):
                    self.remarks[source] = remark
                else:
                    self.readings[source] = readings(source)
            except InputError as error:
                self.unreadable[source] = error

    def _has_own_genome(self) -> bool:
        """A damaged file may be the genome, and an older one from a subfolder must not take its place."""
        settings = self._settings
        if settings.genes_file or settings.markers_file or (settings.genes_format and self.readings):
            return True
        if any(not isinstance(error, NotText) for error in self.unreadable.values()):
            return True
        return any(self._is_genome(source, entry) for source, found in self.readings.items() for entry in found)

    def _is_genome(self, source: Source, entry: Format) -> bool:
        """A download's manifest or summary may look like a table of genes, but cannot be read as one."""
        if not isinstance(entry, GeneFormat):
            return isinstance(entry, MarkerFormat) and _is_marker_order(source)
        if entry.name == "gff":
            return not side_files.is_repeats(source)
        if entry.evidence not in (Evidence.CONTENT, Evidence.HEADER) or len(source.head) > 100:
            return True
        try:
            return bool(read_gene_order([(Source(source.path), entry.name)], self.path.name))
        except InputError:
            return False

    def _lacks_only_sequences(self) -> bool:
        settings = self._settings
        if settings.proteins_file or settings.markers_file or self.found(SequenceFormat) or self.has_list():
            return False
        named = [archives.start_of(self.path / name) for name in tree.named_genes(settings)]
        if named:
            return not any(start.startswith((b"LOCUS ", b"ID   ")) for start in named)
        formats = {entry.name for _, entry in self.found(GeneFormat)}
        return bool(formats) and formats.isdisjoint(FLAT)

    def _search(self) -> None:
        on_disk = tree.files_below(self.path)
        self._add(on_disk)
        unpacked = {(path.name, path.stat().st_size) for path in on_disk}
        while self._archives:
            archive = self._archives.pop(0)
            try:
                members = archives.members(archive.path)
                inner = {path: path.relative_to(archive.path) for path in members}
                if any(len(path.parts) > tree.MAX_DEPTH + 1 for path in inner.values()):
                    raise tree.too_deep(archive.path)
            except InputError as error:
                self.unreadable[archive] = error
                continue
            searched = sorted(path for path in members if tree.is_searched(inner[path]))
            fresh = [path for path in searched if (path.name, members[path].size) not in unpacked]
            if len(fresh) < len(searched) or not fresh:
                self.remarks[archive] = "its files lie unpacked beside it" if searched else "the archive has no data"
            self._add(fresh)

    def _search_for_genome(self) -> None:
        try:
            self._search()
        except InputError as error:
            self.problem = error
            return
        annotations = self._annotations()
        kinds: dict[tuple[str, str], dict[Path, Source]] = defaultdict(dict)
        for source, entry in annotations:
            extension = Path(source.name.removesuffix(".gz")).suffix.rstrip("3")
            kinds[entry.name, extension].setdefault(source.path.parent, source)
        accessions = {_accession(source): source for source, _ in annotations if _accession(source)}
        for rivals in (list(accessions.values()), *(list(own.values()) for own in kinds.values())):
            if len(rivals) > 1:
                self.problem = InputError(
                    f"the folder holds several assemblies or annotations: {', '.join(s.label for s in rivals[:5])}",
                    "Keep one, or name it as genes_file for this folder in the config.",
                    self.path,
                )
                return
        if annotations:
            self._keep_to([source for source, _ in annotations], [])

    def _search_for_sequences(self) -> None:
        own = dict(self.readings), dict(self.unreadable), dict(self.remarks), list(self._archives)
        homes = [self.source(self.path / name) for name in tree.named_genes(self._settings)]
        homes = homes or [source for source, _ in self.found(GeneFormat)]
        try:
            self._search()
        except InputError:  # The folder may need no sequences. If it does, their want is the error.
            pass
        else:
            self._keep_to(homes, [source for source, _ in self._annotations() if source not in own[0]])
        sequences = {source: self.readings[source] for source, _ in self.found(SequenceFormat)}
        self.readings, self.unreadable, self.remarks, unopened = own
        self.readings |= sequences
        self._archives = [a for a in unopened if not any(a.path in source.path.parents for source in sequences)]
        self.sequences_below = bool(sequences)

    def _annotations(self) -> list[tuple[Source, GeneFormat]]:
        """The gene orders that stand for an assembly: those with coding genes, or else any."""
        found = [(s, e) for s, e in self.found(GeneFormat) if e.evidence > Evidence.CONTENT]
        found = [(source, entry) for source, entry in found if not side_files.second_choice(source)]
        coding = [(s, e) for s, e in found if e.name in FLAT or side_files.opens_with_coding_genes(s)]
        return coding or found

    def _keep_to(self, homes: list[Source], rivals: list[Source]) -> None:
        """Set aside the files that lie with another assembly, or nearer to another annotation than to ours."""

        def nearness(source: Source, others: list[Source]) -> int:
            above = set(source.path.parents)
            return max((len(above.intersection(other.path.parents)) for other in others), default=0)

        ours = {_accession(home) for home in homes} - {None}
        proteins = [source for source, entry in self.found(SequenceFormat) if entry.name == "proteins"]
        beside = [source for source in proteins if any(source.path.parent == home.path.parent for home in homes)]
        for source in [source for source in self.readings if source not in homes and source.path.parent != self.path]:
            foreign = bool(ours) and _accession(source) not in {None, *ours}
            if foreign or nearness(source, rivals) > nearness(source, homes):
                self.remarks[source] = "it lies with another assembly"
            elif beside and source in proteins and source not in beside:
                self.remarks[source] = f"the annotation has {some(s.name for s in beside)} beside it"
            else:
                continue
            del self.readings[source]


def _accession(source: Source) -> str | None:
    """The NCBI assembly that a file's nearest folder is named after."""
    return next(reversed(_ACCESSION.findall(source.label.rpartition("/")[0])), None)


def _is_marker_order(source: Source) -> bool:
    try:
        doubled_and_outgroups([Source(source.path)])
    except InputError:
        return source.head[0][1].startswith(">") or any(text.rstrip().endswith(("$", "@")) for _, text in source.head)
    return True
