"""From the bytes of a text file to its lines."""

import codecs
import io
import re
from collections.abc import Iterator

from ..errors import InputError

# UTF-32 first, because its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1e]")
# Western text has its accented letters one or two at a time; other scripts fill whole words.
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}")
_UTF8_LATIN = re.compile(
    rb"[\xc2\xc3][\x80-\xbf]"
)  # as Windows-1252 these would be pairs such as Ã© that no one writes
_BLOCK = 1 << 20


def choose_encoding(data: bytes, stated: str | None) -> tuple[str, str]:
    """The encoding of a text file, and words that describe it for the notes."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    encoding = marked or stated or _unmarked_utf16(data)
    if encoding is not None:
        if not _decodes(data, encoding):
            raise InputError(f"the file is damaged or not valid {encoding}", "--encoding may name another")
        return encoding, encoding
    if control := _CONTROL.search(data[:4096].rstrip(b"\0").decode("latin-1")):
        raise _binary(data.count(b"\n", 0, control.start()) + 1)
    if _decodes(data, "utf-8"):
        return "utf-8", "utf-8"
    if _UTF8_LATIN.search(data) and not _NOT_WESTERN.search(_UTF8_LATIN.sub(b" ", data)):
        text = data.decode("utf-8", "replace")
        row = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(
            f"the file mixes UTF-8 with another encoding, first in line {row}", "correct it, or give --encoding"
        )
    if _NOT_WESTERN.search(data) or not _decodes(data, "cp1252"):
        raise InputError("the text is neither UTF-8 nor Western European", "name its encoding with --encoding")
    return "cp1252", "cp1252 (assumed, as it is not UTF-8; if names look wrong, give --encoding)"


def lines(data: bytes, encoding: str) -> Iterator[str]:
    """The lines of the text, each ended by a line feed unless the file stops short of one."""
    with io.TextIOWrapper(io.BytesIO(data), encoding=encoding) as stream:
        try:
            for number, line in enumerate(stream, 1):
                if line[-1] != "\n":
                    line = line.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
                if "\0" in line:
                    raise _binary(number)
                yield line.lstrip("\ufeff")  # files joined end to end have a mark at each seam
        except UnicodeError:
            raise InputError(f"the file is not valid {encoding}", "name its encoding with --encoding") from None


def _binary(line: int) -> InputError:
    return InputError(f"the file is binary, not a table, or line {line} has a stray control character such as NUL")


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:2000:2], data[1:2000:2]
    for high, low, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.7 * len(high) and low.count(0) <= 0.05 * len(low):
            return None if _CONTROL.search(data[:2000].decode(name, "replace")) else name
    return None


def _decodes(data: bytes, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for start in range(0, len(data), _BLOCK):
            decoder.decode(data[start : start + _BLOCK], start + _BLOCK >= len(data))
    except UnicodeError:
        return False
    return True
