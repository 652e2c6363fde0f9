"""The labels of data sets."""

import functools
import numbers
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from .._base.hints import pd

_REPEATED = -1


@dataclass(frozen=True)
class Labels:
    """One label for each data set. `names` are those of the levels of an index, where they are known."""

    values: tuple[Hashable, ...]
    names: tuple[Hashable, ...] = ()
    are_keys: bool = False  # as in a mapping: they, not positions, say which data set is which

    @functools.cached_property
    def takes_integers(self) -> bool:
        return self.are_keys and any(isinstance(label, numbers.Real) for label in self.values)

    @functools.cached_property
    def _positions(self) -> dict[Hashable, int]:
        positions: dict[Hashable, int] = {}
        for position, label in enumerate(self.values):
            positions[label] = _REPEATED if label in positions else position
        return positions

    def position_of(self, label: Hashable) -> int:
        if (position := self._positions[label]) == _REPEATED:
            raise KeyError(f"several data sets have the label {label!r}; give a position")
        return position

    def as_index(self) -> "pd.Index[Any]":
        widths = {len(label) if isinstance(label, tuple) else 0 for label in self.values}
        if len(widths) == 1 and (width := widths.pop()):
            return pd.MultiIndex.from_tuples(self.values, names=self.names if len(self.names) == width else None)  # type: ignore[arg-type]
        return pd.Index(self.values, name=self.names[0] if len(self.names) == 1 else None, tupleize_cols=False)
