"""Which files of a results folder we can prove that we wrote. Nothing else is ever deleted or overwritten."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from bihalving.storage import digests, receipts, signs

#: Snakemake puts this empty file into each folder that a job has finished.
TIMESTAMP = ".snakemake_timestamp"
NOT_OURS = "bihalving did not write it there"
CHANGED = "it was changed after bihalving wrote it"


def outputs(results: Path) -> list[str]:
    """The outputs that we wrote, by their paths within the results."""
    if receipts.has_receipts(results):
        return [output for output in receipts.outputs_with_receipts(results) if os.path.lexists(results / output)]
    return list(signs.recognised_outputs(results))


def files_of(path: Path) -> list[str]:
    """The files of an output, ours or not, by their paths within it."""
    return [name for name in signs.files_within(path) if name != TIMESTAMP]


def digests_of(path: Path, names: Iterable[str]) -> dict[str, str]:
    """The digest of some files of an output. A link has none, since we write no links."""
    return {name: "link" if (path / name).is_symlink() else digests.of_file(path / name) for name in names}


def sort_files(results: Path, output: str) -> tuple[list[Path], dict[Path, str]]:
    """An output's files: those that are ours, and the others, each with the reason why it is not."""
    path = results / output
    receipt = receipts.load_receipt(results, output) if receipts.has_receipts(results) else receipts.UNLISTED
    present = files_of(path)
    listed: Mapping[str, str] = receipt.files or {} if receipt else {}
    if receipt == receipts.UNLISTED:
        ours = set(signs.recognised_files(results, output))
    else:
        found = digests_of(path, (name for name in present if name in listed))
        ours = {name for name, digest in found.items() if digest == listed[name]}
    others = {path / name: CHANGED if name in listed else NOT_OURS for name in present if name not in ours}
    return [path / name for name in sorted(ours)], others


def remove_files(output: Path, files: Iterable[Path]) -> None:
    """Remove some files of an output, and the folders within it that this leaves empty."""
    is_folder = output.is_dir() and not output.is_symlink()
    for file in [*files, output / TIMESTAMP] if is_folder else files:
        file.unlink(missing_ok=True)
        remove_empty_folders(file.parent, below=output.parent)


def remove_empty_folders(folder: Path, below: Path) -> None:
    """Remove a folder and then its parents, for as long as they are empty and lie below another."""
    with suppress(OSError):
        while below in folder.parents:
            folder.rmdir()
            folder = folder.parent
