"""The files of a genome's folder, before any is opened."""

import os
import re
from pathlib import Path

from bihalving.errors import InputError
from bihalving.settings import FileSettings

_HIDDEN = re.compile(r"^\.|^__MACOSX$")
_STRAY_FILE = re.compile(r"^~|~$|^(readme|licen[cs]e|citation|md5sum|checksums|thumbs\.db|desktop\.ini)|\.md$", re.I)
#: Where OrthoFinder and i-ADHoRe put their results, below the folder that they were run on.
_NESTED = (
    *(f"{above}Orthogroups.[tc]sv" for above in ("Orthogroups/", "Results_*/", "Results_*/Orthogroups/")),
    "OrthoFinder/Results_*/Orthogroups/Orthogroups.tsv",
    "*/anchorpoints.txt",
)


def visible(folder: Path) -> list[os.DirEntry[str]]:
    """The entries by name, without hidden files, READMEs and what operating systems leave behind."""
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        return [e for e in entries if not _HIDDEN.search(e.name) and (e.is_dir() or not _STRAY_FILE.search(e.name))]
    except OSError as error:
        raise InputError(f"the folder cannot be read ({error.strerror})", "Check its path.", folder) from None


def nested_results(folder: Path) -> list[Path]:
    """The results that a tool has put in subfolders of its own."""
    return sorted(path for pattern in _NESTED for path in folder.glob(pattern))


def named_files(settings: FileSettings) -> list[str]:
    """The files that the settings name."""
    genes = [settings.genes_file] if isinstance(settings.genes_file, str) else settings.genes_file or []
    return [name for name in (*genes, settings.paralogs_file, settings.markers_file, settings.proteins_file) if name]


def input_files(folder: Path, settings: FileSettings) -> list[str]:
    """The files on the disk whose change must rerun a genome. Its own job reports a missing or unreadable one."""
    named = [str(folder / file) for file in named_files(settings)]
    listed = [entry.path for entry in visible(folder)] if os.access(folder, os.R_OK) else []
    listed += map(str, nested_results(folder) if any(map(os.path.isdir, listed)) else ())
    return [path for path in dict.fromkeys(listed + named) if os.path.isfile(path)]


def ortholog_file(path: Path) -> Path:
    """The table that ``orthologs`` means: the file itself, or the one in a tool's output folder."""
    if path.is_file():
        return path
    if not path.is_dir():
        raise InputError("there is no such file", "Correct orthologs in the configuration.", path)
    found = [*path.glob("Orthogroups.[tc]sv"), *path.glob("anchorpoints.txt")] or nested_results(path)
    found = found or [*path.glob("*.collinearity"), *(p for p in path.glob("*.anchors") if ".lifted." not in p.name)]
    if len(found) != 1:
        raise InputError(f"this folder has {len(found)} tables of orthologs", "Name the files themselves.", path)
    return found[0]
