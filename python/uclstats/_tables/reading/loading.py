"""The bytes of an input: fetched, checksummed and unpacked, within the size limits."""

import gzip
import hashlib
import io
import os
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO, NamedTuple, TypeAlias

import numpy as np

from .errors import InputError, listing

MAX_BYTES = 1 << 30
MAX_WORKBOOK_BYTES = 1 << 29
MAX_LINES = 10_000_000
MAX_LINE_BYTES = 1 << 24

_BINARY_STARTS = (b"\x1f\x8b", b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0")
_WORKBOOK_MEMBERS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}
_OTHER_FORMATS = {
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\xfd7zXZ": "an xz archive",
    b"7z\xbc\xaf": "a 7z archive",
    b"BZh91AY": "a bzip2 archive",
    b"SQLite format": "an SQLite database",
}


class InputFile(NamedTuple):
    """Something that was read. A frame and standard input have no path."""

    name: str
    sha256: str
    path: Path | None


@dataclass(frozen=True, eq=False, repr=False)
class Upload:
    """A file that is held in memory. Its name is never taken for a path."""

    name: str
    data: bytes


File: TypeAlias = "str | os.PathLike[str] | Upload"


def path_of(source: File) -> Path | None:
    return None if isinstance(source, Upload) or source == "-" else Path(source)


@dataclass(frozen=True)
class Content:
    """An input with any compression taken off. `format` is "text", "parquet" or a workbook's usual extension."""

    data: bytes
    format: str
    unpacked_size: int
    packing: str
    sha256: str


def source_name(source: File) -> str:
    """The input's name without its folders."""
    if isinstance(source, Upload):
        return source.name
    return "standard input" if source == "-" else Path(source).name or os.fspath(source)


def load(source: File) -> Content:
    """Read a file, or standard input for "-". The content decides the format, whatever the extension."""
    data = fetch(source, MAX_BYTES)
    sha256, packing = hashlib.sha256(data).hexdigest(), ""
    if data.startswith(b"\x1f\x8b"):
        data, packing = _gunzip(data), "gzip"
    elif data.startswith(b"PK\x03\x04") and _workbook_in(data) is None:
        data, packing = _unzip(data), "zip"
    if not data:
        raise InputError("the file is empty")
    for magic, description in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise InputError(f"the file is {description}, not a table; give CSV, TSV, xlsx, xls or ods")
    if data.startswith(b"PAR1\x15"):
        return Content(data, "parquet", len(data), packing, sha256)
    workbook = ("xls", len(data)) if data.startswith(b"\xd0\xcf\x11\xe0") else _workbook_in(data)
    if workbook is None:
        return Content(data, "text", len(data), packing, sha256)
    if workbook[1] > MAX_WORKBOOK_BYTES:
        raise _too_large("the unpacked workbook", MAX_WORKBOOK_BYTES)
    return Content(data, *workbook, packing, sha256)


def fetch(source: File, limit: int) -> bytes:
    """The bytes of a file, or of standard input for "-"."""
    try:
        if isinstance(source, Upload):
            return _read_within_limit(io.BytesIO(source.data), "the file", limit)
        if source == "-":
            if sys.stdin is None:
                raise InputError("there is no standard input")
            stream = getattr(sys.stdin, "buffer", None) or io.BytesIO(sys.stdin.read().encode())
            return _read_within_limit(stream, "the input", limit)
        path = Path(source).expanduser()
        if path.is_dir():
            raise InputError("this is a directory, not a file")
        if path.stat().st_size > limit:
            raise _too_large("the file", limit)
        with path.open("rb") as file:
            return _read_within_limit(file, "the file", limit)
    except FileNotFoundError:
        raise InputError("no such file") from None
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"the file cannot be read: {getattr(error, 'strerror', None) or error}") from None


def _read_within_limit(stream: "IO[bytes] | gzip.GzipFile", what: str, limit: int) -> bytes:
    """Text is measured as it comes, since a small archive can hold more than there is memory for."""
    buffer, is_text, n_feeds, n_returns, line_start = io.BytesIO(), True, 0, 0, 0
    while block := stream.read(1 << 20):
        if (end := buffer.tell() + len(block)) > limit:
            raise _too_large(what, limit)
        if is_text := is_text and (end > len(block) or not block.startswith((*_BINARY_STARTS, *_OTHER_FORMATS))):
            octets = np.frombuffer(block, np.uint8)
            n_feeds += int(np.count_nonzero(octets == ord("\n")))
            n_returns += int(np.count_nonzero(octets == ord("\r")))
            if (last := max(block.rfind(b"\n"), block.rfind(b"\r"))) >= 0:
                line_start = buffer.tell() + last
            if max(n_feeds, n_returns) > MAX_LINES:
                raise InputError(f"{what} has more than the limit of {MAX_LINES:,} lines; split it")
            if end - line_start > MAX_LINE_BYTES:
                raise InputError(f"{what} has a line longer than the limit of {MAX_LINE_BYTES >> 20} MiB")
        buffer.write(block)
    return buffer.getvalue()


def _too_large(what: str, limit: int) -> InputError:
    return InputError(f"{what} is larger than the limit of {limit / (1 << 20):,.0f} MiB; split it")


def _gunzip(data: bytes) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            return _read_within_limit(stream, "the unpacked file", MAX_BYTES)
    except InputError:
        raise
    except Exception:  # each layer of the decompressor has an error class of its own
        raise InputError("the gzip file is truncated or damaged") from None


def _open_zip(data: bytes) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(io.BytesIO(data))
    except Exception:
        raise InputError("the workbook or zip file is truncated or damaged") from None


def _workbook_in(data: bytes) -> tuple[str, int] | None:
    """The format and unpacked size of a zipped workbook."""
    if not data.startswith(b"PK\x03\x04"):
        return None
    with _open_zip(data) as archive:
        formats = [kind for name in archive.namelist() if (kind := _WORKBOOK_MEMBERS.get(name.lower()))]
        return (formats[0], sum(member.file_size for member in archive.infolist())) if formats else None


def _unzip(data: bytes) -> bytes:
    with _open_zip(data) as archive:
        members = [item for item in archive.infolist() if item.file_size and not item.filename.startswith("__MACOSX")]
        if len(members) != 1:
            names = listing((member.filename for member in members), 4) or "nothing"
            raise InputError(f"the zip file is not a workbook and holds {names}; give the one table to read")
        if members[0].file_size > MAX_BYTES:
            raise _too_large("the unpacked file", MAX_BYTES)
        try:
            with archive.open(members[0]) as stream:
                return _read_within_limit(stream, "the unpacked file", MAX_BYTES)
        except InputError:
            raise
        except Exception:
            raise InputError("the zip file is damaged or has a password") from None
