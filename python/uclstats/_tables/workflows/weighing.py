"""From the reader's doubts to questions: each is weighed by reading again under the other answer."""

import dataclasses
import re
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ..._base.frozen import FrozenDict, frozen
from ..._base.wording import Kind, Note, counted
from ..reading.decisions import Ask, Decision, Doubt, options_for
from ..reading.options import ReadOptions, flag
from ..reading.read import Sample
from ..reading.table import label_key
from ..results.group_keys import group_title
from ..results.question import Question
from .changes import Change, Figures, changes_between, differing, with_keys_of
from .sources import Sides

LEAST_EFFECT = 1.05
# Counts, never times, so that one file always gives the same questions.
MOST_WEIGHINGS, FEWEST_WEIGHINGS, MOST_RECORDS_WEIGHED = 20, 3, 500_000
_LARGE = 20_000  # records
_MOST_NAMED = 6
_MOST_OPTIONS_SHOWN = 24
_MAY_BE_IDLE = (
    "flag",
    "role",
    "keep",
    "leave_out",
    "unit",
    "drop",
    "missing_limit",
    "depth",
    "limit_source",
    "replicates",
    "copies",
    "reruns",
)
_PLAIN_WORD = re.compile(r"[\w.+/:-]+")

Options = dict[str, Any]


class Cause(NamedTuple):
    """All the doubts that have the same words, and the options for the answer yes."""

    doubt: Doubt
    question: str
    alternative: Options
    decisions: list[Decision]
    cells: int
    analytes: frozenset[str]  # the keys of all that it bears on; empty if that is not known


class Weighed(NamedTuple):
    questions: tuple[Question, ...]
    notes: tuple[str, ...]

    def marked(self, samples: Sequence[Sample]) -> list[Sample]:
        """Each group points to the questions that touch it, without repeating them."""
        marks: dict[str, list[Note]] = {}
        for number, question in enumerate(self.questions, 1):
            for title in question.groups:
                note = Note(
                    f"Question {number} about the reading bears on this group.", f"question {number}", Kind.QUESTION
                )
                marks.setdefault(title, []).append(note)
        found = [marks.get(group_title(sample)) for sample in samples] if marks else [None] * len(samples)
        return [
            dataclasses.replace(sample, warnings=(*own, *sample.warnings)) if own else sample
            for sample, own in zip(samples, found, strict=True)
        ]


@dataclasses.dataclass
class Scales:
    """`read` reads the same inputs under any options. `noun` names the limit that `figures_of` gives."""

    sides: Sides
    given: ReadOptions
    read: Callable[[ReadOptions, frozenset[str]], Sides]
    figures_of: Figures
    noun: str
    _n_weighings: int = 0
    _n_records: int = 0

    def weigh(self) -> Weighed:
        causes = sorted(_causes(self.sides.log), key=lambda cause: (-cause.doubt, -cause.cells))
        weighed = [(cause, self._changes(cause)) for cause in causes if not self._is_spent()]
        asked = [(cause, changes) for cause, changes in weighed if _matter(changes)]
        if len(quiet := [cause for cause, changes in weighed if changes and not _matter(changes)]) > 1:
            asked += [(lot, changes) for lot in [_together(quiet)] if _matter(changes := self._changes(lot))]
        asked.sort(key=lambda item: (-item[0].doubt, -item[1][0].effect, -item[0].cells))
        # Two doubts whose answers come to the same are one question.
        distinct: dict[object, Question] = {}
        for cause, changes in asked:
            outcome = tuple(
                (item.title, item.sample.values.tobytes())
                for change in changes
                for item in change.before + change.after
            )
            distinct.setdefault(outcome, self._question(cause, changes))
        notes = list(self._idle_options())
        if len(weighed) < len(causes):
            notes.append(
                f"Only {len(weighed)} of the {len(causes):,} doubts about the reading were weighed; `uclstats inspect` "
                "lists every assumption."
            )
        return Weighed(tuple(distinct.values()), tuple(notes))

    def _is_spent(self) -> bool:
        return self._n_weighings >= (FEWEST_WEIGHINGS if self._n_records >= MOST_RECORDS_WEIGHED else MOST_WEIGHINGS)

    def _samples(self, options: Options, analytes: frozenset[str] = frozenset()) -> list[Sample] | None:
        """None if the table cannot be read so, for then that is no answer."""
        try:
            sides = self.read(dataclasses.replace(self.given, **options, strict=False), analytes)
        except ValueError:
            return None
        self._n_records += sides.site.table.records
        return sides.samples

    def _changes(self, cause: Cause) -> list[Change]:
        """A large table is read again only for the analytes in doubt, if their rows alone give the very same groups."""
        self._n_weighings += 1
        options = _added(self.given.given(), cause.alternative)
        if part := self._part(cause.analytes):
            changes = self._between(part, with_keys_of(part, self._samples(options, cause.analytes) or ()))
            if not _matter(changes) or differing(part, self._samples({}, cause.analytes) or ()) == ([], []):
                return changes
        return self._between(self.sides.samples, self._samples(options) or [])

    def _between(self, before: Sequence[Sample], after: Sequence[Sample]) -> list[Change]:
        return changes_between(before, after, self.figures_of) if after else []

    def _part(self, analytes: frozenset[str]) -> list[Sample]:
        if not analytes or self.sides.background or self.sides.site.totals or self.sides.site.table.records < _LARGE:
            return []
        return [sample for sample in self.sides.samples if label_key(sample.group["analyte"]) in analytes]

    def _question(self, cause: Cause, changes: list[Change]) -> Question:
        touched = [change for change in changes if change.effect >= LEAST_EFFECT]
        titles = tuple(dict.fromkeys(item.title for change in touched for item in change.before or change.after))
        more = f" It bears on {counted(len(titles), 'group')}." * (len(titles) > 1)
        text = f"{cause.question} {touched[0].sentence(self.noun)}{more} For yes: {_as_flags(cause.alternative)}"
        quoted = touched[0].quoted()
        before, after = (
            FrozenDict({item.title: item.figure.value for item in side}) for side in (quoted.before, quoted.after)
        )
        answers = tuple((item.file, item.sheet, item.key) for item in cause.decisions)
        alternative = frozen(_added(self.given.given(), cause.alternative))
        return Question(text, touched[0].effect, titles, alternative, before, after, answers)

    def _idle_options(self) -> Iterator[str]:
        given = {name: value for name, value in self.given.given().items() if name in _MAY_BE_IDLE}
        trials = [
            ({name: [item]}, {name: [other for other in value if other != item]})
            if isinstance(value, tuple)
            else ({name: item}, {name: None})
            for name, value in given.items()
            for item in (value if isinstance(value, tuple) else [value])
        ]
        for option, without in trials[: MOST_WEIGHINGS if self.sides.site.table.records < _LARGE else FEWEST_WEIGHINGS]:
            if (samples := self._samples(without)) is not None and differing(self.sides.samples, samples) == ([], []):
                yield f"{_as_flags(option)} changes no group's results."


def _matter(changes: list[Change]) -> bool:
    return bool(changes) and changes[0].effect >= LEAST_EFFECT


def _causes(log: Iterable[Decision]) -> Iterator[Cause]:
    alike: dict[str, list[tuple[Decision, Ask]]] = {}
    for decision in log:
        for ask in decision.asks:
            options = options_for(decision.key, ask.other)
            # Options that replace one another, such as two columns for the results, are separate questions.
            rival = repr([value for value in options.values() if not isinstance(value, list)])
            alike.setdefault(ask.question + rival, []).append((decision, ask))
    for items in alike.values():
        alternative: Options = {}
        for decision, ask in items:
            alternative |= _added(alternative, options_for(decision.key, ask.other))
        about = list(dict.fromkeys(ask.about for _, ask in items))
        names = ", ".join(about[:_MOST_NAMED]) + f" and {len(about) - _MOST_NAMED:,} more" * (len(about) > _MOST_NAMED)
        question, cells = items[0][1].question.replace("{}", names, 1), sum(ask.cells for _, ask in items)
        analytes = _union([frozenset(map(label_key, ask.analytes)) for _, ask in items])
        yield Cause(items[0][1].doubt, question, alternative, [decision for decision, _ in items], cells, analytes)


def _union(analytes: list[frozenset[str]]) -> frozenset[str]:
    return frozenset().union(*analytes) if all(analytes) else frozenset()


def _added(options: Mapping[str, Any], more: Mapping[str, Any]) -> Options:
    """`more`, with each list after what `options` have under its name."""
    return {
        name: list(dict.fromkeys([*(options.get(name, ()) if name != "sheet" else ()), *value]))
        if isinstance(value, list)
        else value
        for name, value in more.items()
    }


def _together(causes: list[Cause]) -> Cause:
    alternative: Options = {}
    for cause in causes:
        alternative |= _added(alternative, cause.alternative)
    asked = " ".join(cause.question.partition("? ")[0] + "?" for cause in causes[:_MOST_NAMED])
    question = f"Is the answer to all of {len(causes)} small doubts yes? None matters alone. {asked}"
    return Cause(
        Doubt.FAINT,
        question,
        alternative,
        [item for cause in causes for item in cause.decisions],
        0,
        _union([cause.analytes for cause in causes]),
    )


def _as_flags(options: Mapping[str, Any]) -> str:
    words = [
        f"{flag(name)} {_quoted(str(item))}"
        for name, value in options.items()
        for item in (value if isinstance(value, list) else [value])
    ]
    if len(words) > _MOST_OPTIONS_SHOWN:  # a part of them would give another number than the one quoted
        return f"change the answers that `uclstats inspect -o` marks for this question; there are {len(words):,}"
    return " ".join(words)


def _quoted(text: str) -> str:
    """For a shell. Double quotes work on Windows too, but a Unix shell acts on some characters within them."""
    if _PLAIN_WORD.fullmatch(text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\]|!(?!=)', text) else f'"{text}"'
