"""Telling files apart by their content, without reading a large file twice."""

import hashlib
import os
import time
from contextlib import suppress
from pathlib import Path

#: A smaller file is read each time, since looking up its digest would take as long.
_REMEMBERED_FROM = 2**20
#: A larger file (reads, say, beside an annotation) is never read. Any change in its signature counts as new content.
_LARGEST_READ = 8 * 2**30
#: Some file systems keep whole seconds, so a file that changed just now could change again and keep its signature.
_SETTLED_NANOSECONDS = 10**9
#: Relative to the folder in which Snakemake runs. Losing it costs only time.
_MEMORY = Path(".snakemake", "bihalving_digests_1")


def of_text(text: str) -> str:
    """The SHA-256 of a text."""
    return hashlib.sha256(text.encode("utf-8", "backslashreplace")).hexdigest()


def of_file(path: str | Path) -> str:
    """The SHA-256 of a file, or a word that says why it has none.

    A large file's digest is remembered with its signature. That holds the inode and the time of the last change of
    status, which no tool can set back as ``cp -p`` or ``tar x`` set back the date.
    """
    try:
        status = os.stat(path)
        if status.st_size < _REMEMBERED_FROM:
            return _read(path)
        signature = f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {status.st_ino}"
        if status.st_size > _LARGEST_READ:
            return f"unread {signature}"
        return _remembered(path, signature, settled=time.time_ns() - status.st_ctime_ns > _SETTLED_NANOSECONDS)
    except OSError:
        return "unreadable"


def _read(path: str | Path) -> str:
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _remembered(path: str | Path, signature: str, settled: bool) -> str:
    entry = _MEMORY / of_text(os.path.realpath(path))
    with suppress(OSError, ValueError):
        known, digest, _ = entry.read_text("ascii").split("\n")  # An entry that was cut short lacks its last line end.
        if known == signature:
            return digest
    digest = _read(path)
    if settled and _MEMORY.parent.is_dir():
        with suppress(OSError):
            _MEMORY.mkdir(exist_ok=True)
            entry.write_text(f"{signature}\n{digest}\n", "ascii")
    return digest
