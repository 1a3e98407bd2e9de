"""Writing files so that none is ever half there."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import TextIO


def _remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


@contextmanager
def _staged(path: Path) -> Iterator[Path]:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    _remove(partial)
    try:
        yield partial
    finally:
        _remove(partial)


@contextmanager
def atomic_file(path: Path) -> Iterator[TextIO]:
    """A text file that takes its name only once it is complete and on the disk."""
    with _staged(path) as partial:
        with partial.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(path)


@contextmanager
def atomic_folder(path: Path) -> Iterator[Path]:
    """A folder to fill, which becomes ``path`` only once every file in it is complete.

    Whatever ``path`` still holds is the user's, since a run has cleared away what we wrote. It is kept.
    """
    with _staged(path) as partial:
        partial.mkdir()
        yield partial
        _merge(partial, path)


def _merge(new: Path, path: Path) -> None:
    if new.is_dir() and path.is_dir() and not path.is_symlink():
        for entry in sorted(new.iterdir()):
            _merge(entry, path / entry.name)
        return
    if os.path.lexists(path):
        print(f"warning: kept {path} as {set_aside(path).name}, since a result takes its name.", file=sys.stderr)
    new.rename(path)


def set_aside(path: Path) -> Path:
    """Move a file that is not ours out of a result's way, to the first free name such as ``NAME.kept``."""
    names = (path.with_name(f"{path.name}.kept{f'_{number}' * (number > 1)}") for number in count(1))
    return path.rename(next(name for name in names if not os.path.lexists(name)))


def save_text(path: Path, text: str) -> None:
    """Store text as UTF-8."""
    with atomic_file(path) as stream:
        stream.write(text)


def save_bytes(path: Path, content: bytes) -> None:
    """Store binary data."""
    with atomic_file(path) as stream:
        stream.buffer.write(content)
