"""The answers in force, as one recipe: the options laid over the user's recipe, and the log laid over both."""

import copy
import dataclasses
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from .decisions import Decision
from .errors import InputError, quote
from .options import ReadOptions, parse_meaning, parse_pair
from .profile.codes import stated_key
from .recipe import LOWEST_DETECT, OMIT, VERSION, Key, Recipe, checked
from .role_names import EVERY, ROLES, split_role
from .table import label_key, matches

Content = dict[str, Any]
Place = tuple[str, str]  # a file, and its sheet if it has sheets

_FOLDED = ("role", "flag", "keep", "leave_out", "unit", "missing_limit")  # each has a table in a recipe
_BY_NUMBER = re.compile(r"(?:row|column) \d+(?: of .+)?")


def in_force(recipe: Recipe, given: ReadOptions, checksums: Iterable[str], notes: list[str]) -> Recipe:
    """The recipe with the options written into it, for files with these checksums."""
    content: Content = copy.deepcopy(dict(recipe.content or {"version": VERSION}))
    sections = [content, *content.get("tables", {}).values()]
    if (own := content.pop("sha256", None)) and not set(own).issuperset(checksums):
        dropped = [name for section in sections for name in drop_numbered(section)]
        notes.append(
            f"The recipe was written for another file, so its answers by row or column number were set aside "
            f"({len(dropped):,})."
        )
    elif own:
        content["sha256"] = own
    for section in sections:
        stated = ReadOptions(**{key: value for key, value in section.items() if key in vars(given)})
        options = Recipe(stated).under(given)
        if section is not content:  # a table's own section needs only the options that overrule it
            options = ReadOptions(
                **{key: value for key, value in options.given().items() if key in (*section, *_FOLDED)}
            )
        _write_options(section, stated, options)
    try:
        return dataclasses.replace(checked(content, None), file=recipe.file)
    except InputError as error:  # the recipe was sound, so the fault is in an option
        raise InputError(error.cause.replace("'limits.*'", "missing_limit")) from None


def is_by_number(subject: str) -> bool:
    """Whether an answer goes by a row's or a column's number, and so holds for one file only."""
    return bool(_BY_NUMBER.fullmatch(subject))


def drop_numbered(section: Content) -> list[str]:
    dropped = ["rows"] if section.pop("rows", None) else []
    for table in (section.get(name, {}) for name in ("samples", "columns", "codes")):
        for name, answer in list(table.items()):
            if any(map(is_by_number, (name, *split_role(answer if isinstance(answer, str) else "")[1]))):
                dropped.append(name)
                del table[name]
    for override in list(overrides := section.get("overrides", ())):
        named = override.get("leave_out", ())
        if numbered := [name for name in (named if isinstance(named, list) else [named]) if is_by_number(str(name))]:
            dropped += numbered
            overrides.remove(override)
    return dropped


def _write_options(section: Content, stated: ReadOptions, options: ReadOptions) -> None:
    for name in stated.given():
        del section[name]
    section |= {name: value for name, value in options.given().items() if name not in _FOLDED}
    for name, role in (parse_pair("role", text) for text in options.role):
        if split_role(role)[0] not in ROLES:
            raise InputError(f"--role gives {quote(name)} the role {quote(role)}; the roles are {', '.join(ROLES)}")
        put(section, ("columns", name), role)
    for code, meaning, scope in map(parse_meaning, options.flag):
        _write_meaning(section, code, meaning, scope)
    for answer in ("keep", "leave_out"):
        for name in getattr(options, answer):
            for own in [own for own in section.get("samples", {}) if name not in getattr(stated, answer)]:
                if "*" in name and matches(name, own):
                    del section["samples"][own]
            put(section, ("samples", name), answer)
    for name, unit in (parse_pair("unit", text) for text in options.unit):
        put(section, ("units", name), unit)
    if options.missing_limit:
        if options.missing_limit != stated.missing_limit:  # the flag outranks other rules, but no known limit
            limits = section.get("limits", {})
            section["limits"] = {name: limit for name, limit in limits.items() if limit not in (OMIT, LOWEST_DETECT)}
        put(section, ("limits", EVERY), options.missing_limit)


def _write_meaning(section: Content, code: str, meaning: str, scope: str) -> None:
    """What was said of the code, or of its column having no use, gives way."""
    if scope:
        if section.get("columns", {}).get(scope) == "ignore":
            del section["columns"][scope]
        put(section, ("codes", scope, code), meaning)
        return
    for table in section.get("codes", {}).values():
        for other in [other for other in table if stated_key(other) == stated_key(code)]:
            del table[other]
    put(section, ("flags", code), meaning)


def put(content: Content, key: Key, answer: object) -> None:
    """Of two spellings of one name the later counts, so an answer goes to the end of its table."""
    for part in key[:-1]:
        content = content.setdefault(part, {})
    content.pop(key[-1], None)
    content[key[-1]] = answer


def for_table(answers: Recipe, file: str, sheet: str = "") -> Recipe:
    """The answers for all tables, overlaid by those for this file and sheet."""
    content = dict(answers.content or {})
    scopes = {label_key(name): scope for name, scope in content.pop("tables", {}).items()}
    names = (file, sheet, f"{file} [{sheet}]") if sheet else (file,)
    if not (own := [scopes[key] for key in map(label_key, names) if key in scopes]):
        return answers
    for scope in own:
        content = _merged(content, scope)
    return checked(content, answers.file)


def with_answer(answers: Recipe, key: Key, answer: object) -> Recipe:
    content = copy.deepcopy(dict(answers.content or {"version": VERSION}))
    put(content, key, answer)
    return checked(content, answers.file)


def _merged(under: Mapping[str, Any], over: Mapping[str, Any]) -> Content:
    merged = {key: value for key, value in under.items() if key not in over}
    for key, value in over.items():
        merged[key] = _merged(under[key], value) if isinstance(under.get(key), Mapping) else value
    return merged


def path_of(decision: Decision, places: Collection[Place]) -> Key:
    """Where a decision stands in a recipe for these tables."""
    file = decision.file if len({file for file, _ in places}) > 1 else ""
    sheet = decision.sheet if sum(file == decision.file for file, _ in places) > 1 else ""
    name = f"{file} [{sheet}]" if file and sheet else file or sheet
    return ("tables", name, *decision.key) if name else decision.key


def complete_recipe(answers: Recipe, log: Iterable[Decision], places: Collection[Place], sums: list[str]) -> Content:
    """A recipe that leaves nothing open about these tables."""
    content: Content = copy.deepcopy({**(answers.content or {}), "version": VERSION})
    content.pop("strict", None)
    for decision in log:
        put(content, path_of(decision, places), decision.answer)
    if any(drop_numbered(section) for section in copy.deepcopy([content, *content.get("tables", {}).values()])):
        content["sha256"] = sums
    return content
