"""Checks of what a table came to. They need no vocabulary, and so catch habits that no rule has heard of."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._base.wording import number
from ..decisions import Ask, Decisions, Doubt
from ..errors import listing, quote
from ..plan.roles import Roles
from ..profile.labels import is_criterion_name
from ..profile.words import ideas_of, says_nothing
from ..records.describing import Describer
from ..records.records import Reason, Records
from ..records.results import Mark
from ..table import Codes, Column, combine
from .groups import count_within
from .identity import Identity

_MOST_LABELS = 8
_MOST_COLUMNS = 60
# A label stands apart if its typical result is this many times the others', and chance is no likely cause.
_FAR, _LEAST_T, _LEAST_OTHERS = 5.0, 4.5, 3
_RARE = 0.2
# Sites, depths and dates differ by nature, and a column that is worked out from the results follows them.
_NO_KIND = frozenset([
    "location", "depth", "date", "time", "other", "other amount", "value", "limit", "rl", "ql", "dl", "qualifier",
    "detection", "dilution", "comment",
])  # fmt: skip


class _Apart(NamedTuple):
    """A label whose results stand apart in `n_groups`, and its `share` of the detects. The plainest sorts last."""

    n_groups: int
    share: float
    code: int
    log_ratio: float


class OutcomeChecks:
    """Raises doubts about the columns of one table that were ignored on a guess."""

    def __init__(self, records: Records, describer: Describer, decisions: Decisions) -> None:
        self._records, self._describer, self._decisions = records, describer, decisions

    def run(self) -> None:
        unused = [(roles, column, rows) for roles, rows in self._describer.axes() for column in roles.unused()]
        unused = [item for item in unused if not item[0].is_doubted(item[1])]
        labelling = [item for item in unused if _may_label(*item[:2])][:_MOST_COLUMNS]
        if labelling:
            self._check_labels(labelling)
        self._check_limits([item for item in unused if _may_hold_limits(*item[:2])][:_MOST_COLUMNS])

    def _ask(self, roles: Roles, column: Column, doubt: Doubt, question: str, other: object) -> None:
        ask = Ask(doubt, question, other, quote(column.name or roles.subject(column)), len(column.codes))
        self._decisions.record(("columns", roles.subject(column)), "ignore", roles.assigned[column].evidence.text, ask)

    def _check_labels(self, columns: list[tuple[Roles, Column, Codes]]) -> None:
        records = self._records
        keys = [records.labels.get(role) for role in ("analyte", "medium", "fraction")]
        keys += [*records.by.values(), *records.apart.values()]
        group = combine([*(key.codes for key in keys if key), records.results.unit], len(records))[0]
        used = np.flatnonzero(records.reason == Reason.USED)
        identity = Identity(records)
        known = used[identity.is_known[used]]
        sets = combine((group[known], identity.described[known]), len(known))[0]
        is_repeated = np.bincount(sets)[sets] > 1
        detects = used[(records.results.value[used] > 0) & ~records.results.nondetect[used]]
        logs, apart = np.log(records.results.value[detects]), list[tuple[Roles, Column, _Apart]]()
        for roles, column, rows in columns:
            codes = column.codes[rows]
            tells_repeats_apart = (
                len(known) and is_repeated.mean() > 0.5 and (count_within(sets, codes[known])[sets] > 1).mean() > 0.5
            )
            if tells_repeats_apart and not roles.profile(column).holds_numbers:
                examples = listing(list(roles.profile(column).cells)[:3])
                question = (
                    f"Does column {{}} tell unlike results apart ({examples})? Most samples have several, and they "
                    "were pooled."
                )
                self._ask(roles, column, Doubt.SOME, question, "group")
            elif _NO_KIND.isdisjoint(ideas_of(column.name)) and (
                found := _standing_apart(group[detects], codes[detects], logs)
            ):
                apart.append((roles, column, found))
        if apart:  # several columns often label the same rows, and one cause is one question
            self._ask_about_label(*max(apart, key=lambda item: item[2]))

    def _ask_about_label(self, roles: Roles, column: Column, found: _Apart) -> None:
        label, ratio = column.texts[found.code], number(np.exp(min(abs(found.log_ratio), 700)), 2)
        how = f"typically {ratio} times {'higher' if found.log_ratio > 0 else 'lower'} than the others"
        named = quote(label) if label else "nothing"
        if found.share < _RARE and column.position >= 0:
            question = f"Should the rows with {named} in column {{}} be left out? Their results are {how}."
            self._ask(roles, column, Doubt.FAINT, question, {"where": [f"{roles.subject(column)}!={label}"]})
        else:
            question = f"Does column {{}} tell unlike results apart? Those with {named} are {how}, and all were pooled."
            self._ask(roles, column, Doubt.FAINT, question, "group")

    def _check_limits(self, columns: list[tuple[Roles, Column, Codes]]) -> None:
        """A column of numbers under a name that says nothing may be the limit that nondetects lack."""
        records, plan = self._records, self._describer.plan
        wanting = np.flatnonzero(
            (records.reason == Reason.NO_LIMIT)
            | ((records.reason == Reason.USED) & records.results.have(Mark.LIMIT_FROM_COLUMN))
        )
        for roles, column, rows in columns if len(wanting) and plan.layout != "wide" else ():
            if roles is plan.roles and _is_like_limits(roles.profile(column).amounts[rows], wanting, records):
                question = "Does column {} hold the limits of nondetects? It was not used."
                self._ask(roles, column, Doubt.SOME, question, {"limit_column": roles.subject(column)})


def _may_label(roles: Roles, column: Column) -> bool:
    profile = roles.profile(column)
    is_amount = profile.holds_numbers and any("." in text for text in profile.cells)
    return (
        1 < len(column.distinct) <= min(_MOST_LABELS, len(column.codes) / 2)
        and not profile.holds_dates
        and not is_amount
    )


def _may_hold_limits(roles: Roles, column: Column) -> bool:
    ideas = set(ideas_of(column.name))
    is_vague = says_nothing(column.name) and not is_criterion_name(column.name) and ideas.isdisjoint(("value", "id"))
    return (is_vague or ideas == {"limit"}) and roles.profile(column).holds_numbers


def _is_like_limits(amounts: NDArray[np.float64], wanting: Codes, records: Records) -> bool:
    """Whether the numbers rise and fall with the known limits; or, if none is known, are below some detect."""
    own, known = amounts[wanting], records.results.value[wanting]
    if (both := (own > 0) & (known > 0)).any():
        ratios = np.log(own[both]) - np.log(known[both])
        return bool(
            ratios.any()
            and np.abs(ratios).mean() < np.log(50)
            and ratios.std() <= max(0.7 * np.log(known[both]).std(), 0.4)
        )
    analyte, highest = records.labels["analyte"], np.zeros(len(records.labels["analyte"].distinct))
    np.fmax.at(highest, analyte.codes, records.results.value)
    highest[highest == 0] = np.inf
    return bool(((own > 0) & (own <= highest[analyte.codes[wanting]])).mean() >= 0.8)


def _standing_apart(groups: Codes, codes: Codes, logs: NDArray[np.float64]) -> _Apart | None:
    """The label whose results stand apart from the rest in most groups that have it."""
    cell, examples = combine((groups, codes), len(groups))
    owner, label = groups[examples], codes[examples]
    size, total, squares = (
        np.bincount(cell, weights, len(examples)) for weights in (np.ones(len(cell)), logs, logs**2)
    )
    rest, rest_total, rest_squares = (np.bincount(owner, own)[owner] - own for own in (size, total, squares))
    is_tested = (rest >= _LEAST_OTHERS) & (size <= rest)
    with np.errstate(all="ignore"):
        gap = total / size - rest_total / rest
        variance = (squares - total**2 / size + rest_squares - rest_total**2 / rest) / (size + rest - 2)
        is_apart = (
            is_tested & (np.abs(gap) >= np.log(_FAR)) & (gap**2 >= _LEAST_T**2 * variance * (1 / size + 1 / rest))
        )
    if not is_apart.any():
        return None
    n_apart, n_tested = np.bincount(label, is_apart), np.bincount(label, is_tested)
    best = int(np.argmax(np.where(2 * n_apart >= n_tested, n_apart, 0)))
    if not n_apart[best] or 2 * n_apart[best] < n_tested[best]:
        return None
    gaps = np.sort(gap[is_apart & (label == best)])
    return _Apart(len(gaps), float((codes == best).mean()), best, float(gaps[len(gaps) // 2]))
