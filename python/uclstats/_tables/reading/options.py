"""The options of reading. The command line is generated from their metadata."""

import codecs
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from .conditions import METRES, parse_condition, parse_depths, parse_rows
from .dates import ORDERS

# What a user may say that a code means. Each is the value of a formats.Sense.
MEANINGS = (
    "detect", "nondetect", "below_detection", "below_quantitation", "below_reporting", "above", "over_range", "suspect",
    "harmless", "empty", "missing", "rejected", "superseded", "normal", "field_duplicate", "lab_duplicate", "blank",
    "spike", "surrogate", "control", "statistic", "rerun",
)  # fmt: skip
_SHORT_MEANINGS = {
    "nd": "nondetect", "detected": "detect", "estimated": "detect", "reject": "rejected", "ignore": "harmless",
    "above_range": "above", "duplicate": "field_duplicate", "replicate": "field_duplicate", "qc": "control",
}  # fmt: skip
DEFAULTS = {"limit_source": "cell", "replicates": "exclude"}
_SCOPED_MEANING = re.compile(r"(.+?=[^=]+?) in (.+)", re.DOTALL)
SEPARATOR_NAMES = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "pipe": "|", "space": " "}


def flag(option: str) -> str:
    """The command-line spelling of an option."""
    return "--" + option.replace("_", "-")


def _option(
    text: str, metavar: str | None = None, *, default: Any = None, choices: tuple[str, ...] = (), kind: type = str
) -> Any:
    metadata = {"help": text, "metavar": metavar, "choices": choices, "type": kind, "multiple": default == ()}
    return field(default=default, metadata=metadata)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a table. None leaves the matter to the recipe, or else to the reader, whose notes say what it chose.

    Each field's metadata holds "help", "metavar", "choices" (empty if any value goes), "type" and "multiple".
    """

    by: tuple[str, ...] = _option("Also group by this column, such as an area or a well.", "COLUMN", default=())
    analytes: tuple[str, ...] = _option(
        "Analyse only this analyte: a column of a wide sheet, or a name in a long table.", "NAME", default=()
    )
    where: tuple[str, ...] = _option(
        "Use only the rows that meet this condition; also !=, <, <=, > and >=.", "COLUMN=VALUE", default=()
    )
    drop: tuple[str, ...] = _option("Ignore this column.", "COLUMN", default=())
    flag: tuple[str, ...] = _option(
        "What a code means, such as K=nondetect; or in one column, 'N=rejected in Valid'.", "CODE=MEANING", default=()
    )
    role: tuple[str, ...] = _option(
        "What a column is for, such as Kind=sample_type or 'Q=qualifier of Lead'.", "COLUMN=ROLE", default=()
    )
    keep: tuple[str, ...] = _option("Use this sample, whatever its name or type.", "SAMPLE", default=())
    leave_out: tuple[str, ...] = _option("Leave out this sample, or a row such as 'row 31'.", "SAMPLE", default=())
    unit: tuple[str, ...] = _option(
        "A unit for an analyte's results that have none, or what a unit such as ppm means.", "NAME=UNIT", default=()
    )
    recipe: "str | os.PathLike[str] | Mapping[str, Any] | None" = _option(  # noqa: RUF009
        "A TOML file of reading options, as `uclstats inspect -o` writes it.", "FILE"
    )
    sheet: str | int | tuple[str | int, ...] | None = _option(
        "Sheet of a workbook: its name, or its number counted from 1. Several are read as one table.", "SHEET"
    )
    pool_sheets: str | None = _option(
        "Whether an analyte's results in several sheets are one group; by default, if --sheet names them.",
        choices=("yes", "no"),
    )
    encoding: str | None = _option("Encoding of a text file, such as utf-8 or cp1250.", "NAME")
    separator: str | None = _option("Column separator: one character, or comma, semicolon, tab, pipe or space.", "SEP")
    decimal: str | None = _option("Decimal mark; with both, neither separates thousands.", choices=(".", ",", "both"))
    header_row: int | None = _option("Row with the column names, counted from 1; 0 if there is none.", "ROW", kind=int)
    rows: str | None = _option("The rows that hold the results, such as 5-40, 5- or -40.", "FIRST-LAST")
    layout: str | None = _option("long: one result a row. wide: one result a cell.", choices=("long", "wide"))
    analyte_column: str | None = _option("Column of analyte names.", "COLUMN")
    value_column: str | None = _option("Column of results.", "COLUMN")
    unit_column: str | None = _option("Column of units.", "COLUMN")
    qualifier_column: str | None = _option("Column of qualifiers such as U, J and R.", "COLUMN")
    limit_column: str | None = _option("Column of detection or reporting limits.", "COLUMN")
    detect_column: str | None = _option("Column in which yes, true or 1 marks a detect.", "COLUMN")
    nondetect_column: str | None = _option("Column in which yes, true or 1 marks a nondetect.", "COLUMN")
    limit_source: str | None = _option(
        "Which limit a nondetect takes when its cell and the limit column both give one; by default the cell's.",
        choices=("cell", "column"),
    )
    replicates: str | None = _option(
        "Field duplicates: leave them out (the default), keep them as results of their own, or give each parent the "
        "mean or the maximum.",
        choices=("exclude", "keep", "mean", "max"),
    )
    copies: str | None = _option(
        "Results that repeat another's sample, date and value: keep them (the default), or drop them.",
        choices=("keep", "drop"),
    )
    reruns: str | None = _option(
        "Of a sample's several runs, use one (the default), or keep all.", choices=("one", "keep")
    )
    missing_limit: str | None = _option(
        "For nondetects with no limit: omit (the default), lowest_detect, or a limit such as '0.5 mg/kg'.", "RULE"
    )
    depth: str | None = _option("Use only the samples whose middle lies at these depths, such as '0-2 ft'.", "RANGE")
    depth_unit: str | None = _option("The unit of depths that have none.", choices=tuple(METRES))
    date_order: str | None = _option(
        "How to read every date such as 03/04/21; by default, as the other dates of its table show.", choices=ORDERS
    )
    strict: bool | None = _option("Take no guess: refuse a file that the options do not settle.", kind=bool)

    @property
    def sheets(self) -> tuple[str | int, ...]:
        return () if self.sheet is None else self.sheet if isinstance(self.sheet, tuple) else (self.sheet,)

    def given(self) -> dict[str, Any]:
        """The options that are set, but for the recipe."""
        values = {option.name: getattr(self, option.name) for option in fields(self) if option.name != "recipe"}
        return {name: value for name, value in values.items() if value not in (None, ())}

    def __post_init__(self) -> None:
        if type(vars(self)["missing_limit"]) in (int, float):
            object.__setattr__(self, "missing_limit", str(self.missing_limit))
        for option in fields(self):
            value, choices = getattr(self, option.name), option.metadata["choices"]
            if option.metadata["multiple"]:
                object.__setattr__(self, option.name, _names(option.name, value))
            elif value is None or option.name == "sheet":
                continue
            elif option.name == "recipe":
                _check_type("recipe", value, (str, os.PathLike, Mapping))
            elif choices and value not in choices:
                raise ValueError(f"{option.name} must be {' or '.join(map(repr, choices))}, not {value!r}")
            else:
                _check_type(option.name, value, (option.metadata["type"],))
        object.__setattr__(self, "sheet", _sheets(self.sheet))
        self._check_syntax()
        self._check_agreement()
        if self.separator is not None:
            object.__setattr__(self, "separator", _separator(self.separator))

    def _check_syntax(self) -> None:
        for condition in self.where:
            parse_condition(condition)
        for option in ("role", "unit"):
            for text in getattr(self, option):
                parse_pair(option, text)
        for value, check in ((self.rows, parse_rows), (self.depth, parse_depths), (self.encoding, _check_encoding)):
            if value is not None:
                check(value)
        if self.header_row is not None and self.header_row < 0:
            raise ValueError(f"header_row must be a row number from 1, or 0 for no header, not {self.header_row}")

    def _check_agreement(self) -> None:
        meanings: dict[tuple[str, str], str] = {}
        for code, meaning, scope in map(parse_meaning, self.flag):
            if (other := meanings.setdefault((code.casefold(), scope), meaning)) != meaning:
                raise ValueError(f"flag gives {code!r} two meanings: {other} and {meaning}")
        if both := [name for name in self.keep if name in self.leave_out]:
            raise ValueError(f"{both[0]!r} is given to both keep and leave_out")
        if self.detect_column is not None and self.nondetect_column is not None:
            raise ValueError("give detect_column or nondetect_column, not both")
        if self.value_column is not None and self.value_column == self.analyte_column:
            raise ValueError("value_column and analyte_column name the same column")
        if self.layout == "wide" and self.value_column is not None:
            raise ValueError("value_column belongs to a long table, but layout is 'wide'")


def parse_pair(option: str, text: str) -> tuple[str, str]:
    """The two sides of ``NAME=VALUE``."""
    name, _, value = (part.strip() for part in text.rpartition("="))
    if not name or not value:
        raise ValueError(f"{option} must be NAME={option.upper()}, not {text!r}")
    return name, value


def parse_meaning(text: str) -> tuple[str, str, str]:
    """The code, the meaning and the column in ``CODE=MEANING in COLUMN``, whose last two words are optional."""
    pair, scope = match.groups() if (match := _SCOPED_MEANING.fullmatch(text)) else (text, "")
    code, _, meaning = (part.strip() for part in pair.rpartition("="))
    meaning = meaning.lower().replace("-", "_").replace(" ", "_").replace("non_detect", "nondetect")
    meaning = _SHORT_MEANINGS.get(meaning, meaning)
    if not code or meaning not in MEANINGS:
        raise ValueError(f"flag must be CODE=MEANING, not {text!r}; the meanings are {', '.join(MEANINGS)}")
    return code, meaning, scope.strip()


def _sheets(value: Any) -> str | int | tuple[str | int, ...] | None:
    sheets = tuple(value) if isinstance(value, list | tuple) else () if value is None else (value,)
    for sheet in sheets:
        _check_type("sheet", sheet, (str, int))
        if isinstance(sheet, int) and sheet < 1:
            raise ValueError(f"sheet must be a name or a number from 1, not {sheet}")
    return sheets if len(sheets) > 1 else next(iter(sheets), None)


def _check_type(option: str, value: object, types: tuple[type, ...]) -> None:
    if (isinstance(value, bool) and bool not in types) or not isinstance(value, types):
        raise TypeError(f"{option} must be {' or '.join(kind.__name__ for kind in types)}, not {type(value).__name__}")


def _names(option: str, value: Any) -> tuple[str, ...]:
    if isinstance(value, Mapping) and option in ("where", "flag", "role", "unit"):
        items = [(key, item if isinstance(item, list | tuple) else [item]) for key, item in value.items()]
        value = [f"{key}={one}" for key, several in items for one in several]
    try:
        names = () if value is None else (value,) if isinstance(value, str) else tuple(value)
    except TypeError:
        names = (value,)
    if isinstance(value, Mapping) or not all(isinstance(name, str) for name in names):
        raise TypeError(f"{option} must be a name or a sequence of names, not {value!r}")
    return tuple(dict.fromkeys(names))


def _separator(text: str) -> str:
    separator = SEPARATOR_NAMES.get(text.lower(), text)
    if len(separator) != 1 or separator in '"\r\n\0' or separator.isalnum():
        raise ValueError(f"separator must be one character, or comma, semicolon, tab, pipe or space, not {text!r}")
    return separator


def _check_encoding(name: str) -> None:
    try:
        "a".encode(codecs.lookup(name).name)
    except (LookupError, ValueError):
        raise ValueError(f"encoding must name a text encoding, such as utf-8 or cp1252, not {name!r}") from None
