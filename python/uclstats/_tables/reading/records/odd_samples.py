"""Samples that may be none: those named like quality control or criteria, and those unlike the rest."""

from collections import Counter

import numpy as np

from ..decisions import Doubt
from ..formats import Sense
from ..plan.roles import Roles
from ..profile.codes import NO_SAMPLE, bits
from ..profile.labels import is_coordinate_name, is_criterion_name
from ..profile.sample_names import has_initials_of_control, is_unmistakable, shapes_of
from ..recipe import SAMPLE_ANSWERS
from ..table import Column, Mask
from .kinds import Kinds, describe_kinds
from .naming import Roll

NAME_ROLES = ("sample", "lab_sample", "location", "place", "label")
_LEAST_NAMES = 6
_ODD_SHARE = 0.17  # one in six


def find_odd_samples(roles: Roles, roll: Roll, kinds: Kinds, is_version_1: bool, notes: list[str]) -> None:
    """A look is not enough to leave a sample out, and no name overrules a type."""
    is_open = ((kinds.of_sample | kinds.of_result) & NO_SAMPLE) == 0
    is_untyped = is_open & ~kinds.is_routine
    names = roles.all(*NAME_ROLES)
    looks = {column: _looks(roles, column, is_untyped, is_open) for column in names}
    for column in names:
        _leave_out_by_name(
            roles, roll, column, looks[column], is_open if is_version_1 else is_untyped, is_version_1, notes
        )
    for column in names:
        _doubt_names(roll, column, looks[column], is_open, is_untyped)
    if names and is_untyped.any():
        doubt = (
            Doubt.FAINT,
            "Should {} be left out? Used, though lacking the date or place that the other samples have.",
        )
        roll.guess(names[0], _lacking(roles), "keep", "nothing says that it is no sample", doubt, is_untyped)
        doubt = Doubt.FAINT, "Should {} be left out? Used, though named unlike the other samples."
        roll.guess(names[0], _unlike(names[0], is_open), "keep", "nothing says that it is no sample", doubt, is_untyped)


def _looks(roles: Roles, column: Column, is_untyped: Mask, is_open: Mask) -> dict[str, Sense]:
    """The names that look like quality control. Of samples typed as routine, only those that say so in words."""
    codebook, texts = roles.codebook_of(column), column.texts
    names = [texts[code] for code in np.flatnonzero(np.bincount(column.codes, is_untyped)).tolist()]
    joined = "\n".join(texts).lower()
    if codebook.stated or any(word in joined for word in ("blank", "rinsate", "dup")):
        typed = (texts[code] for code in np.flatnonzero(np.bincount(column.codes, is_open & ~is_untyped)).tolist())
        names += [
            name
            for name in typed
            if any(word in name.lower() for word in ("blank", "rinsate", "dup")) or roles.is_explained(column, name)
        ]
    return {name: sense for name in names if (sense := codebook.sense("sample", name)) and bits(sense) & NO_SAMPLE}


def _leave_out_by_name(
    roles: Roles, roll: Roll, column: Column, looks: dict[str, Sense], among: Mask, by_look: bool, notes: list[str]
) -> None:
    others = set(column.texts) if looks else set()
    for sense in dict.fromkeys(looks.values()):
        kind = (
            Sense.LAB_DUPLICATE if sense is Sense.FIELD_DUPLICATE and roles.role_of(column) == "lab_sample" else sense
        )
        answer = kind.value if kind.value in SAMPLE_ANSWERS else "control"
        names = [name for name, own in looks.items() if own is sense]
        stated = column.map({name for name in names if roles.is_explained(column, name)}.__contains__)
        sure = column.map({name for name in names if is_unmistakable(name, others)}.__contains__)
        found = roll.guess(column, stated, answer, "the meaning stated for its name", is_fact=True)
        found = found | roll.guess(column, sure, answer, "its name", among=among)
        if by_look:
            doubt = (
                Doubt.SOME,
                "Should {} be used? Left out as named like quality control, as recipes of version 1 have it.",
            )
            found = found | roll.guess(column, column.map(set(names).__contains__), answer, "its name", doubt, among)
        describe_kinds(column, found * bits(kind), notes)


def _doubt_names(roll: Roll, column: Column, looks: dict[str, Sense], is_open: Mask, is_untyped: Mask) -> None:
    if looks:
        named = column.map(looks.__contains__)
        doubt = Doubt.GRAVE, "Should {} be left out? Used, as typed routine, though named as a blank or a duplicate."
        roll.guess(column, named, "keep", "its type", doubt, is_open & ~is_untyped)
    if is_untyped.any():
        doubt = Doubt.SOME, "Should {} be left out? Used, though named like quality control or criteria."
        named = column.map(lambda name: name in looks or has_initials_of_control(name) or _is_like_a_criterion(name))
        is_used = is_open & (roll.is_open | roll.has("keep"))
        if 2 * named[is_used].sum() <= is_open.sum():  # else they are what the samples are called
            roll.guess(column, named, "keep", "a look is no proof", doubt, is_untyped)


def _is_like_a_criterion(name: str) -> bool:
    return not name[-1:].isdigit() and is_criterion_name(name)


def _lacking(roles: Roles) -> Mask:
    """Rows without the date or the coordinates that nearly all others have."""
    columns = [*roles.all("date", "location"), *(item for item in roles.unused() if is_coordinate_name(item.name))]
    found = np.zeros(len(roles.columns[0].codes), bool)
    for column in columns:
        if (empty := ~roles.profile(column).filled).mean() <= _ODD_SHARE:
            found |= empty
    return found


def _unlike(column: Column, among: Mask) -> Mask:
    """Names that lack the number or the first letters that nearly all others share, or no name at all."""
    names = {column.texts[code] for code in np.flatnonzero(np.bincount(column.codes, among)).tolist()}
    shapes, odd = {name: shapes_of(name) for name in names}, set[str]()
    for feature in (0, 1) if len(names) >= _LEAST_NAMES else ():
        [(usual, count)] = Counter(shape[feature] for shape in shapes.values()).most_common(1)
        if usual is not False and len(names) - count <= _ODD_SHARE * len(names):
            odd |= {name for name, shape in shapes.items() if shape[feature] != usual}
    return column.map(odd.__contains__)
