"""All that the page holds: the user's files and one recipe. Each change makes a new one."""

import copy
import dataclasses
import hashlib
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from .._tables.reading.answers import Content, drop_numbered, in_force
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
        first = self.data[0].name if self.data else ""
        return PurePosixPath(first.removesuffix(".gz")).stem.lstrip("-.") or "site"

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

    def with_files(self, files: Sequence[tuple[Upload, str]]) -> "Documents":
        """Each comes with its purpose. A recipe replaces the present one, and a file that it names takes that place."""
        if any(purpose not in PURPOSES for _, purpose in files):
            raise InputError(f"a file is for one of {', '.join(PURPOSES)}")
        recipes = [file for file, _ in files if file.name.lower().endswith(".toml")]
        if recipes[1:]:
            raise InputError("drop one recipe at a time")
        new = self._replace(content=_without_folders(load_recipe(recipes[0]))) if recipes else self
        for key in ("screening_levels", "background"):
            if names := [file.name for file, purpose in files if purpose == key and file not in recipes]:
                new = new.with_answers([(("analysis", key), names if names[1:] else names[0])])
        named, tables = new.named_files(), [file for file, _ in files if file not in recipes]
        is_delivery = any(purpose == "data" and file in tables and file.name not in named for file, purpose in files)
        data = _latest((*(() if is_delivery else self.data), *tables))
        others = _latest((*self.others, *(file for file in (*self.data, *tables) if file.name in named)))
        return new._replace(data=tuple(file for file in data if file.name not in named), others=others)

    def without_file(self, name: str) -> "Documents":
        return self._replace(data=tuple(file for file in self.data if file.name != name))

    def tables(self) -> list[Upload]:
        """The files that hold results."""
        background = choices_of(load_recipe(self.content)).analysis.get("background", ())
        return [*self.data, *(file for file in self.others if file.name in background)]

    def tied(self) -> tuple["Documents", int]:
        """Answers by row or column number hold only for the files that they were given for.

        Those for other files go, and are counted. The rest are tied to the present files by their checksums.
        """
        content: Content = copy.deepcopy(dict(self.content))
        files, scopes, own = self.tables(), content.get("tables", {}), content.get("sha256")
        if not self.data or not any(map(drop_numbered, copy.deepcopy([content, *scopes.values()]))):
            return (self.with_answers([(("sha256",), None)]) if self.data else self), 0
        checksums = [hashlib.sha256(file.data).hexdigest() for file in files]
        kept = [file.name for file, checksum in zip(files, checksums, strict=True) if not own or checksum in own]
        gone = [] if all(file.name in kept for file in self.data) else drop_numbered(content)
        for name, scope in scopes.items() if len(kept) < len(files) else ():
            gone += [] if any(name == file or name.startswith(f"{file} [") for file in kept) else drop_numbered(scope)
        return self._replace(content=content).with_answers([(("sha256",), checksums)]), len(gone)

    def with_options(self, options: Mapping[str, Any]) -> "Documents":
        """They go into the recipe just as the command's flags would overrule it."""
        known = {field.name for field in dataclasses.fields(ReadOptions)} - {"recipe"}
        if unknown := options.keys() - known:
            raise InputError(f"{quote(min(unknown))} is not a reading option")
        return self._checked(dict(in_force(load_recipe(self.content), ReadOptions(**options), (), []).content or {}))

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
