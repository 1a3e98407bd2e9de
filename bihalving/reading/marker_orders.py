"""Marker orders as genomes, from any format of `grimm` or `block_files`.

The two copies of a marker are written alike, or as ``1a`` and ``1b``, or as ``1`` and ``1'``.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import compress
from pathlib import Path

from bihalving.errors import NotText, some
from bihalving.genome import Chromosome, Genome, times
from bihalving.reading import block_files, fasta, grimm
from bihalving.reading.format import Evidence, MarkerFormat
from bihalving.reading.grimm import Entry
from bihalving.reading.text import Source

#: From this many characters on, a genome may be read through arrays.
LONG_TEXT = 500_000


def looks_like(source: Source) -> bool:
    """Whether the file opens as a marker order of any format does."""
    if source.head[0][1].lstrip().startswith("<"):  # XML on one line would pass for a line of markers.
        return False
    return block_files.looks_like(source) or (grimm.looks_like(source) and not fasta.opens_with_residues(source))


def _entries(source: Source) -> list[Entry]:
    with suppress(NotText):  # An empty file holds no markers, which is the better thing to say.
        if entries := block_files.read(source):
            return entries
    return grimm.read(source)


def _of_plain_numbers(entry: Entry) -> Genome | None:
    """A long genome, if each marker is a number as Python writes it. Arrays read it several times as fast."""
    texts = [" " + " ".join(text for _, text in parts) for _, parts, _ in entry.chromosomes]
    whole = "".join(texts)
    if len(whole) < LONG_TEXT or whole.encode().translate(None, b"0123456789- ") or " 0" in whole or "-0" in whole:
        return None
    if whole.count("-") != whole.count(" -"):
        return None
    import numpy as np

    parts = [np.fromstring(text, np.int64, sep=" ") for text in texts]
    signed = np.concatenate(parts)
    written = np.abs(signed)
    if written.min() < 1 or written.max() > 10 * len(written):
        return None
    number = np.full(written.max() + 1, len(written))
    np.minimum.at(number, written, np.arange(len(written)))
    labels = written[number[written] == np.arange(len(written))]
    number[labels] = np.arange(1, len(labels) + 1)
    chromosomes = tuple(
        Chromosome(name, (np.sign(own) * number[np.abs(own)]).tolist(), circular)
        for own, (name, _, circular) in zip(parts, entry.chromosomes)
    )
    return Genome(entry.name, chromosomes, list(map(str, labels.tolist())))


def _genome(source: Source, entry: Entry) -> Genome:
    if not entry.numbered_copies and (genome := _of_plain_numbers(entry)):
        return genome
    words = [[word for _, text in parts for word in text.split()] for _, parts, _ in entry.chromosomes]
    if not words:
        raise source.error(f"genome {entry.name} has no markers", "Add them, or remove the header.", entry.line)
    names = [word.lstrip("+-") for chromosome in words for word in chromosome]
    labels = names
    if entry.numbered_copies:
        labels = [name.rpartition("_")[0] for name in names]
    elif all(len(name) > 1 and name[-1] in "ab" for name in names) and 2 * len(set(names)) > len(names):
        labels = [name[:-1] for name in names]
    elif any("'" in text for _, parts, _ in entry.chromosomes for _, text in parts):
        labels = [name.rstrip("'") or name for name in names]
    numbers: dict[str, int] = {}
    unsigned = iter([numbers.setdefault(label, len(numbers) + 1) for label in labels])
    chromosomes = tuple(
        Chromosome(name, [-m if word[0] == "-" else m for word, m in zip(chromosome, unsigned)], circular)
        for chromosome, (name, _, circular) in zip(words, entry.chromosomes)
    )
    named = labels is not names and len(set(names)) == len(names)
    return Genome(entry.name, chromosomes, list(numbers), genes=names if named else ())


def _require(source: Source, entry: Entry, genome: Genome, copies: int, hint: str = "") -> None:
    """Raise an error that gives the line of the first marker with another number of copies."""
    counts = genome.copy_counts()
    if wrong := genome.n - counts.count(copies):
        marker = next(marker for marker, count in enumerate(counts, 1) if count != copies)
        lines = [line for (line, _), m in zip(entry.words(), genome.sequence()) if abs(m) == marker]
        raise source.error(
            f"marker {genome.label(marker)[:40]} occurs {times(counts[marker - 1])} in {genome.name}"
            + (f" ({wrong} of its {genome.n} markers do not occur {times(copies)})" if wrong > 1 else ""),
            "A doubled genome holds every marker exactly twice; add the missing copy or remove the marker." + hint
            if copies == 2
            else "Here every marker must occur exactly once; remove the repeats.",
            lines[min(copies, len(lines) - 1)],
        )


def _sequence_counts(entries: list[Entry]) -> list[Counter[str]]:
    """Each entry's markers, if they may be Sibelia's, which signs every marker and gives each sequence a header."""
    if len(entries) < 2 or any(entry.whole or len(entry.chromosomes) != 1 for entry in entries):
        return []
    if not all(word[0] in "+-" for entry in entries for _, word in entry.words()):
        return []
    return [Counter(word[1:] for _, word in entry.words()) for entry in entries]


def _total(counts: Iterable[Counter[str]]) -> Counter[str]:
    return Counter(marker for count in counts for marker in count.elements())


def _joined(source: Source, entries: list[Entry]) -> Entry:
    if len({entry.name for entry in entries}) < len(entries):
        raise source.error("two sequences have the same name", "Give each > line its own name.")
    source.notes.warn(f"The {len(entries)} sequences of {source.name} were read as the chromosomes of one genome.")
    chromosomes = [(entry.name, *entry.chromosomes[0][1:]) for entry in entries]
    return Entry(source.name.split(".")[0], entries[0].line, chromosomes)


def _sibelia_as_one(source: Source, entries: list[Entry], copies: int) -> list[Entry]:
    """Join sequences that hold each marker so often between them. Those that share no marker are one outgroup."""
    counts = _sequence_counts(entries)
    doubled = [set(count.values()) == {2} for count in counts]
    if set(_total(counts).values()) == {copies} and not all(doubled):
        return [_joined(source, entries)]
    rest = [index for index, alone in enumerate(doubled) if not alone]
    if any(doubled) and len(rest) > 1 and set(_total(counts[index] for index in rest).values()) == {1}:
        return [*compress(entries, doubled), _joined(source, [entries[index] for index in rest])]
    return _sibelia_as_one(source, entries, 1) if counts and copies == 2 else entries


def _sibelia_hint(entries: list[Entry]) -> str:
    """Why the sequences are not the chromosomes of one doubled genome either."""
    wrong = [f"{marker} ({times(n)})" for marker, n in _total(_sequence_counts(entries)).items() if n != 2]
    return f" If the sequences are one genome, as from Sibelia, these are not there twice: {some(wrong)}." * bool(wrong)


def _without_repeats(sources: Sequence[Source]) -> list[tuple[Source, list[Entry]]]:
    """Each file's entries. Sibelia writes its blocks twice, as permutations and as coordinates."""
    files = [(source, _entries(source)) for source in sources]

    def content(entries: list[Entry]) -> dict[str, list[str]]:
        return {entry.name: [word for _, word in entry.words()] for entry in entries}

    for file in [file for file in files if block_files.is_sibelia_coordinates(file[0])]:
        if twin := next((s for s, entries in files if s is not file[0] and content(entries) == content(file[1])), None):
            twin.notes.tell(f"{file[0].name} was not used: {twin.name} holds the same blocks.")
            files.remove(file)
    return files


def unique_genomes(source: Source) -> list[Genome]:
    """Genomes in which every marker must occur once."""
    genomes = []
    for entry in _sibelia_as_one(source, _entries(source), 1):
        genomes.append(_genome(source, entry))
        _require(source, entry, genomes[-1], 1)
    return genomes


def doubled_and_outgroups(sources: Sequence[Source]) -> tuple[list[Genome], list[Genome]]:
    """The doubled genomes, at least one, and the genomes of unique markers that stand beside them."""
    files = {source: _sibelia_as_one(source, entries, 2) for source, entries in _without_repeats(sources)}
    read = [(source, entry, _genome(source, entry)) for source, entries in files.items() for entry in entries]
    # Judging by the majority of markers blames a stray copy, not all the others.
    twice = [2 * sum(len(c.markers) for c in genome.chromosomes) >= 3 * genome.n for _, _, genome in read]
    hint = ""
    if not any(twice):
        twice[0] = True
        hint = _sibelia_hint(files[read[0][0]])
    for (source, entry, genome), doubled in zip(read, twice):
        _require(source, entry, genome, 2 if doubled else 1, hint)
    genomes = [genome for _, _, genome in read]
    return [g for g, doubled in zip(genomes, twice) if doubled], [
        g for g, doubled in zip(genomes, twice) if not doubled
    ]


def read_genomes(path: str | Path) -> list[Genome]:
    """Every genome in a marker-order file, however often its markers occur."""
    source = Source(path)
    return [_genome(source, entry) for entry in _entries(source)]


def parse_genomes(text: str) -> list[Genome]:
    """As `read_genomes`, from a string.

    >>> [genome] = parse_genomes(">g\\n1a -2a $ 2b 1b @")
    >>> [(c.markers, c.circular) for c in genome.chromosomes]
    [([1, -2], False), ([2, 1], True)]
    """
    source = Source("genome", content=text.encode())
    return [_genome(source, entry) for entry in _entries(source)]


FORMATS = [
    MarkerFormat(
        "marker order",
        "GRIMM, UniMoG, Sibelia, IAGS and inferCARs text, or a bare line of markers",
        Evidence.SIGNATURE,
        lambda table: looks_like(table.source),
    )
]
