"""A table that describes the samples, such as ESdat's Sample file, joined to the tables of their results."""

import dataclasses

import numpy as np

from ...._base.wording import counted
from ..errors import InputError, quote
from ..formats import Companion, Format, all_formats, name_key, recognize
from ..grid.opening import Opened
from ..table import Column
from .stated import Header


def join_companions(tables: list[Opened]) -> list[Opened]:
    """The tables of results, each with the columns that its companions give for its samples."""
    companions = [(opened, format_) for opened in tables if (format_ := _format_described(opened))]
    others = [opened for opened in tables if all(opened is not companion for companion, _ in companions)]
    if not others:
        raise InputError(f"{tables[0].name} describes samples but holds no results; give the file of results too")
    joined, used = [], set[int]()
    for opened in others:
        own = recognize(opened.table.names)
        fitting = [companion for companion, format_ in companions if format_ is own]
        used.update(map(id, fitting))
        joined.append(_join(opened, fitting, own.companion) if fitting and own and own.companion else opened)
    if unused := [companion.name for companion, _ in companions if id(companion) not in used]:
        raise InputError(f"{unused[0]} describes samples, but no other file is in its format")
    return joined


def _format_described(opened: Opened) -> Format | None:
    header = Header(opened.table.columns)
    for format_ in all_formats().values():
        companion = format_.companion
        if companion and header.matching(companion.key) and len(header.matching(companion.signature)) > 1:
            has_results = header.matching((*format_.names("value"), *format_.names("analyte")))
            return None if has_results else format_
    return None


def _join(opened: Opened, companions: list[Opened], about: Companion) -> Opened:
    table = opened.table
    keys = Header(table.columns).matching(about.key)
    if not keys:
        raise InputError(f"{opened.name} has no column {quote(about.key[0])} to join {companions[0].name} on")
    described: dict[str, dict[str, str]] = {}
    for companion in companions:
        columns = [column for column in companion.table.columns if column.name]
        key = Header(columns).matching(about.key)[0]
        for row in range(len(companion.table)):
            described.setdefault(key.text_at(row).casefold(), {column.name: column.text_at(row) for column in columns})
    present = set(map(name_key, table.names))
    names = list(dict.fromkeys(name for cells in described.values() for name in cells))
    added: list[Column] = []
    for name in (name for name in names if name_key(name) not in present):
        cells = keys[0].renamed(lambda code, name=name: described.get(code.casefold(), {}).get(name, ""))  # type: ignore[misc]
        added.append(Column(name, len(table.columns) + len(added), cells.codes, cells.distinct))
    unknown = [code for code in dict.fromkeys(keys[0].texts) if code and code.casefold() not in described]
    notes = [f"Joined to {', '.join(companion.name for companion in companions)} on {quote(keys[0].label)}."]
    undescribed = keys[0].map(set(unknown).__contains__) if unknown else np.zeros(len(table), bool)
    if unknown:
        notes.append(f"Not described there: {counted(len(unknown), 'sample')}, such as {quote(unknown[0])}.")
    names = table.names + [column.name for column in added]
    table = dataclasses.replace(table, names=names, columns=table.columns + added, undescribed=undescribed)
    return opened._replace(table=table, width=len(opened.table.columns), notes=(*opened.notes, *notes))
