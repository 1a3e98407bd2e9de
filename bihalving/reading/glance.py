"""What a look at a file's two ends tells, so that planning thousands of folders stays quick."""

import gzip
import re
import zlib
from pathlib import Path
from typing import IO

from bihalving.errors import InputError
from bihalving.reading.archives import kind_of, opened, start_of

_END = 2**16
#: Gzip files up to this size are simply read through.
_SMALL = 2**18
#: Gzip shrinks DNA about 3.5 times and features over 8 times, so a file that is mostly DNA stays below this.
_MOSTLY_DNA = 7
_FEATURE = re.compile(rb"^(?:[^\t\n]*\t){8}", re.M)
_FASTA_SECTION = b"\n##FASTA"
_GZIP = b"\x1f\x8b"
#: A gzip header with the extra field ``BC``, as section 4.1 of the SAM specification has it.
_BGZIP_BLOCK = re.compile(_GZIP + b"\x08\x04.{6}\x06\x00BC\x02\x00", re.S)


def may_hold_sequences(path: str | Path) -> bool:
    """Whether a file opens as a FASTA, a flat file or an archive does, or is a GFF3 that ends in sequences."""
    start = start_of(path)
    lines = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").splitlines()
    headed = any(line.startswith((b">", b"LOCUS  ", b"ID   ")) for line in lines)
    return headed or bool(kind_of(start)) or bool(has_fasta_section(path))


def has_fasta_section(path: str | Path, read_through: bool = False) -> bool | None:
    """Whether a file is a GFF3 with sequences below ``##FASTA``.

    A large gzip file may have to be read through to tell. Unless that is asked for, the answer is then None.
    """
    start = start_of(path)
    if b"##gff" not in start and not _FEATURE.search(start):
        return False
    try:
        with opened(Path(path)) as (raw, size):
            return _ends_in_sequences(raw, size, read_through)
    except (InputError, OSError, EOFError, zlib.error):
        return False


def _ends_in_sequences(raw: IO[bytes], size: int, read_through: bool) -> bool | None:
    """Gzip cannot be read from its end, so a large file is searched unasked only if its two sizes suggest DNA."""
    packed = raw.read(len(_GZIP)) == _GZIP
    raw.seek(max(0, size - _END))
    end = raw.read()
    if not packed:
        return _ends_in_residues(end) and (size > _END or _FASTA_SECTION in end)
    if size > _SMALL and not read_through:
        if text := _last_bgzip_blocks(end):
            return _ends_in_residues(text)
        if not size < int.from_bytes(end[-4:], "little") < _MOSTLY_DNA * size:
            return None
    raw.seek(0)
    stream, before = gzip.GzipFile(fileobj=raw), b""
    while block := stream.read(_END):
        if _FASTA_SECTION in before + block:
            return b">" in (before + block).partition(_FASTA_SECTION)[2] + stream.read(_END)
        before = block[-len(_FASTA_SECTION) :]
    return False


def _ends_in_residues(text: bytes) -> bool:
    """A protein may end in a star for its stop."""
    return text.rstrip().removesuffix(b"*").rstrip().rpartition(b"\n")[2].isalpha()


def _last_bgzip_blocks(end: bytes) -> bytes:
    """The text of the whole blocks in a file's end, since bgzip packs each block alone. Other gzip files have none."""
    block = _BGZIP_BLOCK.search(end)
    return gzip.decompress(end[block.start() :]) if block else b""
