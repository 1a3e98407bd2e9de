"""Zip and tar archives, whose members are read in place: nothing is ever unpacked to the disk.

A member's path is the archive's path and then its own, as if the archive were a folder.
"""

import gzip
import io
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO, TYPE_CHECKING, NamedTuple, cast

from bihalving.errors import InputError

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

MAX_MEMBERS = 2000
#: What the members may hold together. A gzipped tar has no index, and must be read through to be listed.
MAX_UNPACKED, MAX_GZIPPED_TAR = 64 * 2**30, 2 * 2**30
#: Packed data may expand at most this many times, once it has passed `EXPANSION_FROM` bytes. Annotations reach 30.
MAX_EXPANSION = 150
EXPANSION_FROM = 8 * 2**20

_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
#: The first members of office documents, which are zip files too.
_DOCUMENT = re.compile(rb"\[Content_Types\]|_rels/|docProps/|xl/|word/|mimetype")
#: So much of each member of a tar is kept, which is mostly enough to recognise it.
_OPENING = 2**17
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, EOFError, zlib.error, OSError, NotImplementedError, UnicodeError)
_UNPACK = "Unpack the annotation and its sequences yourself."


class Member(NamedTuple):
    """A file in an archive. ``place`` is its entry in a zip, or its offset in a tar."""

    size: int
    place: tuple[zipfile.ZipFile, zipfile.ZipInfo] | int
    opening: bytes = b""


def kind_of(start: bytes) -> str | None:
    """``zip`` or ``tar``, if a file that starts so, once gzip is undone, is an archive."""
    if start.startswith(_ZIP):
        return None if _DOCUMENT.match(start, 30) else "zip"
    return "tar" if start[257:262] == b"ustar" and b"\0" in start[:265] else None


def start_of(path: Path | str, size: int = 2048) -> bytes:
    """The first bytes of a file or a member, with gzip undone. One that cannot be read has none."""
    try:
        with opened(Path(path)) as (raw, _):
            return unzipped(raw).read(size)
    except (InputError, *_DAMAGE):
        return b""


def unzipped(raw: IO[bytes]) -> IO[bytes]:
    """A stream from its start, with gzip undone if it is gzipped."""
    raw.seek(0)
    packed = raw.read(2) == _GZIP
    raw.seek(0)
    return cast(IO[bytes], gzip.GzipFile(fileobj=raw)) if packed else raw


def is_archive(path: Path) -> bool:
    """Whether a file or a member is a zip or tar archive."""
    return path.suffix != ".xlsx" and (path.is_file() or bool(holder(path))) and bool(kind_of(start_of(path)))


def holder(path: Path) -> Path | None:
    """The file on the disk that a path leads into, if it is a member's."""
    return None if path.exists() else next((above for above in path.parents if above.is_file()), None)


def members(archive: Path) -> dict[Path, Member]:
    """The files of an archive by their paths, or an error if it is damaged or passes a limit."""
    state = archive.stat()
    return _members(archive, state.st_size, state.st_mtime_ns, state.st_ctime_ns)


@lru_cache(maxsize=8)
def _members(archive: Path, size: int, *_times: int) -> dict[Path, Member]:
    found: dict[Path, Member] = {}
    with _explained(archive), archive.open("rb") as raw:
        for name, member in _zipped(archive, raw, size) if raw.read(4) == _ZIP else _tarred(archive, raw, size):
            path = archive.joinpath(*(part for part in re.split(r"[/\\]", name) if part != ".."))
            if found.setdefault(path, member) is not member:
                raise InputError(f"the archive holds {name[:200]!r} twice", _UNPACK, archive)
    return found


def _check(archive: Path, count: int, size: int = 0, most: int = MAX_UNPACKED) -> None:
    if count > MAX_MEMBERS:
        raise InputError(f"the archive has more than {MAX_MEMBERS:,} members", _UNPACK, archive)
    if size > most:
        raise InputError(f"the archive holds more than {most >> 30} GB", _UNPACK, archive)


def _check_expansion(path: Path, size: int, packed: int) -> None:
    if size > max(EXPANSION_FROM, MAX_EXPANSION * packed):
        cause = f"the archive's data expands more than {MAX_EXPANSION} times"
        raise InputError(cause, "If it really is genome data, unpack it first.", path)


def _declared_count(raw: IO[bytes], size: int) -> int:
    """The number of members that a zip's closing record states, in its 64-bit form if it has that."""
    raw.seek(max(0, size - 2**17))
    end = raw.read()
    for mark, offset, width in ((b"PK\x06\x06", 32, 8), (b"PK\x05\x06", 10, 2)):
        at = end.rfind(mark)
        if at >= 0 and (width == 2 or end[at + 56 : at + 60] == b"PK\x06\x07"):
            return int.from_bytes(end[at + offset : at + offset + width], "little")
    return 0


def _zipped(archive: Path, raw: IO[bytes], size: int) -> Iterator[tuple[str, Member]]:
    _check(archive, _declared_count(raw, size))
    zipped = zipfile.ZipFile(archive)  # It stays open for as long as its members are remembered.
    entries = zipped.infolist()
    _check(archive, len(entries), sum(entry.file_size for entry in entries), MAX_UNPACKED)
    return ((entry.filename, Member(entry.file_size, (zipped, entry))) for entry in entries if not entry.is_dir())


class _ShortHeaders(gzip.GzipFile):
    """tarfile reads a header whole, however long it claims to be."""

    def read(self, size: int | None = -1) -> bytes:
        if size is None or not 0 <= size <= 8 * _OPENING:
            raise tarfile.ReadError("a header is too long")
        return super().read(size)


def _tarred(archive: Path, raw: IO[bytes], size: int) -> Iterator[tuple[str, Member]]:
    packed = unzipped(raw) is not raw
    stream = cast(IO[bytes], _ShortHeaders(fileobj=raw)) if packed else raw
    with tarfile.open(fileobj=stream, mode="r:") as tar:
        for count, entry in enumerate(tar, 1):
            end = entry.offset_data + entry.size
            _check(archive, count, end, MAX_GZIPPED_TAR if packed else MAX_UNPACKED)
            _check_expansion(archive, end, size)
            if entry.isreg() and not entry.issparse():
                stream.seek(entry.offset_data)
                yield entry.name, Member(entry.size, entry.offset_data, stream.read(min(entry.size, _OPENING)))
        stream.seek(tar.offset)
        if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise tarfile.ReadError("its closing mark is missing")
    stream.read(8 * _OPENING)  # Gzip checks its sum at the end.


class _TarMember(io.RawIOBase):
    """A stretch of a tar. Reaching it takes long in a gzipped one, so that waits until the opening is passed."""

    def __init__(self, tar: IO[bytes], offset: int, member: Member) -> None:
        self._tar, self._offset, self._member, self._at = tar, offset, member, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = offset + (0, self._at, self._member.size)[whence]
        return self._at

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        wanted = min(len(view), self._member.size - self._at)
        data = self._member.opening[self._at : self._at + wanted]
        if wanted > 0 and not data:
            self._tar.seek(self._offset + self._at)
            data = self._tar.read(wanted)
        view[: len(data)] = data
        self._at += len(data)
        return len(data)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except NotImplementedError as error:
        raise InputError(f"the archive is packed in an unusual way ({error})", _UNPACK, path) from None
    except _DAMAGE as error:
        raise InputError(f"the archive is truncated or damaged ({error})", "Copy or download it again.", path) from None


@contextmanager
def opened(path: Path) -> Iterator[tuple[IO[bytes], int]]:
    """The bytes of a file on the disk or in an archive, and their number."""
    archive = holder(path)
    if archive is None or not is_archive(archive):
        with path.open("rb") as raw:
            size = raw.seek(0, io.SEEK_END)
            raw.seek(0)
            yield raw, size
        return
    member = members(archive).get(path)
    if member is None:
        raise InputError("the archive has no such member", "Check its path.", path)
    with _explained(path), archive.open("rb") as raw:
        if isinstance(member.place, int):
            yield io.BufferedReader(_TarMember(unzipped(raw), member.place, member)), member.size
            return
        zipped, entry = member.place
        if entry.flag_bits & 1:  # The flag of encryption.
            raise InputError("the archive needs a password", _UNPACK, path)
        _check_expansion(path, member.size, entry.compress_size)
        with zipped.open(entry) as stream:
            yield stream, member.size
