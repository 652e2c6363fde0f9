"""What tells one group from another."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

STANDARD_KEYS = ("analyte", "medium", "fraction", "unit")


class Grouped(Protocol):
    @property
    def group(self) -> Mapping[str, str]: ...
    @property
    def unit(self) -> str: ...


def extra_keys(groups: Iterable[Grouped]) -> list[str]:
    """The columns that the user grouped by."""
    return list(dict.fromkeys(key for group in groups for key in group.group if key not in STANDARD_KEYS))


def key_of(group: Grouped, key: str) -> str:
    return group.unit if key == "unit" else group.group.get(key, "")


def group_title(group: Grouped) -> str:
    parts = [
        value if key in ("analyte", "medium", "fraction") else f"{key}: {value or '(empty)'}"
        for key, value in group.group.items()
        if key != "unit"
    ]
    return ", ".join(filter(None, parts)) + (f" ({group.unit})" if group.unit else "")


def key_columns(groups: Sequence[Grouped]) -> list[tuple[str, list[str]]]:
    """What tells the groups apart, as headings and cells."""
    headings = {key: key.capitalize() for key in ("analyte", "medium", "fraction")} | {
        key: key for key in extra_keys(groups)
    }
    return [(heading, [key_of(group, key) for group in groups]) for key, heading in headings.items()]
