"""The results of many data sets."""

import numbers
import operator
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from .._base.hints import Floats, pd
from .._compute.engine import COLUMN
from .._compute.labels import Labels
from .._compute.methods import METHODS
from .._compute.request import Request
from .._rules.decide import DISTRIBUTIONS, METHOD_NAMES, NONE, STATUSES, rival_of, table_for
from .analysis import Analysis
from .from_row import analysis_of, doubted
from .method_doubts import must_exceed_mean

_MOST_ROWS_SHOWN = 20


class Analyses(Sequence[Analysis]):
    """A sequence of `Analysis`, kept as one table of numbers. Each is built when it is asked for.

    If the data sets had labels, `labels` holds them, and `results[label]` finds one. An integer is a position, except
    where a mapping or a groupby had integers for labels. For a frame's columns that are integers, use `dict(items())`.

    >>> results = uclstats.analyze_many({"Lead": [2, 3, 5, 8, 13], "Zinc": ["<1", "<1", "<2"]})
    >>> results.labels, results["Zinc"].status, results[0].n
    (('Lead', 'Zinc'), 'no_detects', 5)
    """

    def __init__(
        self, table: Floats, request: Request, notes: Mapping[int, tuple[str, ...]], labels: Labels | None = None
    ) -> None:
        self._table, self._request, self._notes, self._labels = table, request, notes, labels

    @property
    def labels(self) -> tuple[Hashable, ...] | None:
        return self._labels.values if self._labels else None

    def items(self) -> Iterator[tuple[Hashable, Analysis]]:
        """Each label, or else each position, with its analysis.

        >>> [(label, result.n) for label, result in uclstats.analyze_many({"Lead": [2, 3, 5, 8, 13]}).items()]
        [('Lead', 5)]
        """
        return zip(self.labels or range(len(self)), self, strict=True)

    def __len__(self) -> int:
        return len(self._table)

    @overload
    def __getitem__(self, key: int) -> Analysis: ...
    @overload
    def __getitem__(self, key: slice) -> list[Analysis]: ...
    @overload
    def __getitem__(self, key: str | tuple[Hashable, ...]) -> Analysis: ...
    def __getitem__(self, key: Any) -> Analysis | list[Analysis]:
        if isinstance(key, slice):
            return list(self._build(range(len(self))[key]))
        if self._labels and (self._labels.takes_integers or not isinstance(key, numbers.Integral)):
            return next(self._build([self._labels.position_of(key)]))
        return next(self._build([range(len(self))[operator.index(key)]]))

    def __contains__(self, item: object) -> bool:
        return super().__contains__(item) if isinstance(item, Analysis) else item in (self.labels or ())

    def __iter__(self) -> Iterator[Analysis]:
        return self._build(range(len(self)))

    def __reversed__(self) -> Iterator[Analysis]:
        return self._build(range(len(self))[::-1])

    def _build(self, positions: Sequence[int]) -> Iterator[Analysis]:
        # A copy, so that one analysis does not keep the whole table alive.
        return (analysis_of(self._table[i].copy(), self._request, self._notes.get(i, ())) for i in positions)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sequence):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def to_frame(self) -> "pd.DataFrame":
        """A row for each data set, indexed by its label. docs/results.md lists the columns.

        >>> frame = uclstats.analyze_many({"Lead": [2, 3, 5, 8, 13]}, methods="land").to_frame()
        >>> frame[["n", "method", "ucl", "ucl_land"]].round(2)
              n     method    ucl  ucl_land
        Lead  5  student_t  10.43     27.85
        """
        request, columns = self._request, dict(zip(COLUMN, self._table.T, strict=True))
        is_censored, rival = columns["n_detects"] < columns["n"], rival_of(request.rules)
        differs = columns["rival_differs"] == 1
        limits = {
            name: np.where(np.isfinite(limit := columns[METHODS[name]._field]), limit, np.nan)
            for name in (METHODS if request.methods is None else request.methods)
        }
        content = {
            **{name: columns[name].astype(np.int64) for name in ("n", "n_detects", "n_omitted")},
            "mean": columns["center"],
            "maximum": columns["maximum"],
            "status": _named(STATUSES, columns["status"]),
            "distribution": _named(DISTRIBUTIONS, columns["distribution"]),
            "method": _named(METHOD_NAMES, columns["method"]),
            "ucl": columns["ucl"],
            "warnings": self._warnings(),
            "other_rules": _named([rival.rules if rival else None], np.where(differs, 0, NONE)),
            "other_method": _named(METHOD_NAMES, np.where(differs, columns["rival_method"], NONE)),
            "other_ucl": np.where(differs, columns["rival_ucl"], np.nan),
            "below_mean": self._below_mean(limits, columns["center"]),
            **{f"ucl_{name}": limit for name, limit in limits.items()},
            "rules": _named([table_for(request.rules, kind).rules for kind in (False, True)], is_censored),
        }
        frame = pd.DataFrame(content, index=self._labels.as_index() if self._labels else None)
        options = request.options
        frame.attrs.update(confidence_level=options.level, n_resamples=options.n_resamples, seed=options.seed)
        if request.independent:
            frame.attrs["independent"] = True
        return frame

    def _warnings(self) -> NDArray[np.object_]:
        """The data sets that can have a warning are found by columns, and only they are built."""
        texts = np.full(len(self), None, object)
        suspect = (self._table[:, COLUMN["has_remark"]] == 1) | doubted(self._table).any(axis=1)
        rows = sorted({*np.flatnonzero(suspect).tolist(), *self._notes})
        texts[rows] = [" | ".join(analysis.warnings) or None for analysis in self._build(rows)]
        return texts

    def _below_mean(self, limits: Mapping[str, Floats], means: Floats) -> NDArray[np.object_]:
        names = np.full(len(self), None, object)
        for name, limit in limits.items() if must_exceed_mean(self._request.options.level) else ():
            for row in np.flatnonzero(limit < means):
                names[row] = f"{names[row]} | {name}" if names[row] else name
        return names

    def __repr__(self) -> str:
        return f"<sequence of {len(self):,} analyses>"

    def _repr_html_(self) -> str:
        from .._views.overview import batch_as_html

        shown = range(min(len(self), _MOST_ROWS_SHOWN))
        return batch_as_html(list(zip(self.labels or shown, self._build(shown), strict=False)), len(self))


def _named(names: Sequence[str | None], indices: NDArray[Any]) -> NDArray[np.object_]:
    """NONE, as the last index, gives None."""
    return np.array([*names, None], object).take(indices.astype(np.intp))
