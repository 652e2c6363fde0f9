"""What the cells of a column hold, judged from its distinct cells."""

import re
from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from ...._input.cells import is_missing
from ..table import Column, text_of
from .cas import looks_like_cas
from .labels import truth_of
from .numbers import amount_of, has_number, is_censored, is_result, plain_numbers
from .substances import is_substance
from .units import is_known_unit, is_unit_like

_EXAMINED = 60
MOST_CODES = 300  # a column with more distinct cells than this holds no codes

_MONTH = r"(?:jan|feb|mar|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_DATE = re.compile(
    rf"(?:\d{{4}}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d\d){{1,2}}|\d\d?[-/ ]?{_MONTH}[-/ ,]*\d{{2,4}}|"
    rf"{_MONTH} \d\d?,? \d{{4}}|(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d)(?:[ T:].*)?",
    re.IGNORECASE,
)
_FRACTION = re.compile(
    r"(?:totals?|tot|diss?|dissolved|(?:un|non-?|not |field |lab )?filt(?:ered|erable)?|(?:acid )?soluble|suspended|"
    r"particulate|recoverable|extractable|whole water|gesamt|gel[oö]st|totalt|totaal|(?:opp?)?l[oø]st|opgelost|"
    r"u?filtrer[ae]t|dissous|disuelto)"
    r"(?:[ ,(_-]+(?:recoverable|metals?|fraction|field|lab|rec|water|and/or lab|sample)\)?)*\.?(?: - .*)?",
    re.IGNORECASE,
)
_MEDIUM = re.compile(
    r"(?:(?:sub)?surface|ground|waste|storm|drinking|pore|sea|fresh|marine|ambient|indoor|outdoor|bed|top|sub|fish|"
    r"plant|animal|river|lake|stream|potable|sample|raw|salt)?[ _-]?"
    r"(?:water|soil|sediment|air|tissue|biota|sludge|solids?|aqueous|liquid|leachate|effluent|influent|vapou?r|gas|"
    r"particle|aerosol|humus|peat|soil gas|soil vapou?r|dust|wipe|oil|"
    r"wasser|boden|vann|jord|eau|sol|agua|suelo|grond|grondwater)s?|gw|sw|so|se|sed|wg|ws",
    re.IGNORECASE,
)
# Under "Type" these are media too; elsewhere they may be the names of places.
_SOURCE = re.compile(
    r"(?:stream|river|creek|lake|pond|reservoir|estuary|ocean|sea|spring|well|tap|precip(?:itation)?|rain(?:fall)?|snow|"
    r"runoff|sewage|biosolid|compost|rock|tailing|ash|moss|lichen|algae|biofilm|plant|vegetation|grass|fish|"
    r"invertebrate|mussel)s?(?: ?water)?",
    re.IGNORECASE,
)
_TISSUE = re.compile(
    r"(?:[^\W\d_]+[ ,_-]+){0,2}(?:blod|ovar(?:y|ie)|gonad|testes|offal|skin|adipose|heart|spleen|hepatopancreas|"
    r"liver|muscle|fill?et|kidney|gill|blubber|fat|brain|bone|egg|feather|hair|fur|blood|plasma|serum|urine|milk|"
    r"whole[ _-]?(?:body|fish|organism|blood)?|carcass|lea(?:f|ves)|root|shoot|stem|grain|lever|muskel)s?"
    r"(?:[ ,(_-]+(?:tissue|sample|composite|homogenate|plug|(?:no|with|without) skin|skin[ -]o(?:n|ff))\)?)?",
    re.IGNORECASE,
)
_BASIS = re.compile(r"(?:dry|wet|fresh|lipid)(?:[ _-]?(?:weight|wt|basis))?\.?|[dwl]w|as received", re.IGNORECASE)
_SPECIATION = re.compile(r"as [A-Z][A-Za-z\d]{0,6}")
_LEACHATE = re.compile(r"(?<![a-z])(?:tclp|splp|stlc|aslp|(?:sw)?131[12])(?![a-z\d])", re.IGNORECASE)


def is_date(text: str) -> bool:
    return len(text) < 40 and bool(_DATE.fullmatch(text))


def is_fraction(text: str) -> bool:
    return len(text) < 50 and bool(_FRACTION.fullmatch(text))


def is_medium(text: str) -> bool:
    return len(text) < 50 and bool(_MEDIUM.fullmatch(text))


def is_source(text: str) -> bool:
    return is_medium(text) or is_tissue(text) or bool(_SOURCE.fullmatch(text))


def is_tissue(text: str) -> bool:
    return len(text) < 50 and bool(_TISSUE.fullmatch(text))


def is_basis(text: str) -> bool:
    return bool(_BASIS.fullmatch(text))


def is_speciation(text: str) -> bool:
    return bool(_SPECIATION.fullmatch(text))


def is_leachate(text: str) -> bool:
    return len(text) < 50 and bool(_LEACHATE.search(text))


@lru_cache(maxsize=1 << 12)
def _is_blank(text: str) -> bool:
    return not text or (len(text) < 20 and is_missing(text))


def profile_of(column: Column) -> "Profile":
    """Kept with the column, as a table is read several times when its questions are weighed."""
    if "profile" not in vars(column):
        vars(column)["profile"] = Profile(column)
    profile: Profile = vars(column)["profile"]
    return profile


class Profile:
    """One column's contents. Each question is answered when first asked, from its commonest cells and a spread."""

    def __init__(self, column: Column) -> None:
        self.column = column

    @cached_property
    def cells(self) -> dict[str, int]:
        """Cells that are not blank, with their counts: all of them if they are few enough to be codes."""
        column = self.column
        order = np.argsort(-column.counts, kind="stable")[: np.count_nonzero(column.counts)]
        if len(order) > MOST_CODES:
            order = np.concatenate([order[: _EXAMINED // 2], order[_EXAMINED // 2 :: len(order) * 2 // _EXAMINED]])
        found: dict[str, int] = {}
        for code, count in zip(order.tolist(), column.counts[order].tolist(), strict=True):
            if not _is_blank(text := text_of(column.distinct[code])):
                found[text] = found.get(text, 0) + count
        return found

    @property
    def is_coded(self) -> bool:
        """Whether `cells` holds every cell, and at least one."""
        return len(self.column.distinct) <= MOST_CODES and bool(self.cells)

    @property
    def n_distinct(self) -> int:
        return len(self.cells) if len(self.column.distinct) <= MOST_CODES else len(self.column.distinct)

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        return self.column.map(lambda text: not _is_blank(text))

    @property
    def n_filled(self) -> int:
        empty = (
            count for cell, count in zip(self.column.distinct, self.column.counts.tolist(), strict=True) if cell == ""
        )
        return sum(self.cells.values()) if self.is_coded else len(self.column.codes) - sum(empty)

    @cached_property
    def amounts(self) -> NDArray[np.float64]:
        """Each row's number or limit, or NaN."""
        amounts = plain_numbers(self.column.distinct)
        for code in np.flatnonzero(np.isnan(amounts)).tolist():
            amounts[code] = amount_of(self.column.texts[code])
        return amounts[self.column.codes]

    def mostly(self, test: Callable[[str], object], share: float = 0.8) -> bool:
        """Whether at least this share of the rows that are not blank pass a test."""
        return self._passes(test, share, self.cells)

    def mostly_distinct(self, test: Callable[[str], object], share: float = 0.8) -> bool:
        """The same for the distinct cells, however often each occurs."""
        return self._passes(test, share, dict.fromkeys(list(self.cells)[:_EXAMINED], 1))

    @staticmethod
    def _passes(test: Callable[[str], object], share: float, weights: dict[str, int]) -> bool:
        total = sum(weights.values())
        passed, possible = 0, total
        for text, weight in weights.items():
            if test(text):
                passed += weight
            else:
                possible -= weight
            if passed >= share * total or possible < share * total:
                break
        return passed > 0 and passed >= share * total

    @cached_property
    def holds_results(self) -> bool:
        return self.mostly(is_result, 0.5)

    @cached_property
    def holds_numbers(self) -> bool:
        """Results, and not just words such as ND."""
        return self.holds_results and any(has_number(text) and any(map(str.isdigit, text)) for text in self.cells)

    @cached_property
    def holds_censored(self) -> bool:
        """Whether some cells are such as ``<0.5``, or ND among numbers."""
        words = (cell for cell in self.column.distinct if isinstance(cell, str) and cell.strip("0123456789.,"))
        return self.holds_numbers and any(map(is_censored, words))

    @cached_property
    def holds_yes_and_no(self) -> bool:
        return self.n_distinct <= 6 and self.mostly(lambda text: truth_of(text) is not None, 1)

    @cached_property
    def holds_sparse_codes(self) -> bool:
        """A letter or two here and there, as qualifiers are, whether or not their meaning is known."""
        is_short = self.is_coded and self.mostly(lambda text: len(text) <= 2 and text.isalpha() and text != "ND", 1)
        return is_short and not self.filled.all()

    @cached_property
    def holds_units(self) -> bool:
        if not self.is_coded or not self.mostly(is_unit_like, 0.6):
            return False
        return any(is_known_unit(text) and len(text) != 2 for text in self.cells)

    @cached_property
    def holds_substances(self) -> bool:
        return not self.holds_numbers and (self.mostly_distinct(is_substance, 0.4) or self.mostly(is_substance, 0.5))

    @cached_property
    def holds_dates(self) -> bool:
        return self.mostly(is_date) and not self.mostly(looks_like_cas)

    @cached_property
    def holds_prose(self) -> bool:
        return self.mostly(lambda text: text.count(" ") > 3, 0.3)

    @cached_property
    def holds_identifiers(self) -> bool:
        """Short texts with digits in them, such as MW-1, that are neither numbers nor dates."""
        if self.n_distinct < 2 or self.holds_numbers or self.holds_dates or self.holds_prose:
            return False
        return self.mostly_distinct(lambda text: any(map(str.isdigit, text)), 0.6) and not self.mostly(
            looks_like_cas, 0.5
        )

    def describe(self) -> str:
        """What the column holds, in a word or two."""
        kinds: dict[str, Callable[[], bool]] = {
            "nothing": lambda: not self.cells,
            "yes and no": lambda: self.holds_yes_and_no,
            "dates": lambda: self.holds_dates,
            "numbers and nondetects": lambda: self.holds_censored,
            "numbers": lambda: self.holds_numbers,
            "units": lambda: self.holds_units,
            "CAS numbers": lambda: self.mostly(looks_like_cas, 0.5),
            "fractions": lambda: self.mostly(is_fraction),
            "media": lambda: self.mostly(is_medium),
            "substances": lambda: self.holds_substances,
            "identifiers": lambda: self.holds_identifiers,
            "codes": lambda: self.is_coded and self.mostly(lambda text: len(text) <= 4),
        }
        return next((kind for kind, holds in kinds.items() if holds()), "text")
