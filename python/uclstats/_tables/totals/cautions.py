"""What the user should know about a total."""

import numpy as np

from ..._base.wording import Note, counted, number
from ..reading.errors import listing, quote
from .definitions import TotalDefinition
from .records import TotalAccount
from .sums import FEWEST_DETECTS_FOR_KM, MOST_RELATIVE_DIFFERENCE, TREATMENTS
from .terms import Member, Terms

NOTABLE_RATIO = 1.2  # of the mean with whole limits to that with zeros
_MOST_LISTED = 4


def cautions(
    definition: TotalDefinition, account: TotalAccount, members: list[Member], terms: Terms
) -> tuple[Note, ...]:
    notes = []
    if account.not_found:
        missing = f"{counted(len(account.not_found), 'constituent')}: {listing(account.not_found, _MOST_LISTED)}"
        text = f"The total has only {len(members):,} of its constituents, and may be far too low. It lacks {missing}."
        notes.append(Note(text, f"lacks {counted(len(account.not_found), 'constituent')}"))
    if account.incomplete:
        some = counted(len(account.incomplete), "sample")
        names = listing((item.sample for item in account.incomplete), _MOST_LISTED)
        if definition.incomplete == "exclude":
            notes.append(Note(f"Left out {some} for lack of constituents: {names}.", "incomplete samples left out"))
        else:
            text = f"For lack of constituents that others have, the total is too low in {some}: {names}."
            notes.append(Note(text, "incomplete samples"))
    if terms.n_repeats:
        text = (
            f"Did not add {counted(terms.n_repeats, 'result')} for a constituent that the sample already had; "
            "the highest detect counts, or else the lowest limit."
        )
        notes.append(Note(text, "repeated constituents"))
    if mixed := [member.analyte for member in members if member.match.elutes_with_others]:
        text = f"Substances reported together count in full, at their highest weight: {listing(mixed, _MOST_LISTED)}."
        notes.append(Note(text, "co-eluting constituents"))
    if (suspect := _sum_of_the_others(terms)) is not None:
        text = f"{quote(members[suspect].analyte)} is close to the sum of the others; if it is a total, exclude it."
        notes.append(Note(text, "may count a total twice"))
    if account.left_out:
        reasons = [f"{quote(name)} ({reason})" for name, reason in account.left_out.items()]
        more = f"; and {len(reasons) - _MOST_LISTED:,} more" if len(reasons) > _MOST_LISTED else ""
        notes.append(Note(f"Not counted in: {'; '.join(reasons[:_MOST_LISTED])}{more}."))
    return (*notes, *_on_nondetects(account), *_inherited(members))


def _on_nondetects(account: TotalAccount) -> list[Note]:
    notes = []
    if account.nondetects == "km" and account.sensitive:
        text = (
            f"In {counted(len(account.sensitive), 'sample')} the sums with zeros and with whole limits differ by over "
            f"{MOST_RELATIVE_DIFFERENCE:.0%}: {listing(account.sensitive, _MOST_LISTED)}."
        )
        notes.append(Note(text, "depends on nondetects"))
    if account.nondetects == "km_plain" and account.n_weak_km:
        text = (
            f"The plain Kaplan-Meier total may be far too low in {counted(account.n_weak_km, 'sample')} with fewer "
            f"than {FEWEST_DETECTS_FOR_KM} detected constituents, or whose largest term is a nondetect."
        )
        notes.append(Note(text, "weak Kaplan-Meier"))
    low, high, own = map(account.means.get, ("zero", "limit", account.nondetects))
    if account.nondetects == "km" and low is not None and own is not None and NOTABLE_RATIO * own < low:
        text = (
            f"The UCL may be far too low: the mean, {number(own)}, is below that of the detected constituents alone, "
            f"{number(low)}, as high totals count as nondetects. Compare the other treatments."
        )
        notes.append(Note(text, "below the sum of detects"))
    if low is not None and high is not None and high - low > (NOTABLE_RATIO - 1) * abs(low):
        text = (
            f"Nondetects matter: the mean is {number(low)} with them as zero and {number(high)} at their limits; "
            f"{TREATMENTS[account.nondetects]} gives {'no detect' if own is None else number(own)}."
        )
        notes.append(Note(text, "depends on nondetects"))
    return notes


def _sum_of_the_others(terms: Terms) -> int | None:
    """A total under a constituent's name, as "PCB-7" can be, is half of the whole sum in nearly every sample."""
    detected = np.where(terms.nondetect | np.isnan(terms.values), 0, terms.values)
    detected = detected[np.count_nonzero(detected, axis=1) >= 3]
    if len(detected) < 3:
        return None
    others = detected.sum(axis=1, keepdims=True) - detected
    shares = np.mean(np.abs(detected - others) <= 0.05 * np.abs(others), axis=0)
    return int(shares.argmax()) if shares.max() >= 0.8 else None


def _inherited(members: list[Member]) -> list[Note]:
    """Each kind of warning that the constituents carry, once."""
    kinds: dict[str, dict[str, list[Note]]] = {}
    for member in members:
        for warning in member.sample.warnings:
            kinds.setdefault(warning.brief or warning, {}).setdefault(member.analyte, []).append(warning)
    notes = []
    for warnings in kinds.values():
        (analyte, first), others = next(iter(warnings.items())), len(warnings) - 1
        likewise = f" Likewise {counted(others, 'other constituent')}." if others else ""
        notes.append(Note(f"{quote(analyte)}: {' '.join(first)}{likewise}", first[0].brief, first[0].kind))
    return notes
