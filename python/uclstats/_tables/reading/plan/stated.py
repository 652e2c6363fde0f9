"""The columns that a user names, and the roles that the options and the recipe give them."""

import re
from collections.abc import Sequence

from ..conditions import parse_condition
from ..errors import InputError, listing, quote
from ..formats import Sense, name_key
from ..options import flag
from ..profile.units import split_unit
from ..recipe import Recipe
from ..role_names import EVERY, split_role
from ..table import Column, label_key
from .evidence import Clue, Evidence
from .roles import ALL, Assignment, Owners, Roles

OPTION_ROLES = ("analyte", "value", "unit", "qualifier", "limit", "detect", "nondetect")
_RIVALS = {
    "qualifier": ("final_qualifier",),
    "limit": ("reporting_limit", "quantitation_limit", "detection_limit"),
    "detect": ("nondetect",),
    "nondetect": ("detect",),
}


class Header:
    """Columns, looked up without regard to letter case, punctuation or a unit at the end of the name."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = columns
        self._exact: dict[str, list[Column]] = {}
        self._whole: dict[str, list[Column]] = {}
        self._bare: dict[str, list[Column]] = {}
        for column in columns:
            self._exact.setdefault(column.label, []).append(column)
            self._whole.setdefault(name_key(column.name), []).append(column)
            if column.name != "Nd":  # neodymium, not a column of nondetect flags
                self._bare.setdefault(name_key(split_unit(column.name)[0]), []).append(column)

    def matching(self, names: Sequence[str]) -> list[Column]:
        """The columns with these names, in the order of the names."""
        return list(dict.fromkeys(column for name in names for column in self._bare.get(name_key(name), ())))

    def named(self, name: str) -> list[Column]:
        """The columns that a user means by a name or a number: those that match it most closely."""
        name = " ".join(name.split())
        key = name_key(name)
        found = self._exact.get(name) or (key and (self._whole.get(key) or self._bare.get(key))) or []
        if not found and (number := re.fullmatch(r"(?:column )?([1-9]\d{0,7})", name)):
            return [column for column in self.columns[int(number[1]) - 1 :][:1] if column.position >= 0]
        return found

    def one(self, name: str, option: str) -> Column:
        found = self.named(name)
        if not found:
            columns = listing((column.name for column in self.columns if column.name), 20)
            raise InputError(
                f"{flag(option)} names {quote(name)}, which is not a column; the columns are {columns}", option=option
            )
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are named {quote(name)}", f"give {flag(option)} a column's number")
        return found[0]


def assign_stated(roles: Roles, answers: Recipe) -> set[str]:
    """Give the roles and codes that the user states. Returns the names in `columns` and `drop` that the table has."""
    header, found, options = Header(roles.columns), set(), answers.options
    is_heading = all(column.position < 0 for column in roles.columns)
    by_option = {
        role: header.one(name, f"{role}_column")
        for role in OPTION_ROLES
        if (name := getattr(options, f"{role}_column")) is not None and not is_heading
    }
    roles.closed.update(by_option, *(_RIVALS.get(role, ()) for role in by_option))
    for name, answer in [*answers.columns.items(), *((name, "ignore") for name in options.drop)]:
        role, owners = split_role(answer)
        evidence = Evidence(Clue.STATED, "--drop" if name in options.drop else "the recipe or --role")
        for column in _named(header, roles, name):
            found.add(name)
            if owners or role not in roles.closed:
                roles.state(column, Assignment(role, evidence, _owners(header, owners)))
    for role, column in by_option.items():
        roles.state(column, Assignment(role, Evidence(Clue.STATED, flag(f"{role}_column")), roles.owners_of(column)))
    for scope, codes in answers.codes.items():
        for column in _named(header, roles, scope):
            roles.own_codes[column] = {code: Sense(meaning) for code, meaning in codes.items()}
    selecting = (*options.by, *(parse_condition(text).column for text in options.where))
    roles.selecting = {column for name in selecting for column in header.named(name)}
    return found


def state_the_rest(roles: Roles, answers: Recipe) -> None:
    """The recipe's rule for all columns that it does not name."""
    if answer := answers.columns.get(EVERY):
        for column in roles.columns:
            if column not in roles.stated:
                roles.state(column, Assignment(split_role(answer)[0], Evidence(Clue.STATED, "the recipe's '*'")))


def _named(header: Header, roles: Roles, name: str) -> list[Column]:
    """A row of a crosstab's heading goes by its number alone, as its label may be a column's name too."""
    if roles.subjects:
        return [column for column, subject in roles.subjects.items() if label_key(subject) == label_key(name)]
    return header.named(name) if name != EVERY else []


def _owners(header: Header, names: list[str]) -> Owners | None:
    """None if there are no such columns, as in a later delivery: the reader then looks for them."""
    if names == [EVERY]:
        return ALL
    return tuple(column.position for name in names for column in header.named(name)) or None
