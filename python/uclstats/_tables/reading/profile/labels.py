"""Names and cells that describe samples or stand for no sample: places, dates, statistics and criteria."""

import re

from .vocabulary import word_list
from .words import words_of

TRUE_WORDS = frozenset(["y", "yes", "t", "true", "1", "1.0", "1,0", "1.00", "x", "-1", "ja", "oui", "si", "wahr"])
FALSE_WORDS = frozenset(["n", "no", "f", "false", "0", "0.0", "0,0", "0.00", "nein", "nei", "nej", "non", "falsch"])
DETECT_WORDS = frozenset(["d", "det", "detect", "detected", "tr", "trace", "="])

# Which side of its limit a result is on, in a column that is named for censoring.
BELOW_WORDS = frozenset(["left", "below", "under", "less", "less than"])
WITHIN_WORDS = frozenset(["none", "above", "over"])

# For a column of yes and no under such a name: the answer that marks a result, and what it means.
VERDICTS = {
    **dict.fromkeys(("rejected", "reject", "invalid"), (True, "rejected")),
    **dict.fromkeys(("valid", "usable"), (False, "rejected")),
    "blank": (True, "blank"),
}
_SAYS_NONDETECT = re.compile(
    r"^(?:<|nd|bdl|u)$|^(?!.*blank).*?(?:no[nt][ -]?detect|(?:below|under|less than|<) ?(?:the )?(?:method )?"
    r"(?:detection|reporting|quanti|m?dl|lo[dqr]|rl)(?![^\W\d_]*\W+but))",
    re.IGNORECASE,
)

SCREENING_LEVEL_NAMES = (
    "level", "screening level", "screening value", "action level", "cleanup level", "criterion", "criteria",
    "standard", "threshold", "benchmark", "guideline", "limit", "RSL", "MCL", "PRG", "SL", "value", "concentration",
)  # fmt: skip

_STATISTIC = (
    r"(?:(?:arithmetic|geometric|geo) ?)?mean|average|avg|median|min(?:imum)?|max(?:imum)?|sum|(?:grand |sub)?totals?|"
    r"count|std?\.? ?dev\w*|standard (?:deviation|error)|variance|(?:95 ?% ?)?ucl ?(?:95)?|\d+(?:th)? percentile|"
    r"(?:mean|average|median|minimum|maximum) (?:concentration|detect\w*|value|result)s?|(?:number|no\.|%) of [\w -]+|"
    r"%? ?rsd|cv ?\(?%\)?|iqr|skew(?:ness)?|kurtosis|(?:mean|average) ?(?:±|\+/-) ?s[de]|"
    r"(?:detection )?frequency(?: ?\(%\))?|% ?detect\w*|mittelwert|gjennomsnitt|moyenne|promedio"
)
_LIMIT = (
    r"m?[dr]l|[pe]ql|lo[dqr]|(?:\S+ ){0,5}(?:detection|reporting|quanti\w+) (?:limit|level)s?|"
    r"limits? of (?:detection|reporting|quanti\w+)"
)
_CRITERION = (
    r"(?:\S+ ){0,9}(?:(?:screening|action|cleanup|investigation|trigger|target) (?:level|value|goal)|criteri(?:a|on)|"
    r"standard|guideline|objective|threshold|benchmark|mcl|rsl|prg|sco|pcl|rbsl|rbc|[es]sl|[gs]ctl)s?"
)
_REMARK = r"(?: ?\(.*\)| [-–] .*)?"
_SUMMARY = re.compile(
    rf"{_STATISTIC}|(?:\w+ )?method|cas(?: ?(?:no|number|rn|#))?|dilution(?: factor)?|"
    rf"(?:{_LIMIT}|{_CRITERION}){_REMARK}",
    re.IGNORECASE,
)
_SAMPLE_NAME = re.compile(r"[A-Za-z]{1,12}[-_ ]?\d{1,4}[A-Za-z]?(?:[-_ (].{0,12})?")
_LIMIT_LABEL = re.compile(rf"(?:{_LIMIT}){_REMARK}", re.IGNORECASE)
_CRITERION_WORDS = word_list("criteria")

_ALSO_OF_PLACES = word_list("criteria_or_places")
# Not PH in TPH or in "PH C10-C16", which are petroleum hydrocarbons.
_PROPERTY = re.compile(
    r"(?<![A-Za-z])(?:pH|ph(?![a-z])|PH(?![A-Za-z]|\W*C\d)|(?i:height|alt|masl|class|category)(?![A-Za-z]))"
)
_COORDINATES = word_list("coordinates")
_ERROR_WORDS = word_list("errors")

_STRONG_WORDS = word_list("labels")
_WEAK_WORDS = word_list("weak_labels")


def truth_of(text: str) -> bool | None:
    """What a cell says, if it is a yes or a no."""
    word = text.lower().removesuffix(".")
    return True if word in TRUE_WORDS else False if word in FALSE_WORDS else None


def says_nondetect(remark: str) -> bool:
    return bool(_SAYS_NONDETECT.match(remark[:200]))


def is_sample_name(name: str) -> bool:
    """Whether the name is like MW-1 or SB12 (0-2)."""
    return bool(_SAMPLE_NAME.fullmatch(name))


def is_summary_label(text: str) -> bool:
    """Whether a row or column with this label holds a statistic, a criterion or a note, not a sample."""
    return len(text) < 120 and bool(_SUMMARY.fullmatch(text.rstrip(":.")))


def is_faint_summary_label(text: str) -> bool:
    """Whether the label is that of a statistic if it stands among others. Alone, N, SE and Range may be places."""
    return text in ("n", "N", "SD", "SE", "SEM", "CV") or text.lower() == "range"


def is_limit_label(text: str) -> bool:
    """Whether a row with this label holds detection or reporting limits."""
    return len(text) < 120 and bool(_LIMIT_LABEL.fullmatch(text.rstrip(":.")))


def is_criterion_name(name: str) -> bool:
    """Whether the name has a word that those of screening levels have."""
    return not _CRITERION_WORDS.isdisjoint(words_of(name))


def is_sure_criterion_name(name: str) -> bool:
    """The same, without the words that places have too: Industrial lot, Ground level."""
    return not (_CRITERION_WORDS - _ALSO_OF_PLACES).isdisjoint(words_of(name))


def is_coordinate_name(name: str) -> bool:
    return not _COORDINATES.isdisjoint(words_of(name))


def is_property_name(name: str) -> bool:
    return bool(_PROPERTY.search(name))


def is_error_name(words: tuple[str, ...]) -> bool:
    """Whether these words, added to an analyte's name, make it that of its uncertainty."""
    return not _ERROR_WORDS.isdisjoint(words)


def is_label_name(name: str) -> bool:
    """Whether the name is that of something that describes the samples."""
    if name in ("NO", "M", "m", "In", "Eu", "Cm"):  # nitric oxide, and elements
        return False
    words = words_of(name)
    if not words:
        return name in ("#", "№")
    if _STRONG_WORDS.intersection(words) or _WEAK_WORDS.issuperset(words):
        return True
    return len(words) > 1 and (words[-1] in ("number", "num", "code") or name.rstrip(".").endswith(("#", "No", "_no")))
