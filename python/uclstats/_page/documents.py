"""All that the page holds: the user's files and one recipe. Each change makes a new one."""

import copy
import dataclasses
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from .._tables.reading.answers import Content, in_force
from .._tables.reading.conditions import Condition, parse_condition
from .._tables.reading.errors import InputError, quote
from .._tables.reading.loading import Upload
from .._tables.reading.options import ReadOptions
from .._tables.reading.recipe import VERSION, Recipe, load_recipe
from .._tables.reading.recipe_writing import RecipeWriter
from .._tables.workflows.choices import choices_of

PURPOSES = ("data", "more", "screening_levels", "background")
_LONGEST_NAME = 200


def plain_name(name: str) -> str:
    """A file's name without its folders, and without what no name may hold."""
    last = "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1])).strip()
    return last[-_LONGEST_NAME:] if last.strip(".") else "unnamed"


class Documents(NamedTuple):
    """`data` are read as one table. `others` are the files that the recipe may name."""

    data: tuple[Upload, ...] = ()
    others: tuple[Upload, ...] = ()
    content: Mapping[str, Any] = {"version": VERSION}

    @property
    def stem(self) -> str:
        return PurePosixPath(self.data[0].name.removesuffix(".gz")).stem.lstrip("-.") or "site" if self.data else "site"

    def recipe_file(self) -> Upload:
        preface = [f"For {', '.join(file.name for file in self.data)}. Drop it on the page, or give it to --recipe."]
        return Upload(f"{self.stem}.toml", RecipeWriter({}, {}).text(self.content, preface).encode())

    def recipe(self) -> Recipe:
        """As its saved file gives it, so that the command records the same name and checksum."""
        return load_recipe(self.recipe_file())

    def analysis(self) -> dict[str, Any]:
        """The recipe's [analysis], with files from among those that were dropped, and never from a path."""
        found = dict(choices_of(load_recipe(self.content)).analysis)
        if "screening_levels" in found:
            found["screening_levels"] = self._named(found["screening_levels"])
        if "background" in found:
            found["background"] = [self._condition(text) or self._named(text) for text in found["background"]]
        return found

    def _condition(self, text: str) -> Condition | None:
        try:
            return None if any(file.name == text for file in self.others) else parse_condition(text)
        except ValueError:
            return None

    def _named(self, name: str) -> Upload:
        for file in self.others:
            if file.name == name:
                return file
        raise InputError(f"the recipe needs the file {quote(name)}; drop it on this page too")

    def named_files(self) -> set[str]:
        analysis = choices_of(load_recipe(self.content)).analysis
        return {*analysis.get("background", ()), analysis.get("screening_levels", "")}

    def with_files(self, files: Sequence[Upload], purpose: str) -> "Documents":
        """A recipe replaces the present one, and a file that it names takes its place there."""
        if purpose not in PURPOSES:
            raise InputError(f"a file is for one of {', '.join(PURPOSES)}")
        if purpose in ("screening_levels", "background"):
            names = [file.name for file in files]
            if len(names) != 1 and purpose != "background":
                raise InputError("the screening levels are one file")
            stated = self.with_answers([(("analysis", purpose), names if names[1:] else names[0])])
            return stated._replace(others=_latest((*self.others, *files)))
        recipes = [file for file in files if file.name.lower().endswith(".toml")]
        if recipes[1:]:
            raise InputError("drop one recipe at a time")
        new = self._replace(content=_without_folders(load_recipe(recipes[0]))) if recipes else self
        named, tables = new.named_files(), [file for file in files if file not in recipes]
        is_delivery = purpose == "data" and any(file.name not in named for file in tables)
        data = _latest((*(() if is_delivery else self.data), *tables))
        others = _latest((*self.others, *(file for file in (*self.data, *tables) if file.name in named)))
        return new._replace(data=tuple(file for file in data if file.name not in named), others=others)

    def without_file(self, name: str) -> "Documents":
        return self._replace(data=tuple(file for file in self.data if file.name != name))

    def with_options(self, options: Mapping[str, Any], checksums: Iterable[str]) -> "Documents":
        """They go into the recipe just as the command's flags would overrule it."""
        if unknown := options.keys() - {field.name for field in dataclasses.fields(ReadOptions)} | options.keys() & {
            "recipe"
        }:
            raise InputError(f"{quote(min(unknown))} is not a reading option")
        content = in_force(load_recipe(self.content), ReadOptions(**options), checksums, []).content
        return self._checked(dict(content or {}))

    def with_answers(self, answers: Iterable[tuple[Sequence[str], Any]]) -> "Documents":
        """Each has the path to a key of the recipe, and its value; None takes the key away."""
        content: Content = copy.deepcopy(dict(self.content))
        for path, value in answers:
            _set(content, list(path), value)
        return self._checked(content)

    def _checked(self, content: Content) -> "Documents":
        recipe = load_recipe(content)
        choices_of(recipe)
        return self._replace(content=recipe.content or {})


def _set(table: Content, path: list[str], value: Any) -> None:
    key, *rest = path
    if rest:
        if not isinstance(table.setdefault(key, {}), dict):
            raise InputError(f"{quote(key)} is not a table of the recipe")
        _set(table[key], rest, value)
    else:
        table[key] = value
    if table[key] in (None, "", [], {}):
        del table[key]


def _latest(files: Iterable[Upload]) -> tuple[Upload, ...]:
    return tuple({file.name: file for file in files}.values())


def _without_folders(recipe: Recipe) -> Content:
    """The files that a recipe names are dropped on the page, and saved beside it."""
    content: Content = copy.deepcopy(dict(recipe.content or {}))
    for key, value in choices_of(recipe).analysis.items():
        if key == "screening_levels":
            content["analysis"][key] = plain_name(value)
        elif key == "background":
            names = [text if re.search("[=<>]", text) else plain_name(text) for text in value]
            content["analysis"][key] = names if names[1:] else names[0]
    return content
