"""What a recipe chooses beyond the reading, checked: the analysis, the exposure units and the title block."""

import datetime
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..._rules.tables import RULE_SETS
from ..reading.errors import InputError, quote
from ..reading.recipe import Recipe
from ..results.epc import EPC_CHOICES
from ..totals.definitions import TotalDefinition, parse_totals
from .overrides import Override, parse_overrides

PER_LOCATION = ("mean", "max")
SEASONS = {"none": 12, "half": 6, "quarter": 3, "month": 1}  # with the months in each
TITLE_KEYS = ("project", "site", "author", "date")
LONGEST_TITLE = 500
_ANALYSIS = {
    "background": (),
    "screening_levels": (),
    "rules": tuple(RULE_SETS),
    "epc": EPC_CHOICES,
    "per_location": PER_LOCATION,
    "season": tuple(SEASONS),
}


class Choices(NamedTuple):
    analysis: Mapping[str, Any]
    totals: tuple[TotalDefinition, ...]
    overrides: tuple[Override, ...]
    exposure_units: Mapping[str, tuple[str, ...]]
    title: Mapping[str, str]


def choices_of(recipe: Recipe) -> Choices:
    extras, totals = recipe.extras, parse_totals(recipe.extras.get("totals", []))
    try:
        return Choices(
            {key: _analysis(key, value) for key, value in _table(extras, "analysis", tuple(_ANALYSIS)).items()},
            totals,
            parse_overrides(extras.get("overrides", [])),
            {name: _areas(name, areas) for name, areas in _table(extras, "exposure_units").items()},
            {key: _title(key, value) for key, value in _table(extras, "report", TITLE_KEYS).items()},
        )
    except InputError as error:
        raise refusal(recipe, error.cause) from None


def refusal(recipe: Recipe, cause: str) -> InputError:
    return InputError(f"recipe{' ' + recipe.file.name if recipe.file else ''}: {cause}")


def _table(extras: Mapping[str, Any], name: str, keys: tuple[str, ...] = ()) -> Mapping[str, Any]:
    if not isinstance(table := extras.get(name, {}), Mapping):
        raise InputError(f"{quote(name)} must be a table, begun by the line [{name}]")
    if unknown := [key for key in table if keys and key not in keys]:
        raise InputError(f"{quote(f'{name}.{unknown[0]}')} is not a key of [{name}], which has {', '.join(keys)}")
    return table


def _is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip()) and "\0" not in value


def _analysis(key: str, value: Any) -> Any:
    texts = list(value) if key == "background" and isinstance(value, list | tuple) and value else [value]
    if not all(map(_is_text, texts)):
        raise InputError(f"'analysis.{key}' must be text, not {quote(value)}")
    if _ANALYSIS[key] and value not in _ANALYSIS[key]:
        raise InputError(f"'analysis.{key}' is {quote(value)}, not {' or '.join(_ANALYSIS[key])}")
    return texts if key == "background" else value


def _areas(name: str, areas: object) -> tuple[str, ...]:
    if not _is_text(name) or not isinstance(areas, list | tuple) or not areas or not all(map(_is_text, areas)):
        raise InputError(f'{quote(f"exposure_units.{name}")} must be a list of areas, such as ["North", "South"]')
    return tuple(" ".join(area.split()) for area in areas)


def _title(key: str, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | datetime.date) or len(str(value)) > LONGEST_TITLE:
        raise InputError(f"'report.{key}' must be text of at most {LONGEST_TITLE} characters")
    return " ".join(str(value).split())
