"""The first lines of a file that yields no table, from which its owner can see what option it needs."""

from itertools import islice
from typing import Any, NamedTuple

from ..errors import InputError
from ..loading import load, source_name
from ..table import text_of
from .decoding import choose_encoding, lines
from .workbook import Workbook

_LINES = 12
_WIDTH = 200


class Preview(NamedTuple):
    name: str
    lines: list[tuple[int, str]]


def previews(path: Any, encoding: str | None) -> list[Preview]:
    """One for a text file, and one for each sheet of a workbook. None if not even that can be read."""
    try:
        content, name = load(path), source_name(path)
        if content.format == "parquet":
            return []
        if content.format == "text":
            first = islice(lines(content.data, _encoding_to_show(content.data, encoding)), _LINES)
            return [Preview(name, [(number, line.rstrip("\n")[:_WIDTH]) for number, line in enumerate(first, 1)])]
        return [
            Preview(
                f"{name} [{sheet['name']}]",
                [(at, " | ".join(map(text_of, cells))[:_WIDTH]) for at, cells in sheet["rows"][:_LINES]],
            )
            for sheet in Workbook(content).visible()
        ]
    except InputError:
        return []


def _encoding_to_show(data: bytes, stated: str | None) -> str:
    try:
        return choose_encoding(data, stated)[0]
    except InputError as error:
        if not error.advice:  # no encoding would help
            raise
        return "latin-1"
