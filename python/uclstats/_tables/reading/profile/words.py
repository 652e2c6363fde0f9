"""What the words in a column's name suggest. The cells then confirm it or overrule it."""

import re
import unicodedata
from functools import lru_cache

from ..conditions import length_unit
from .units import split_unit
from .vocabulary import IDEA_OF, word_list

_GLUE = frozenset(["is", "of", "or", "yn", "field", "factor", "level", "data", "test", "numeric", "total", "sys"])
_HEADS = frozenset(["analyte", "value", "unit", "qualifier", "limit", "fraction", "medium", "date", "depth", "method"])
_OTHER_THINGS = frozenset(["depth", "other", "other amount", "location", "time", "date", "tissue"])
_OF_SAMPLE = frozenset(["sample", "location", "date", "time", "depth", "other", "collected", "duplicate", "tissue"])
_MARKS = frozenset(["below", "detection", "nondetect", "limit", "rl", "ql", "dl", "qc", "duplicate", "reportable"])
_EMPTY_IDEAS = frozenset(["id", "type", "name", "qualifier", "value", "status", "analyte"])
_DEPTH_ENDS = word_list("depth_ends")
_OF_SAMPLE_DEPTH = _DEPTH_ENDS | word_list("of_sample_depth")
_WORD = re.compile(r"[A-Z]{2,}(?=is[A-Z_])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_]+")
# As in "Filtered (Y/N)" and "Unit (wet weight)".
_ASIDE = re.compile(r"(?<=\w) ?\((?:\w{1,4}(?: ?[,/] ?\w{1,4})+|(?:dry|wet) (?:weight|wt\.?)|Y:.*)\)$")
_LETTERS = str.maketrans({"ø": "o", "Ø": "O", "æ": "ae", "Æ": "Ae", "ß": "ss"})
_LIMIT_ROLES = {"reporting_limit": ("rl", "reporting"), "quantitation_limit": ("ql", "quantitation")}


@lru_cache(maxsize=1 << 12)
def words_of(name: str) -> tuple[str, ...]:
    """The words of a name such as ``Result_Value_Units``, ``determinand.label`` or ``SampleDate``, in lower case."""
    plain = unicodedata.normalize("NFKD", name[:300].translate(_LETTERS))
    plain = "".join(character for character in plain if not unicodedata.combining(character))
    return tuple(word.lower() for word in _WORD.findall(plain))


def _ending(word: str) -> list[str]:
    """The last part of a compound such as "analysefraktion", after a part that is not known."""
    for start in range(3, len(word) - 3):
        if IDEA_OF.get(word[start:]) in _HEADS and len(word) - start >= (4 if len(word) > 8 else 5):
            return [word[:start], word[start:]]
    return [word]


def _parts(word: str) -> list[str]:
    """The known words that make up one such as "labsampid"; none unless they make up all of it."""
    if word in IDEA_OF or word in _GLUE:
        return [word]
    for end in range(min(len(word), 24) - 2, 1, -1):
        is_long = end > 2 or word[:2] in ("is", "qc", "nd")
        if is_long and (word[:end] in IDEA_OF or word[:end] in _GLUE) and (rest := _parts(word[end:])):
            return [word[:end], *rest]
    return []


@lru_cache(maxsize=1 << 12)
def ideas_of(name: str) -> tuple[str, ...]:
    """The idea of each word, in order; "?" for a word that is not known."""
    ideas = ["below"] if "<" in name else []
    for word in words_of(_ASIDE.sub("", split_unit(name)[0])):
        if word == "level" and ideas[-1:] in (["detection"], ["reporting"], ["quantitation"]):
            ideas.append("limit")
        elif not word.isdigit():
            parts = (_parts(word) or _ending(word)) if len(word) < 32 else [word]
            ideas += [IDEA_OF.get(part, "?") for part in parts if part not in _GLUE]
    return tuple(ideas)


def says_nothing(name: str) -> bool:
    """Whether the name gives no hint of what its column is for."""
    return set(ideas_of(name)) - {"?"} <= _EMPTY_IDEAS


def is_of_something_else(name: str) -> bool:
    """Whether the name speaks of a depth, a weight, a place or the like, so that its units and flags are theirs."""
    return not _OTHER_THINGS.isdisjoint(ideas_of(name))


def describes_sample(name: str) -> bool:
    """Whether all that the name speaks of is which sample this is, or where or when it was taken. Well 2 is data."""
    ideas = set(ideas_of(name))
    is_bare = len(name) > 3 and not any(map(str.isdigit, name)) and ideas <= _OF_SAMPLE | {"id", "name", "lab", "type"}
    return is_bare and not ideas.isdisjoint(_OF_SAMPLE)


def is_sample_depth(name: str) -> bool:
    """Whether the name is that of the sample's own depth, such as "Top Depth" or "Bottom (ft)", and of nothing else."""
    words = [part for word in words_of(name) if not word.isdigit() for part in _parts(word) or [word]]
    has_depth = any(IDEA_OF.get(word) == "depth" for word in words)
    is_end = any(map(length_unit, words)) and not _DEPTH_ENDS.isdisjoint(words[:1])
    others = (word for word in words if IDEA_OF.get(word) not in ("depth", "unit") and not length_unit(word))
    return (has_depth or is_end) and _OF_SAMPLE_DEPTH.issuperset(others)


def may_mark_results(name: str) -> bool:
    """Whether a column of yes and no under this name may mark nondetects, duplicates or quality control."""
    return says_nothing(name) or not _MARKS.isdisjoint(ideas_of(name))


Suggestion = tuple[str, ...] | None  # None if the rule does not apply; empty if it applies, and finds no role


class _Name:
    """The ideas in a column's name, and the rules that make roles of them."""

    def __init__(self, name: str) -> None:
        self.name, self.ideas = name, set(ideas_of(name))
        self.limit = _limit_role(self.ideas)
        self.is_of_other = self.has("other amount", "depth", "other", "time", "date")

    def has(self, *wanted: str) -> bool:
        return not self.ideas.isdisjoint(wanted)

    def comment(self) -> Suggestion:
        return () if self.has("comment") else None

    def unit(self) -> Suggestion:
        if self.has("unit") and not self.is_of_other:
            return ("limit_unit",) if self.limit else ("unit",)
        return None

    def censoring(self) -> Suggestion:
        if not (self.has("nondetect") or (self.has("below") and (self.limit or self.has("detection")))):
            return None
        if "false" in words_of(self.name):  # NDisFALSE
            return ("detect",)
        return (
            "nondetect",
            "qualifier",
            *([self.limit or "limit"] if self.limit or self.has("value", "limit") else []),
        )

    def limits(self) -> Suggestion:
        if not self.limit or self.is_of_other:
            return None
        return (
            ("limit_type",)
            if self.has("type")
            else ("qualifier",)
            if self.has("qualifier")
            else (self.limit, "limit_type")
        )

    def detection(self) -> Suggestion:
        return (
            ("detect", "qualifier")
            if self.has("detection") and not self.is_of_other and not self.has("method")
            else None
        )

    def duplicate(self) -> Suggestion:
        if self.has("parent"):
            return ("parent",) if self.has("sample", "id") and not self.has("location") else ()
        if self.has("duplicate") and not self.has("other amount", "value"):
            return ("lab_duplicate" if self.has("lab") else "field_duplicate"), "sample_type"
        return None

    def date(self) -> Suggestion:
        if not self.has("date", "time"):
            return None
        is_later = self.has("later", "lab", "other", "method", "reporting")
        return () if is_later else ("date",) if self.has("date") else ("time",)

    def depth(self) -> Suggestion:
        if not self.has("depth") and not is_sample_depth(self.name):
            return None
        is_other = self.has("location", "qualifier", "type", "method")
        return () if is_other else ("depth_unit",) if self.has("unit") else ("depth",)

    def namesake(self) -> Suggestion:
        roles = ["reportable", "cas", "dilution", "speciation", "basis", "fraction"]
        roles += [] if self.has("other amount") else ["medium"]
        return next(((role,) for role in roles if self.has(role)), None)

    def qualifier(self) -> Suggestion:
        if self.has("qualifier") and not self.is_of_other and not self.has("location", "method"):
            return ("final_qualifier" if self.has("final") else "qualifier",)
        return None

    def kind(self) -> Suggestion:
        if self.has("qc") or (self.has("sample") and self.has("type") and not self.has("method")):
            return ("sample_type",)
        if self.has("type"):
            return ("result_type",) if self.has("value", "analyte") else ()
        if self.has("status"):
            return () if self.has("location", "other") else ("status",)
        return ("method",) if self.has("method") else None

    def result(self) -> Suggestion:
        is_value = self.has("value") and not self.has("id", "location") and ideas_of(self.name)[-1] != "analyte"
        roles = ("value",) * is_value + ("analyte",) * self.has("analyte")
        return roles if roles and not self.is_of_other else None

    def identity(self) -> Suggestion:
        if not self.ideas <= {"sample", "location", "collected", "id", "name", "lab", "other", "?"}:
            return None
        if self.has("location"):
            return () if self.has("other") else ("location",)
        if (self.has("sample") and (self.has("id", "name") or len(self.ideas) == 1)) or self.ideas == {"lab", "id"}:
            return ("lab_sample",) if self.has("lab") else ("sample",)
        return None


# The first that applies decides.
_RULES = (
    _Name.comment,
    _Name.unit,
    _Name.censoring,
    _Name.limits,
    _Name.detection,
    _Name.duplicate,
    _Name.date,
    _Name.depth,
    _Name.namesake,
    _Name.qualifier,
    _Name.kind,
    _Name.result,
    _Name.identity,
)


@lru_cache(maxsize=1 << 12)
def suggested_roles(name: str) -> tuple[str, ...]:
    """The roles that a name's words suggest, the likeliest first."""
    parsed = _Name(name)
    return next((roles for rule in _RULES if (roles := rule(parsed)) is not None), ())


def _limit_role(ideas: set[str]) -> str:
    for role, (abbreviation, adjective) in _LIMIT_ROLES.items():
        if abbreviation in ideas or {adjective, "limit"} <= ideas:
            return role
    if {"detection", "quantitation"} <= ideas:
        return "limit"
    return "detection_limit" if "dl" in ideas or {"detection", "limit"} <= ideas else ""
