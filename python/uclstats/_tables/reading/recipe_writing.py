"""The text of a recipe. It is written here, not by a TOML library, for the sake of its comments."""

import dataclasses
import json
import textwrap
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from .options import DEFAULTS, MEANINGS, ReadOptions
from .plan.plan import ROLES, Plan, Roles
from .plan.stated import Header
from .plan.wide.companions import COMPANION_ROLES
from .recipe import VERSION, Recipe

_WIDTH = 110
_LONGEST_NAME = 200
_HINTS = {"by": ["Area"], "where": ["Depth<=2", "Area!=Background"], "replicates": "max"}
_HINTS_IF_REFUSED = {"header_row": 1, "decimal": ".", "layout": "long", "analyte_column": "", "value_column": ""}
_TABLES = {
    "flags": (f"What codes mean: {', '.join(MEANINGS)}.", 'K = "nondetect"'),
    "synonyms": ("The name to use for an analyte, and its other names.", 'Lead = ["Pb", "Plomb"]'),
    "units": ('A unit for results that have none; "*" stands for every analyte.', 'Lead = "mg/kg"'),
    "limits": ('A limit for nondetects that have none; "*" stands for every analyte.', 'Lead = "0.5 mg/kg"'),
}


class Outline(NamedTuple):
    """A table's roles, and its plan if one could be made."""

    name: str
    roles: Roles
    plan: Plan | None


def recipe_text(
    names: list[str],
    options: ReadOptions,
    recipe: Recipe,
    outlines: list[Outline],
    to_state: Collection[str],
    refusal: str = "",
) -> str:
    """The options in force, all else of the recipe in force, and the roles found: those not `to_state` as comments."""
    content = recipe.content or {}
    lines = _comment(f"How to read {', '.join(names)}. Correct what is wrong, and give this file to --recipe.")
    if refusal:
        lines += _comment(f"A draft, as reading ends in this error: {refusal}")
        lines += _comment("Here a flag such as --value-column is spelt value_column.")
    values = {option.name: getattr(options, option.name) for option in dataclasses.fields(options)}
    chosen = {name: value for name, value in values.items() if value not in (None, (), DEFAULTS.get(name))}
    hints = (_HINTS_IF_REFUSED if refusal else {}) | _HINTS
    lines += [f"version = {VERSION}", *(f"{name} = {_toml(value)}" for name, value in chosen.items())]
    lines += [f"# {name} = {_toml(hint)}" for name, hint in hints.items() if name not in chosen]
    lines += [f"{name} = {_toml(content[name])}" for name in recipe.extras if not _sections(name, content[name])]

    lines += ["", *_comment(f"Roles: {', '.join(ROLES)}.")]
    lines += _comment("A column whose line is a comment is judged afresh in each file.")
    lines += ["[columns]", *_entries(recipe.columns), *_found_roles(outlines, recipe, to_state)]
    for table, (about, example) in _TABLES.items():
        lines += ["", *_comment(about), f"[{table}]", *(_entries(content.get(table, {})) or [f"# {example}"])]
    lines += [line for name in recipe.extras for line in _sections(name, content[name])]
    return "\n".join(lines) + "\n"


def _found_roles(outlines: list[Outline], recipe: Recipe, to_state: Collection[str]) -> Iterator[str]:
    """A role is stated only if it is in no doubt, and its name means one column, with that role, in every table."""
    found: dict[str, list[tuple[str, bool, str]]] = {}
    for _, roles, plan in outlines:
        header, doubted = Header(roles.columns), {doubt.column for doubt in roles.doubts}
        # The next delivery may have other samples or analytes, and so lack these columns.
        passing = {"wide": COMPANION_ROLES, "crosstab": ("value", *COMPANION_ROLES)}.get(
            plan.layout if plan else "", ()
        )
        for column in (*roles.assigned, *roles.free()):
            if column in roles.stated or column.position < 0 or len(column.name) > _LONGEST_NAME:
                continue
            role, assigned = roles.role_of(column) or "ignore", roles.assigned.get(column)
            why = assigned.evidence.text if assigned else f"no role; holds {roles.profile(column).describe()}"
            is_sure = role in to_state and role not in ("ignore", *passing) and column not in doubted
            is_sure = is_sure and header.named(column.label) == [column]
            found.setdefault(column.label, []).append((role, is_sure, why + "; in doubt" * (column in doubted)))
    for name, said in found.items():
        role, _, why = said[0]
        is_stated = all(is_sure and other == role for other, is_sure, _ in said)
        if name not in recipe.columns:
            yield f"{'' if is_stated else '# '}{_toml(name)} = {_toml(role)}  # {_plain_line(why)}"


def _sections(name: str, value: Any) -> list[str]:
    """The lines of a table or a list of tables; none for any other value."""
    if isinstance(value, Mapping):
        return ["", f"[{name}]", *_entries(value)]
    if isinstance(value, list) and all(isinstance(item, Mapping) for item in value):
        return [line for item in value for line in ("", f"[[{name}]]", *_entries(item))]
    return []


def _entries(table: Mapping[str, Any]) -> list[str]:
    return [f"{_toml(key)} = {_toml(value)}" for key, value in table.items()]


def _comment(text: str) -> list[str]:
    return textwrap.wrap(_plain_line(text), _WIDTH, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False)


def _plain_line(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(_entries(value)) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    if not isinstance(value, str):
        return json.dumps(value)
    text = value.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + "".join(letter if letter.isprintable() else f"\\U{ord(letter):08X}" for letter in text) + '"'
