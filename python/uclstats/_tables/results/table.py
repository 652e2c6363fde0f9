"""The results of a whole table."""

import copy
import html
import numbers
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar, cast, overload

import pandas as pd

from ..._base.frozen import plain
from ..._base.hints import FilePath
from ..files import FORMATS, PROUCL_FORMATS, Input, check_output, write_whole
from ..reading.table import label_key
from .data_used import DataUsed
from .group import BackgroundGroup, GroupOutliers, GroupResult, TrendGroup
from .group_keys import Grouped, group_title, key_of
from .question import Question

SCHEMA = 1

Group = TypeVar("Group", GroupResult, BackgroundGroup, TrendGroup)


def _labels(group: Grouped) -> set[str]:
    return {label_key(text) for text in (*group.group.values(), group.unit) if text}


@dataclass(frozen=True, eq=False, repr=False)
class _Table(Generic[Group]):
    """Groups, and an account of the input."""

    groups: tuple[Group, ...]
    version: str
    options: Mapping[str, Any]
    name: str
    sha256: str
    notes: tuple[str, ...]
    records: int
    used: int
    excluded: Mapping[str, int]
    excluded_records: pd.DataFrame
    _inputs: tuple[Input, ...] = field(default=())
    _test_outliers: Callable[[Sequence[Any]], tuple[GroupOutliers, ...]] | None = None
    questions: tuple[Question, ...] = ()
    not_read: int = 0
    _recipe: Mapping[str, Any] = field(default_factory=dict)
    _data: tuple[DataUsed, ...] = ()  # the site's, and then any background's
    _title: Mapping[str, str] = field(default_factory=dict)
    unmatched_levels: tuple[Mapping[str, Any], ...] = ()

    def __len__(self) -> int:
        return len(self.groups)

    def __iter__(self) -> Iterator[Group]:
        return iter(self.groups)

    def __contains__(self, key: object) -> bool:
        return bool(self._matching(key)) if isinstance(key, str | tuple) else key in self.groups

    @overload
    def __getitem__(self, key: int | str | tuple[str, ...]) -> Group: ...
    @overload
    def __getitem__(self, key: slice) -> tuple[Group, ...]: ...
    def __getitem__(self, key: int | str | tuple[str, ...] | slice) -> Group | tuple[Group, ...]:
        if isinstance(key, int | numbers.Integral | slice):
            return self.groups[key]
        found = self._matching(key)
        if not found:
            raise KeyError(f"no group is {key!r}")
        if len(found) > 1:
            names = [tuple(filter(None, group.group.values())) for group in found[:8]]
            raise KeyError(f"{len(found)} groups are {key!r}; give more of a group's labels, as in {str(names)[1:-1]}")
        return found[0]

    def _matching(self, key: str | tuple[str, ...]) -> list[Group]:
        """The groups of an analyte that have the further labels too; a group with just those labels comes alone."""
        analyte, *others = (label_key(str(part)) for part in (key if isinstance(key, tuple) and key else [key]))
        found = [
            (group, labels == set(others))
            for group in self.groups
            if label_key(key_of(group, "analyte")) == analyte and (labels := _labels(group) - {analyte}) >= set(others)
        ]
        return [group for group, is_exact in found if is_exact] or [group for group, _ in found]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        same = self._heading() == other._heading() and self.groups == other.groups
        return same and self.excluded_records.equals(other.excluded_records)

    def __hash__(self) -> int:
        return hash((self.sha256, self.records, self.used))

    def _heading(self) -> dict[str, Any]:
        account = ("name", "sha256", "records", "used", "excluded", "notes", "not_read")
        questions = {"questions": [question._stored() for question in self.questions]}
        return {
            "schema": SCHEMA,
            "version": self.version,
            "options": plain(self.options),
            "input": questions | {name: plain(getattr(self, name)) for name in account},
        }

    @property
    def recipe(self) -> dict[str, Any]:
        """Every answer that this reading rests on, given or guessed. With it, `strict=True` reads the table alike.

        >>> import pandas as pd
        >>> uclstats.analyze_table(pd.DataFrame({"Sample": ["A", "B"], "Lead": [2, 3]})).recipe
        {'version': 2, 'columns': {'Sample': 'sample', 'Lead': 'value'}, 'layout': 'wide'}
        """
        return copy.deepcopy(dict(self._recipe))

    def ledger(self) -> pd.DataFrame:
        """The fate of each cell: its file, sheet, row, column (both from 1), text, fate and group.

        >>> import pandas as pd
        >>> uclstats.analyze_table(pd.DataFrame({"Lead": ["2", "<1", "4 R"]})).ledger().fate.tolist()
        ['describing', 'detect', 'nondetect', 'left out: rejected']
        """
        if not self._data:
            raise ValueError("only the result of reading a table has a ledger")
        return self._data[0].ledger.frame([group_title(group) for group in self.groups])

    def outliers(self) -> tuple[GroupOutliers, ...]:
        """Dixon's or Rosner's test for each group, in their order. No value is ever removed.

        >>> import pandas as pd
        >>> frame = pd.DataFrame({"Sample": list("ABCDEF"), "Lead": [2, 3, 5, 8, 13, 90]})
        >>> (found,) = uclstats.analyze_table(frame).outliers()
        >>> found.test.outliers, found.samples, round(found.limits_without[0], 2)
        ((90.0,), ('F',), 10.43)
        """
        if "_outliers" not in vars(self):
            if self._test_outliers is None:
                raise ValueError("only the result of reading a table can test its outliers")
            vars(self)["_outliers"] = self._test_outliers(self.groups)
        found: tuple[GroupOutliers, ...] = vars(self)["_outliers"]
        return found

    def to_dict(self) -> dict[str, Any]:
        """Everything, as the JSON output has it. `data` has each group's values, with their samples and cells.

        >>> import pandas as pd
        >>> content = uclstats.analyze_table(pd.DataFrame({"Sample": ["A", "B"], "Lead": [2, 3]})).to_dict()
        >>> content["groups"][0]["mean"], [(item["sample"], item["value"]) for item in content["data"][0]["values"]]
        (2.5, [('A', 2.0), ('B', 3.0)])
        """
        # They stand apart from the groups, which do not depend on a file's name or on the order of its rows.
        sides = [data.by_group() for data in self._data] + [[], []]
        return self._heading() | {
            "report": dict(self._title),
            "groups": self._stored_groups(),
            "data": sides[0],
            "background_data": sides[1],
            "left_out": [entry for data in self._data for entry in data.left_out()],
            "unmatched_levels": plain(self.unmatched_levels),
        }

    def _stored_groups(self) -> list[dict[str, Any]]:
        groups: Sequence[Any] = self.groups
        statistics = (group.analysis if isinstance(group, GroupResult) else group.limits for group in groups)
        return [
            {"group": None, **own.to_dict(), **plain(group), "outliers": plain(outliers)}
            for group, own, outliers in zip(groups, statistics, self.outliers(), strict=True)
        ]

    def to_frame(self) -> pd.DataFrame:
        """A row for each group, with the columns of the CSV output.

        >>> import pandas as pd
        >>> uclstats.analyze_table(pd.DataFrame({"Lead": [2, 3, 5, 8, 13]})).to_frame().method.tolist()
        ['student_t']
        """
        return cast(pd.DataFrame, self._view().frame())

    def save(self, path: FilePath, *, plots: int | None = None, progress: bool = False) -> None:
        """Write a .csv, .json, .xlsx or .html file, whole or not at all, and never over an input.

        An HTML report has plots for every group, or for at most `plots`: those above their screening level, then
        totals, then those with the most detects.

        >>> import pandas as pd, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     uclstats.analyze_table(pd.DataFrame({"Lead": [2, 3, 5, 8, 13]})).save(f"{folder}/epc.csv")
        ...     pathlib.Path(folder, "epc.csv").read_text()[:28]
        'analyte,medium,fraction,unit'
        """
        from ..views.formats import render

        suffix = check_output(path, FORMATS, self._inputs)
        write_whole(path, render(self._view(), suffix, plots, progress))

    def save_proucl(self, path: FilePath) -> None:
        """Write a .csv or .xlsx sheet for ProUCL: each group's values, their `D_` flags, and their samples.

        >>> import pandas as pd, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     uclstats.analyze_table(pd.DataFrame({"Lead": ["<2", "3"]})).save_proucl(f"{folder}/check.csv")
        ...     pathlib.Path(folder, "check.csv").read_text().splitlines()
        ['Lead,D_Lead,Samples of Lead', '2.0,0,row 1', '3.0,1,row 2']
        """
        from ..views.proucl_sheet import proucl_sheet

        write_whole(path, proucl_sheet(self.groups, check_output(path, PROUCL_FORMATS, self._inputs)))

    def _view(self) -> Any:
        raise NotImplementedError

    def __repr__(self) -> str:
        from ..views.terminal import as_text

        return as_text(self._view())

    def _repr_html_(self) -> str:
        from ..._views.section import section_as_html

        questions = "".join(f"<p>{html.escape(line)}</p>" for line in self._view().questions())
        return questions + section_as_html(self._view().overview())


@dataclass(frozen=True, eq=False, repr=False)
class TableResult(_Table[GroupResult]):
    """A result for each of `groups`, and an account of the input: `records == used + sum(excluded.values())`.

    It iterates over its groups, and finds one by analyte: `result["Lead"]`, or `result["Lead", "Dissolved"]` where
    there are several. `questions` are the reader's guesses that are in doubt and matter, `notes` say how the table was
    read, and `excluded_records` lists what was left out, with row numbers. docs/results.md describes the rest.

    >>> import pandas as pd
    >>> result = uclstats.analyze_table(pd.DataFrame({"Lead": ["2", "3", "5", "8", "13", "4 R"]}))
    >>> result.records, result.used, round(result["Lead"].epc, 2), result["Lead"].epc_basis
    (6, 5, 10.43, 'recommended UCL')
    """

    def _view(self) -> Any:
        from ..views.site import SiteView

        return SiteView(self)


@dataclass(frozen=True, eq=False, repr=False)
class BackgroundTable(_Table[BackgroundGroup]):
    """Background limits for each of `groups`. In all else it is like a `TableResult`."""

    def _view(self) -> Any:
        from ..views.background import BackgroundView

        return BackgroundView(self)


@dataclass(frozen=True, eq=False, repr=False)
class TrendTable(_Table[TrendGroup]):
    """A trend for each of `groups`. It has no tests for outliers."""

    def _stored_groups(self) -> list[dict[str, Any]]:
        return [{"group": None, **group.trend.to_dict(), **plain(group)} for group in self.groups]

    def _view(self) -> Any:
        from ..views.trend import TrendView

        return TrendView(self)
