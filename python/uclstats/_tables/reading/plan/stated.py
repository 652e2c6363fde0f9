"""The columns that a user names, and the roles that the options and the recipe give them."""

from collections.abc import Sequence

from ..errors import InputError, listing, quote
from ..formats import name_key
from ..options import ReadOptions, flag
from ..profile.units import split_unit
from ..table import Column
from .evidence import Clue, Evidence
from .plan import Roles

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
        if not found and name.isdecimal() and len(name) < 9:
            return [column for column in self.columns if column.position == int(name) - 1 >= 0]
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


def assign_stated(roles: Roles, options: ReadOptions, by_recipe: dict[str, str]) -> set[str]:
    """Give the roles that the user states. Returns the names in `by_recipe` and `drop` that the table has."""
    header, found = Header(roles.columns), set()
    by_option = {
        role: header.one(name, f"{role}_column")
        for role in OPTION_ROLES
        if (name := getattr(options, f"{role}_column")) is not None
    }
    roles.closed.update(by_option, *(_RIVALS.get(role, ()) for role in by_option))
    for name, role in [*by_recipe.items(), *((name, "ignore") for name in options.drop)]:
        for column in header.named(name):
            found.add(name)
            if role not in roles.closed:
                roles.give(column, role, Evidence(Clue.STATED, "--drop" if name in options.drop else "the recipe"))
    for role, column in by_option.items():
        roles.give(column, role, Evidence(Clue.STATED, flag(f"{role}_column")))
    roles.stated.update(roles.assigned)
    return found
