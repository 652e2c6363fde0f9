"""The rows of a CSV or other delimited text file."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ..decisions import Decisions
from ..errors import InputError, quote
from ..profile.numbers import has_number
from ..table import Row
from .assembly import Bulk, Grid
from .bulk import split_in_bulk
from .decoding import choose_encoding, lines

_SEPARATOR_WORDS = {"\t": "tabs", ";": "semicolons", "|": "vertical bars", ",": "commas", " ": "spaces"}
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*\n?', re.IGNORECASE)
_MARKUP = re.compile(r'\s*(?:<(?:\?xml|!doctype|html|table)|[\[{]\s*[{"].*":|[\[{]\s*$|\{\\rtf)', re.IGNORECASE)
_COMMA_NUMBER = re.compile(r"[<>-]? ?\d+,\d+")
_SAMPLED_LINES = 300
_PLAIN_LINES = 100
_NO_SEPARATOR = "\x1f"


def text_grid(data: bytes, decisions: Decisions, notes: list[str]) -> Grid:
    """Split text into rows of cells."""
    options = decisions.answers.options
    encoding, described = choose_encoding(data, options.encoding)
    if encoding == "cp1252":
        decisions.decide(("encoding",), encoding, "the text is not UTF-8")
    uncommented = (line for line in lines(data, encoding) if line.strip() and not line.startswith(("# ", "#\n")))
    sample = list(islice(uncommented, _SAMPLED_LINES)) or list(islice(filter(str.strip, lines(data, encoding)), 9))
    sample = [line[:5000] for line in sample]
    if not sample:
        raise InputError("the file is empty")
    if _MARKUP.match(sample[0]):
        raise InputError("the file is HTML, XML or JSON, not a table; save it as CSV or xlsx")
    declared = _DECLARATION.fullmatch(sample[0])
    separator = options.separator or (declared[1] if declared and declared[1] != '"' else _detect_separator(sample))
    if not declared and separator != _NO_SEPARATOR and {mark for mark in "\t;|," if mark in sample[0]} - {separator}:
        decisions.decide(("separator",), separator, "it sets the numbers apart")
    if separator == _NO_SEPARATOR:
        notes.append(f"Read as text in one column, encoded as {described}.")
    else:
        word = _SEPARATOR_WORDS.get(separator, quote(separator))
        notes.append(f"Read as text separated by {word}, encoded as {described}.")
    rows = _rows(lines(data, encoding), separator)
    ends_cleanly = data[-8:].rstrip(b"\0\x1a").endswith((b"\n", b"\r"))

    def in_bulk(after: int, width: int) -> Bulk | None:
        parts = split_in_bulk(data, encoding, separator, after, width)
        if parts is None:
            return None
        columns, tail = parts
        start = after + len(columns[0].codes)
        return Bulk(columns, _rows(lines(tail, encoding), separator, start))

    return Grid(islice(rows, 1 if declared else 0, None), separator, ends_cleanly, in_bulk)


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([line.strip(" \n")], delimiter=separator, skipinitialspace=True), [])


def _detect_separator(sample: list[str]) -> str:
    """The separator that sets numbers apart. Commas come last, because they also occur within numbers and names."""
    if len(sample) > _PLAIN_LINES and (plain := _evident_separator(sample)):
        return plain
    split = {
        separator: [cells for line in sample if len(cells := _split(line, separator)) > 1] for separator in "\t;|,"
    }
    scores = {
        separator: sum(any(map(has_number, cells)) and not cells[0].endswith((",", ";")) for cells in rows)
        for separator, rows in split.items()
    }
    other = max("\t;|", key=scores.__getitem__)
    if scores[other] and 4 * scores[other] >= scores[","]:
        return other
    if scores[","]:
        return "," if _commas_separate(sample) else _NO_SEPARATOR
    commonest = max(split, key=lambda separator: len(split[separator]))
    if 2 * len(split[commonest]) > len(sample):
        return commonest
    return _separator_of_few_columns(sample)


def _separator_of_few_columns(sample: list[str]) -> str:
    spaced = sum(not has_number(line) and any(map(has_number, _split(line, " ")[1:])) for line in sample)
    if 2 * spaced >= len(sample) > 1 and 4 * sum(map(has_number, sample)) < len(sample):
        return " "
    # A header may have more names than any row has cells.
    first_number = next((index for index, line in enumerate(sample) if has_number(line.strip('"\n'))), 0)
    above = sample[max(first_number - 1, 0)]
    return next((mark for mark in "\t;," if re.search(rf"\S{mark}\S", above) and "," not in above[:2]), _NO_SEPARATOR)


def _evident_separator(sample: list[str]) -> str | None:
    """The separator of a plain export: the only one in its first line, and at least as often in every other."""
    found = [mark for mark in "\t;|," if mark in sample[0]]
    if len(found) == 1 and (count := sample[0].count(found[0])) >= 4:
        return found[0] if all(line.count(found[0]) >= count for line in sample) else None
    return None


def _commas_separate(sample: list[str]) -> bool:
    """False for a single column of numbers with decimal commas."""
    texts = [line.strip() for line in sample]
    numeric = [index for index, text in enumerate(texts) if any(map(has_number, _split(text, ",")))]
    body = [texts[index] for index in numeric if not texts[index][0].isalpha() or has_number(texts[index])]
    if 2 * len(body) <= len(numeric) or not all(map(has_number, body)) or not any(map(_COMMA_NUMBER.match, body)):
        return True
    if any("." in text for text in body):
        return True
    first = texts.index(body[0])
    if first == 0:
        raise InputError(
            f"{quote(body[0])} may be one number or two", "give --separator comma for two, or --separator semicolon"
        )
    return any(len(_split(text, ",")) > 1 and not re.search(r", \(?\w+/", text) for text in texts[first - 1 : first])


def _rows(source: Iterable[str], separator: str, number: int = 0) -> Iterator[Row]:
    """Rows numbered as a spreadsheet would show them, from the one after `number`."""
    consumed: list[str] = []

    def remembered() -> Iterator[str]:
        # The extra line makes a quote left open on the last line span lines, and so be checked.
        for line in chain(source, ["\n"]):
            consumed.append(line)
            yield line.strip().replace("\t", " ") + "\n" if separator == " " else line

    try:
        for cells in csv.reader(remembered(), delimiter=separator, skipinitialspace=True):
            # A stray quote is harmless within a line, but across lines it would swallow rows.
            if len(consumed) > 1:
                list(csv.reader(consumed, delimiter=separator, skipinitialspace=True, strict=True))
                _check_not_swallowed(consumed, cells, separator, number + 1)
            consumed.clear()
            number += 1
            if "".join(cells).strip(" \t\n\xa0\u200b\ufeff"):
                yield number, cells
    except csv.Error as error:
        if len(consumed) == 1 and "field limit" in str(error):
            raise InputError(
                f"row {number + 1} has a cell of more than {csv.field_size_limit():,} characters"
            ) from None
        raise _open_quote(number + 1) from None


def _check_not_swallowed(consumed: list[str], cells: list[str], separator: str, number: int) -> None:
    """Two stray quotes, such as ditto marks, pair up into one cell made of whole rows."""
    if len(cells) > 1 and all(line.count(separator) == len(cells) - 1 for line in consumed):
        raise _open_quote(number)


def _open_quote(number: int) -> InputError:
    return InputError(f'row {number} opens a quote that is not closed: the file is truncated or has a stray " mark')
