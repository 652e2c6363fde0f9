"""The columns of a crosstab: samples, what qualifies each, and criteria."""

from collections.abc import Iterable

from ...decisions import Doubt
from ...errors import quote
from ...profile.cas import looks_like_cas
from ...profile.contents import Profile, is_date
from ...profile.labels import (
    is_criterion_name,
    is_faint_summary_label,
    is_label_name,
    is_sample_name,
    is_summary_label,
    is_sure_criterion_name,
)
from ...profile.numbers import is_result
from ...profile.vocabulary import word_list
from ...profile.words import ideas_of, words_of
from ...role_names import LIMIT_ROLES
from ...table import Column, label_key
from ..evidence import Evidence, by_cells, by_name
from ..from_names import roles_of_name
from ..qualifiers import Strength, qualifier_strength
from ..roles import ALL, Roles
from .placing import Neighbours

COMPANIONS = ("qualifier", "final_qualifier", "unit", "dilution", *LIMIT_ROLES)
_ROW_ROLES = ("cas", "method", "fraction", "basis", "speciation", "result_type", "medium")
_NO_SAMPLE_WORDS = word_list("of_the_analysis")

Titles = dict[Column, list[str]]  # the cells of the heading above each column


def role_beside_samples(roles: Roles, column: Column, titles: list[str]) -> tuple[str, Evidence] | None:
    profile = roles.profile(column)
    if profile.holds_units:
        return "unit", by_cells("which are units")
    if profile.holds_dates and not roles.first("date") and "later" not in ideas_of(column.name):
        return "date", by_cells("which are dates")
    if profile.mostly(looks_like_cas, 0.4):
        return "cas", by_cells("which are CAS numbers")
    if profile.holds_identifiers and titles and roles_of_name(titles[-1])[:1] == ("location",):
        repeats = profile.n_distinct < profile.filled.sum()
        return ("location", by_name(f"its heading {quote(titles[-1])}")) if repeats else None
    if found := _role_in_titles(profile, titles):
        return found
    return ("qualifier", by_cells("which are qualifiers")) if _holds_flags(roles, profile, titles) else None


def _role_in_titles(profile: Profile, titles: list[str]) -> tuple[str, Evidence] | None:
    for title in reversed(titles[-3:]):
        role = next(iter(roles_of_name(title)), "")
        if role == "value" and "?" not in ideas_of(title):
            break
        if role in (*LIMIT_ROLES, "dilution"):
            fits = not profile.holds_censored or (not any(map(str.isdigit, title)) and len(set(ideas_of(title))) < 3)
        else:
            fits = role in (*COMPANIONS, *_ROW_ROLES) and (not profile.holds_numbers or role in ("cas", "method"))
        if fits and not (role in _ROW_ROLES and profile.holds_censored):
            return role, by_name(f"its heading {quote(title)}")
    return None


def _holds_flags(roles: Roles, profile: Profile, titles: list[str]) -> bool:
    if profile.holds_results and titles and "U" not in profile.cells:  # a sample in which all is ND
        return False
    is_short = profile.is_coded and not profile.holds_numbers and profile.mostly(lambda text: len(text) <= 3)
    return qualifier_strength(roles, profile.column) is not Strength.NONE or (is_short and not titles)


class _Candidates:
    """The columns that hold results, and what marks one of them as no sample."""

    def __init__(self, roles: Roles, titles: Titles) -> None:
        self.titles = titles
        self.found = [column for column in roles.free() if roles.profile(column).mostly(is_result, 0.3)]
        self.dated = [column for column in self.found if any(map(is_date, titles[column]))]
        self.headed = {column for column in self.found if any(map(says_result, titles[column]))}
        self.like_samples = {*self.dated, *(column for column in self.found if roles.profile(column).holds_censored)}
        self.are_numbered = 2 * sum(any(map(is_sample_name, titles[item])) for item in self.found) > len(self.found)
        self.has_statistics = any(is_summary_label(title) for item in self.found for title in titles[item][-1:])
        self.shared = [
            item.position
            for role in ("unit", "cas", *LIMIT_ROLES)
            for item in roles.all(role)
            if len(roles.all(role)) == 1
        ]

    def words(self, column: Column) -> list[str]:
        return [title for title in self.titles[column] if not is_sample_name(title) or is_summary_label(title)]

    def by_name(self, column: Column) -> str:
        """What the column is, if its name leaves no doubt."""
        words, is_plain = self.words(column), column not in self.like_samples
        is_statistic = any(map(is_summary_label, words)) or (
            self.has_statistics and any(map(is_faint_summary_label, words))
        )
        if (is_statistic and column not in self.dated) or (is_plain and any(map(is_sure_criterion_name, words))):
            return "criteria or statistics"
        if is_plain and any(map(_is_of_the_analysis, self.titles[column][-1:])):
            return "batches, uncertainties or properties of the analytes"
        if is_plain and column not in self.headed and all(map(is_label_name, self.titles[column])):
            return "no sample's name"
        return ""

    def by_contrast(self, column: Column) -> str:
        """What the column lacks that the samples have."""
        if column in self.like_samples:
            return ""
        if len(self.headed) > 1 and column not in self.headed:
            return "not headed as results, as the samples are"
        if self.are_numbered and any(map(is_criterion_name, self.words(column))):
            return "named like a criterion, where the samples have numbers"
        if column in self.headed:
            return ""
        if (
            2 * len(self.dated) >= len(self.found)
            and not self.dated[0].position < column.position < self.dated[-1].position
        ):
            return "no date, as the samples have"
        if any(column.position < at < self.found[len(self.found) // 2].position for at in self.shared):
            return "among the columns that describe the analytes"
        return ""


def find_samples(roles: Roles, titles: Titles, kept: Iterable[str]) -> None:
    """`kept` are the keys of the names that the user keeps."""
    candidates, kept = _Candidates(roles, titles), set(kept)
    for column in candidates.found:
        if not kept.isdisjoint(map(label_key, titles[column])):
            roles.give(column, "value", by_name("it is kept by name"))
        elif why := candidates.by_name(column):
            roles.skipped[column] = why
        elif why := candidates.by_contrast(column):
            roles.skipped[column] = why
            if not any(map(is_criterion_name, titles[column])) or not (candidates.dated or candidates.headed):
                roles.ask(column, Doubt.FAINT, f"Is column {{}} a sample? It was left out: {why}.", "value")
        else:
            roles.give(column, "value", by_cells("which are results"))


def _is_of_the_analysis(title: str) -> bool:
    return title.startswith("±") or title.upper() == "MW" or not _NO_SAMPLE_WORDS.isdisjoint(words_of(title))


def says_result(title: str) -> bool:
    return set(ideas_of(title)) == {"value"}


def place_beside_samples(roles: Roles) -> None:
    """Say which samples each column of flags, limits or units goes with."""
    neighbours = Neighbours(roles, roles.all("qualifier"))
    for role in COMPANIONS:
        columns, start = sorted(roles.all(role), key=lambda column: column.position), 0
        for column in columns:
            before = neighbours.n_before(column)
            if role == "qualifier" and neighbours.leads(column):
                owners: tuple[int, ...] = (column.position + 1,)
            elif before == 0 or (len(columns) == 1 and "qualifier" not in role):
                owners = ALL
            elif role in LIMIT_ROLES and start < before:  # it serves the samples since the last such column
                owners = tuple(neighbours.positions[start:before])
            else:
                owners = (neighbours.positions[before - 1],)
            roles.give(column, role, roles.assigned[column].evidence, owners)
            start = before
