"""Whether a column's cells bear out the role that its name suggests."""

from collections.abc import Callable

from ..formats import Sense
from ..profile.cas import looks_like_cas
from ..profile.codes import NO_SAMPLE, Codebook, bits
from ..profile.contents import Profile, is_basis, is_fraction, is_medium, profile_of
from ..profile.labels import BELOW_WORDS, DETECT_WORDS, WITHIN_WORDS, truth_of
from ..profile.numbers import has_number
from ..profile.units import is_unit_like
from ..profile.words import ideas_of
from ..role_names import LIMIT_ROLES
from ..table import Column

_DESCRIPTIONS = ("sample", "lab_sample", "location", "place", "date", "time", "depth", "method", "parent")
_LABELS = ("medium", "submedium", "fraction", "basis", "speciation", "status", "condition", "result_type")
_SWITCHES = ("field_duplicate", "lab_duplicate", "reportable")
_MOST_NUMBERED_CODES = 12
_LEAST_ANALYTES = 10


def _holds_limits(profile: Profile) -> bool:
    """ND or Detection may hold the limit."""
    return any(has_number(text) and text.strip("01.,-") for text in profile.cells)


def _holds_no_qualifiers(profile: Profile) -> bool:
    """Q may be a flow, and Flag a yes or a no."""
    is_switch = profile.holds_yes_and_no and (len(profile.cells) > 1 or profile.holds_numbers)
    is_amount = (profile.holds_numbers and profile.n_distinct > _MOST_NUMBERED_CODES) or profile.holds_censored
    return is_switch or (is_amount and profile.mostly(has_number, 0.1))


def _lists_analytes(profile: Profile) -> bool:
    return profile.n_distinct >= _LEAST_ANALYTES and profile.holds_substances


def _holds_no_limits(profile: Profile) -> bool:
    return not profile.mostly(has_number, 0.2) or (profile.holds_yes_and_no and "0" in profile.cells)


_CONTRADICTIONS: list[tuple[tuple[str, ...], Callable[[Profile], bool]]] = [
    (("detect", "nondetect"), _holds_limits),
    (("qualifier", "final_qualifier"), _holds_no_qualifiers),
    (("sample_type", "unit", *_LABELS), _lists_analytes),
    (("sample_type",), lambda profile: profile.holds_yes_and_no and any(map(truth_of, profile.cells))),
    # The label of a crosstab's row of samples may stand above any column.
    (_DESCRIPTIONS, lambda profile: profile.holds_units),
    (tuple(role for role in _DESCRIPTIONS if role != "method"), lambda profile: profile.holds_substances),
    (tuple(LIMIT_ROLES), _holds_no_limits),
    (("analyte", "unit"), lambda profile: profile.holds_numbers),
    (_LABELS, lambda profile: profile.holds_numbers and not profile.holds_yes_and_no),
    (_SWITCHES, lambda profile: not profile.holds_yes_and_no),
]


def contradicts(column: Column, role: str) -> bool:
    """Whether the cells are not those of the role that the whole name stands for."""
    profile = profile_of(column)
    return bool(profile.cells) and any(test(profile) for roles, test in _CONTRADICTIONS if role in roles)


def confirms(codebook: Codebook, column: Column, role: str) -> bool:
    """Whether the cells show a role that only some words of the name suggest."""
    if not profile_of(column).cells or contradicts(column, role):
        return False
    check = _Check(codebook, column, role.removeprefix("final_"))
    return bool(_CONFIRMATIONS.get(check.role, lambda _: True)(check))


class _Check:
    def __init__(self, codebook: Codebook, column: Column, role: str) -> None:
        self.codebook, self.role, self.profile = codebook, role, profile_of(column)
        self.ideas = ideas_of(column.name)
        self.is_plain = "?" not in self.ideas  # every word of the name is known

    def _sense(self, text: str) -> Sense | None:
        return self.codebook.sense(self.role, text)

    def _is_labelled(self, test: Callable[[str], bool]) -> bool:
        label = self.codebook.format.label
        return self.profile.mostly(lambda text: test(text) or label(self.role, text) is not None, 0.3)

    def _is_flag(self, text: str) -> bool:
        flags = self.codebook.flags(text)
        is_word = len(text) > 3 and text.isalpha() and not self._sense(text)
        return bool(flags.senses) and not flags.unknown and not is_word

    def value(self) -> bool:
        return self.profile.holds_results and not self.profile.holds_yes_and_no and not self.profile.holds_dates

    def analyte(self) -> bool:
        profile, is_named = self.profile, self.is_plain or self.ideas[:2] == ("analyte", "name")
        return profile.holds_substances or (is_named and not profile.holds_yes_and_no and not profile.holds_prose)

    def unit(self) -> bool:
        return self.profile.mostly(is_unit_like, 0.3)

    def qualifier(self) -> bool:
        is_flags = self.profile.mostly(self._is_flag, 0.3) or self.profile.holds_sparse_codes
        return self.profile.is_coded and not self.profile.holds_yes_and_no and self.is_plain and is_flags

    def detection(self) -> bool:
        is_clear = self.profile.holds_yes_and_no and (self.is_plain or "nondetect" in self.ideas)
        words = set(map(str.lower, self.profile.cells))
        is_sided = words <= BELOW_WORDS | WITHIN_WORDS | {"right"} and not words.isdisjoint(BELOW_WORDS)
        return is_clear or is_sided or words <= DETECT_WORDS | {"nd"}

    def kind(self) -> bool:
        others = sum(count for text, count in self.profile.cells.items() if bits(self._sense(text)) & NO_SAMPLE)
        return self.profile.is_coded and others > 0 and (self.is_plain or others < 0.9 * len(self.profile.column.codes))

    def status(self) -> bool:
        return self.profile.is_coded and self.is_plain and self.profile.mostly(self._sense, 0.3)

    def limit_type(self) -> bool:
        return self.profile.is_coded and self.profile.mostly(self._sense, 0.5)

    def fraction(self) -> bool:
        return self._is_labelled(is_fraction) or (self.is_plain and self.profile.n_distinct <= 6)

    def medium(self) -> bool:
        is_coded = self.profile.is_coded and not self.profile.holds_yes_and_no
        return self._is_labelled(is_medium) or (self.is_plain and is_coded)

    def basis(self) -> bool:
        return self._is_labelled(is_basis) or (self.is_plain and 1 < self.profile.n_distinct <= 4)

    def name(self) -> bool:
        return not self.profile.holds_yes_and_no and not self.profile.holds_censored

    def duplicate(self) -> bool:
        """A column that would leave out every row is no mark."""
        return self.is_plain and not (self.profile.filled.all() and self.profile.mostly(truth_of, 0.9))


_CONFIRMATIONS: dict[str, Callable[[_Check], object]] = {
    "value": _Check.value,
    "analyte": _Check.analyte,
    **dict.fromkeys(("unit", "limit_unit"), _Check.unit),
    "qualifier": _Check.qualifier,
    **dict.fromkeys(("detect", "nondetect"), _Check.detection),
    **dict.fromkeys(("sample_type", "result_type"), _Check.kind),
    "status": _Check.status,
    "limit_type": _Check.limit_type,
    "fraction": _Check.fraction,
    "medium": _Check.medium,
    "basis": _Check.basis,
    **dict.fromkeys(("sample", "lab_sample", "location", "place"), _Check.name),
    **dict.fromkeys(("field_duplicate", "lab_duplicate"), _Check.duplicate),
    "reportable": lambda check: check.is_plain,
    "cas": lambda check: check.profile.mostly(looks_like_cas, 0.2),
    "date": lambda check: check.profile.holds_dates or check.profile.holds_numbers,
    "dilution": lambda check: check.profile.holds_numbers,
}
