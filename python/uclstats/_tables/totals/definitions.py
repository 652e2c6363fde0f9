"""A recipe's [[totals]] tables, checked."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ..reading.errors import InputError, quote
from ..reading.profile.cas import cas_number
from .factor_sets import BUILTINS, factor_set
from .substances import LONGEST_NAME, substance_key
from .sums import TREATMENTS

MOST_TOTALS = 100
MOST_ENTRIES = 1000
_KEYS = ("name", "builtin", "constituents", "weights", "exclude", "nondetects", "incomplete")


@dataclass(frozen=True)
class TotalDefinition:
    """`weights` pairs each declared name, CAS number or pattern with its weight. They outrank those of `builtin`."""

    name: str
    builtin: str | None
    weights: tuple[tuple[str, float], ...]
    exclude: tuple[str, ...]
    nondetects: str
    incomplete: str


def is_pattern(entry: str) -> bool:
    return "*" in entry or "?" in entry


def parse_totals(tables: object) -> tuple[TotalDefinition, ...]:
    if not isinstance(tables, list | tuple) or not all(isinstance(table, Mapping) for table in tables):
        raise InputError("in the recipe, totals must be a list of tables, each headed [[totals]]")
    if len(tables) > MOST_TOTALS:
        raise InputError(f"a recipe may hold at most {MOST_TOTALS} totals, not {len(tables):,}")
    definitions: dict[str, TotalDefinition] = {}
    for number, table in enumerate(tables, 1):
        try:
            definition = _definition(table)
            if definitions.setdefault(definition.name.casefold(), definition) is not definition:
                raise InputError(f"name {quote(definition.name)} is that of an earlier total")
        except InputError as error:
            raise InputError(f"in the recipe's [[totals]] number {number}, {error}") from None
    return tuple(definitions.values())


def _definition(table: Mapping[str, object]) -> TotalDefinition:
    if unknown := [key for key in table if key not in _KEYS]:
        raise InputError(f"{quote(unknown[0])} is not a key; the keys are {', '.join(_KEYS)}")
    builtin = _choice(table, "builtin", BUILTINS, "") or None
    name = table.get("name", builtin and factor_set(builtin).name)
    if not isinstance(name, str) or not name.strip():
        raise InputError('name must be given, as in name = "Total PCBs"')
    weights = dict.fromkeys(_entries("constituents", table.get("constituents", [])), 1.0) | _weights(table)
    if not weights and not builtin:
        raise InputError("constituents, weights or builtin must say what to add up")
    return TotalDefinition(
        name.strip(),
        builtin,
        tuple(weights.items()),
        _entries("exclude", table.get("exclude", [])),
        _choice(table, "nondetects", TREATMENTS, "km"),
        _choice(table, "incomplete", ("keep", "exclude"), "keep"),
    )


def _choice(table: Mapping[str, object], key: str, choices: Collection[str], default: str) -> str:
    value = table.get(key, default)
    if not isinstance(value, str) or (key in table and value not in choices):
        raise InputError(f"{key} must be one of {', '.join(choices)}; not {quote(value)}")
    return value


def _entries(key: str, entries: object) -> tuple[str, ...]:
    if not isinstance(entries, list | tuple) or len(entries) > MOST_ENTRIES:
        raise InputError(f"{key} must be a list of at most {MOST_ENTRIES:,} names, CAS numbers or patterns")
    for entry in entries:
        if not isinstance(entry, str) or len(entry) > LONGEST_NAME or not (substance_key(entry) or is_pattern(entry)):
            raise InputError(f"{key} holds {quote(entry)}, which is not a name, CAS number or pattern in quotes")
        if re.fullmatch(r"\d{2,7}-\d\d-\d", entry.strip()) and not cas_number(entry):
            raise InputError(f"{key} holds {quote(entry)}, which fails the check digit of a CAS number")
    return tuple(entry.strip() for entry in entries)


def _weights(table: Mapping[str, object]) -> dict[str, float]:
    weights = table.get("weights", {})
    if not isinstance(weights, Mapping):
        raise InputError('weights must be a table, as in weights = {"Chrysene" = 0.01}')
    for entry, weight in weights.items():
        if isinstance(weight, bool) or not isinstance(weight, int | float) or not 1e-30 <= weight <= 1e30:
            raise InputError(
                f"weights gives {quote(entry)} the weight {quote(weight)}, not a number from 1e-30 to 1e30"
            )
    return dict(zip(_entries("weights", list(weights)), map(float, weights.values()), strict=True))
