"""A report that describes each sample, or names each analyte, on its first row only."""

import numpy as np

from ..decisions import Decisions
from ..profile.words import ideas_of
from ..role_names import COMPANION_ROLES
from ..table import Column, Mask, combine
from .from_names import roles_of_name
from .roles import Roles


def fill_down(roles: Roles, value: Column, decisions: Decisions) -> None:
    """Repeat a sample's description on its other rows, if each stretch of rows has every analyte once."""
    name, analyte = roles.first("sample") or roles.first("location"), roles.first("analyte")
    if not name or not analyte or roles.profile(name).n_filled == len(name.codes):
        return
    if not (starts := roles.profile(name).filled)[0]:
        return
    is_likely = _is_in_blocks(starts, analyte, roles.profile(analyte).filled)
    if not (is_likely or decisions.answers.answer(("fill_down",))):
        return
    if not decisions.decide(("fill_down",), True, "each stretch of rows has every analyte once"):
        return
    for column in [column for column in roles.columns if column is not value and column is not analyte]:
        is_of_result = "comment" in ideas_of(column.name) or not set(COMPANION_ROLES).isdisjoint(
            roles_of_name(column.name)[:1]
        )
        filled = roles.profile(column).filled
        if not is_of_result and filled.any() and not (filled & ~starts).any():
            roles.replace(column, column.take(np.flatnonzero(starts)[np.cumsum(starts) - 1]))


def fill_analytes(roles: Roles, decisions: Decisions) -> bool:
    """Never guessed: the rows below an analyte's may as well hold its limits or uncertainties."""
    analyte = roles.first("analyte")
    if not analyte or not decisions.answers.answer(("fill_analytes",)):
        return False
    named = np.where(roles.profile(analyte).filled, np.arange(len(analyte.codes)), 0)
    roles.replace(analyte, analyte.take(np.maximum.accumulate(named)))
    return True


def _is_in_blocks(starts: Mask, analyte: Column, has_analyte: Mask) -> bool:
    block = np.cumsum(starts) - 1
    distinct = len(combine((block[has_analyte], analyte.codes[has_analyte]), int(has_analyte.sum()))[1])
    return bool(starts.mean() <= 0.6 and block[-1] > 0 and distinct >= 0.95 * has_analyte.sum())
