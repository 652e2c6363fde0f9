"""Small pieces of text that messages and views share."""

import enum
import math

STATUS_LABELS = {
    "ok": "recommended",
    "too_few_values": "too few values",
    "no_detects": "no detects",
    "too_few_detects": "too few detects",
    "no_variation": "no variation",
    "no_recommendation": "no recommendation",
}
TEST_LABELS = {
    "shapiro_wilk": "Shapiro-Wilk",
    "lilliefors": "Lilliefors",
    "anderson_darling": "Anderson-Darling",
    "kolmogorov_smirnov": "Kolmogorov-Smirnov",
}
SMALLEST_TABLED_P = 0.001


class Kind(enum.Enum):
    """What code may ask of a note. Its words are for people alone."""

    OTHER = enum.auto()
    MILD = enum.auto()  # so common in small data sets that functions which return a bare number leave it out
    NO_RECOMMENDATION = enum.auto()
    UNMET_CONDITION = enum.auto()
    QUESTION = enum.auto()  # it points to a question about the reading
    OVERRIDE = enum.auto()  # it repeats what the user overruled, and why
    UNBOUNDED = enum.auto()  # some results could be of any size


class Note(str):
    """A warning or a remark.

    `brief` has a few words for a one-line table: none if it does not bear on the recommended limit. `cause` is the
    reason alone, for use in another sentence, or to tell notes of one brief apart.
    """

    brief: str
    kind: Kind
    cause: str

    def __new__(cls, text: str, brief: str = "", kind: Kind = Kind.OTHER, cause: str = "") -> "Note":
        note = super().__new__(cls, text)
        note.brief, note.kind, note.cause = brief, kind, cause
        return note

    @classmethod
    def of(cls, text: str) -> "Note":
        """Results declare their warnings as plain text."""
        return text if isinstance(text, Note) else cls(text, "see warnings")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_words(count: float) -> str:
    words = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
    return words[int(count)] if count < len(words) else f"{count:,.0f}"


def number(value: float | None, digits: int = 4) -> str:
    """At least `digits` significant digits, without an exponent where people would not write one."""
    if value is None or not math.isfinite(value):
        return "-"
    if 10 ** (digits - 1) <= abs(value) < 1e9:
        return f"{value:.0f}"
    return f"{value:.{digits}g}"


def amount(value: float | None, unit: str, digits: int = 4) -> str:
    return "none" if value is None else f"{number(value, digits)} {unit}".strip()


def number_range(low: float | None, high: float | None) -> str:
    return " to ".join(dict.fromkeys([number(low), number(high)]))


def percent(level: float) -> str:
    return f"{100 * level:.10g}%"


def p_value(p: float) -> str:
    return f"< {SMALLEST_TABLED_P}" if p < SMALLEST_TABLED_P else f"{p:.3f}"


def p_clause(p: float) -> str:
    return f"p {p_value(p)}" if p < SMALLEST_TABLED_P else f"p = {p_value(p)}"


def printable(text: str) -> str:
    """Users' text with control characters spelled out, so that it cannot steer a terminal or break a line."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\xa0" else c.encode("unicode_escape").decode() for c in text)
