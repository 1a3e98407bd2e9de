"""The files that the workflow watches for a genome, and the table that ``orthologs`` names."""

import os
from pathlib import Path

from bihalving.errors import InputError
from bihalving.reading.archives import holder
from bihalving.reading.tree import named_files as named_files
from bihalving.reading.tree import nested_results as nested_results
from bihalving.reading.tree import visible as visible
from bihalving.settings import FileSettings


def input_files(folder: Path, settings: FileSettings) -> list[str]:
    """The files on the disk whose change must rerun a genome. Its own job reports a missing or unreadable one.

    An archive stands for its members. Files are opened only where there are subfolders, to learn if those count.
    """
    entries = visible(folder) if os.access(folder, os.R_OK) else []
    others = [folder / file for file in named_files(settings)]
    if any(entry.is_dir() for entry in entries):
        from bihalving.reading.contents import Contents

        others = sorted(source.path for source in Contents(folder, settings).sources()) + others
    listed = [*(entry.path for entry in entries), *(str(holder(path) or path) for path in others)]
    return [path for path in dict.fromkeys(listed) if os.path.isfile(path)]


def ortholog_file(path: Path) -> Path:
    """The table that ``orthologs`` means: the file itself, or the one in a tool's output folder."""
    if path.is_file():
        return path
    if not path.is_dir():
        raise InputError("there is no such file", "Correct orthologs in the configuration.", path)
    found = [*path.glob("Orthogroups.[tc]sv"), *path.glob("anchorpoints.txt")] or nested_results(path)
    found = found or [*path.glob("*.collinearity"), *(p for p in path.glob("*.anchors") if ".lifted." not in p.name)]
    for pattern in ("RootHOGs.tsv", "*.orthoxml", "groups.txt"):
        found = found or list(path.glob(pattern))
    if len(found) != 1:
        raise InputError(f"this folder has {len(found)} tables of orthologs", "Name the files themselves.", path)
    return found[0]
