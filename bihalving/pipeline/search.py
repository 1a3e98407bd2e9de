"""The jobs that gather a genome's proteins, and that search one genome's against another's or its own."""

from pathlib import Path

from bihalving.pipeline.outcome import announce, attempt, checksums
from bihalving.reading.folder import Folder
from bihalving.reading.proteins import read_proteins
from bihalving.search import aligners
from bihalving.settings import FileSettings, ProteinSettings, Settings
from bihalving.storage.files import atomic_folder, save_text
from bihalving.storage.hits import save_hits
from bihalving.storage.proteins import has_proteins, load_proteins, save_proteins


def gather_proteins(folder: Path, settings: Settings, output: Path, log: Path) -> None:
    """Write the genome's ``proteins`` folder. It reads the gene order itself, so that a search waits for no more."""
    proteins = None
    with atomic_folder(output) as partial:
        with attempt(folder.name) as (record, notes):
            own = Folder(folder, FileSettings.pick(settings), notes)
            proteome = read_proteins(own, own.genes(), ProteinSettings.pick(settings).genetic_code)
            record["inputs"] += checksums("proteins", proteome.files)
            proteins = proteome.proteins
        save_proteins(partial, record, proteins)
    announce(record, log)


def run(
    query: Path,
    target: Path,
    aligner: str,
    threads: int,
    output: Path,
    log: Path,
    scratch: Path | None,
    memory_mb: int | None = None,
) -> None:
    """Search two ``proteins`` folders. If either has none, the markers stage will give its reason."""
    if not (has_proteins(query) and has_proteins(target)):
        save_hits(output, [], [], [], "no search")
        save_text(log, "There are no proteins to search.\n")
        return
    ours = load_proteins(query)
    theirs = ours if target == query else load_proteins(target)
    names, sequences = list(ours), list(ours.values())
    other_names, others = (names, sequences) if theirs is ours else (list(theirs), list(theirs.values()))
    try:
        with aligners.scratch_folder(scratch) as work:
            engine = aligners.version(aligner, work)
            hits = list(aligners.search(aligner, sequences, others, threads, work, memory_mb))
    except aligners.AlignerError as error:
        save_text(log, f"{error}\n")
        raise
    save_hits(output, hits, names, other_names, engine)
    save_text(log, f"{engine}: {len(hits)} hits of {len(ours)} proteins among {len(theirs)}.\n")
