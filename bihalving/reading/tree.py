"""The names in and below a folder: what lies on the disk and in archives, whatever it holds."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from bihalving.errors import InputError
from bihalving.settings import FileSettings

#: How deep subfolders are searched, and how many files and folders they may hold.
MAX_DEPTH, MAX_ENTRIES = 10, 2000

_HIDDEN = re.compile(r"^\.|^__MACOSX$")
_STRAY_FILE = re.compile(r"^~|~$|^(readme|licen[cs]e|citation|md5sum|checksums|thumbs\.db|desktop\.ini)|\.md$", re.I)
#: Where OrthoFinder and i-ADHoRe put their results, below the folder that they were run on.
_NESTED = (
    *(f"{above}Orthogroups.[tc]sv" for above in ("Orthogroups/", "Results_*/", "Results_*/Orthogroups/")),
    "OrthoFinder/Results_*/Orthogroups/Orthogroups.tsv",
    "*/anchorpoints.txt",
)
#: Copies that were put aside, and the working folders of OrthoFinder, MCScanX and Sibelia.
_ASIDE = re.compile(r"(?i:(^|[._ -])(old|bak|backups?)\d*$|^backups?[._ -])|^OrthoFinder$|^Results_|\.html$|^circos$")


def visible(folder: Path) -> list[os.DirEntry[str]]:
    """The entries by name, without hidden files, READMEs and what operating systems leave behind."""
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        return [e for e in entries if not _HIDDEN.search(e.name) and (e.is_dir() or not _STRAY_FILE.search(e.name))]
    except OSError as error:
        raise InputError(f"the folder cannot be read ({error.strerror})", "Check its path.", folder) from None


def is_put_aside(subfolder: str) -> bool:
    """Whether a subfolder is named as a backup or a tool's working folder is. Those are never searched."""
    return bool(_ASIDE.search(subfolder))


def is_searched(member: Path) -> bool:
    """Whether a member of an archive, given from the archive's top, would be looked at if it were unpacked."""
    hidden = any(map(_HIDDEN.search, member.parts))
    return not (hidden or _STRAY_FILE.search(member.name) or any(map(is_put_aside, member.parts[:-1])))


def too_deep(path: Path) -> InputError:
    """The error for more than `MAX_DEPTH` levels."""
    return InputError(f"folders are nested more than {MAX_DEPTH} deep", "Move the genome's files up.", path)


def files_below(folder: Path) -> list[Path]:
    """The files of all subfolders. A folder that links lead to more than once is searched once."""
    seen, count = {os.path.realpath(folder)}, 0

    def within(above: Path, depth: int) -> Iterator[Path]:
        nonlocal count
        if depth > MAX_DEPTH:
            raise too_deep(above)
        entries = visible(above)
        count += len(entries) * (depth > 0)
        if count > MAX_ENTRIES:
            cause = f"the subfolders hold more than {MAX_ENTRIES:,} files and folders"
            raise InputError(cause, "Move the genome's files up, out of the subfolders.", folder)
        yield from (Path(entry) for entry in entries if depth and entry.is_file())
        for entry in entries:
            if entry.is_dir() and not is_put_aside(entry.name) and (real := os.path.realpath(entry)) not in seen:
                seen.add(real)
                yield from within(Path(entry), depth + 1)

    return list(within(folder, 0))


def nested_results(folder: Path) -> list[Path]:
    """The results that a tool has put in subfolders of its own."""
    return sorted(path for pattern in _NESTED for path in folder.glob(pattern))


def named_genes(settings: FileSettings) -> list[str]:
    """The gene orders that the settings name."""
    return [settings.genes_file] if isinstance(settings.genes_file, str) else list(settings.genes_file or [])


def named_files(settings: FileSettings) -> list[str]:
    """The files that the settings name."""
    others = settings.paralogs_file, settings.markers_file, settings.proteins_file
    return [name for name in (*named_genes(settings), *others) if name]
