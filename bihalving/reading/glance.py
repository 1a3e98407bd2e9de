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


def may_hold_sequences(path: str | Path) -> bool:
    """Whether a file opens as a FASTA, a flat file or an archive does, or is a GFF3 that ends in sequences."""
    start = start_of(path)
    lines = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").splitlines()
    headed = any(line.startswith((b">", b"LOCUS  ", b"ID   ")) for line in lines)
    return headed or bool(kind_of(start)) or has_fasta_section(path)


def has_fasta_section(path: str | Path) -> bool:
    """Whether a file is a GFF3 with sequences below ``##FASTA``."""
    start = start_of(path)
    if b"##gff" not in start and not _FEATURE.search(start):
        return False
    try:
        with opened(Path(path)) as (raw, size):
            return _ends_in_sequences(raw, size)
    except (InputError, OSError, EOFError, zlib.error):
        return False


def _ends_in_sequences(raw: IO[bytes], size: int) -> bool:
    """Gzip cannot be read from its end, so a large file is searched only if its two sizes suggest DNA."""
    raw.seek(max(0, size - _END))
    end = raw.read()
    raw.seek(0)
    if raw.read(2) != b"\x1f\x8b":
        last = end.rstrip().rpartition(b"\n")[2]
        return last.isalpha() and (size > _END or _FASTA_SECTION in end)
    if size > _SMALL and not size < int.from_bytes(end[-4:], "little") < _MOSTLY_DNA * size:
        return False
    raw.seek(0)
    stream, before = gzip.GzipFile(fileobj=raw), b""
    while block := stream.read(_END):
        if _FASTA_SECTION in before + block:
            return b">" in (before + block).partition(_FASTA_SECTION)[2] + stream.read(_END)
        before = block[-len(_FASTA_SECTION) :]
    return False
