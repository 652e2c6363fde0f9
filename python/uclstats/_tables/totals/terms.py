"""The weighted results of a total's constituents, with a row for each physical sample."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.hints import Floats, Mask
from ..reading.profile.units import Unit, parse_unit
from ..reading.samples.samples import Sample
from ..reading.table import Codes
from .matching import Match
from .substances import substances_in


class Member(NamedTuple):
    """An analyte that a total takes in."""

    sample: Sample
    match: Match

    @property
    def analyte(self) -> str:
        return self.sample.group["analyte"]

    @property
    def unit(self) -> Unit:
        return parse_unit(self.sample.unit)


class Terms(NamedTuple):
    """`values` has a column for each member, and NaN where none of its results counts.

    `lacks` has the same shape, and so has `at`: each term's place among its member's results, or -1. `scales` are what
    those results were multiplied by.
    """

    values: Floats
    nondetect: Mask
    lacks: Mask
    keys: NDArray[np.int64]
    names: list[str]
    n_repeats: int
    records: Codes
    at: Codes
    scales: Floats


def gather_terms(members: list[Member], unit: Unit) -> Terms:
    """Where a sample has several results for a substance, one counts.

    That is one whose weight is not in doubt; then the one that covers the most substances; then a detect; then the
    higher detect, or the lower limit.
    """
    samples = [member.sample for member in members]
    keys, first, row = np.unique(
        np.concatenate([sample.keys for sample in samples]), return_index=True, return_inverse=True
    )
    column = np.repeat(np.arange(len(members)), [len(sample.values) for sample in samples])
    scales = np.array([member.match.weight * 10.0 ** (member.unit.power - unit.power) for member in members])
    with np.errstate(over="ignore"):
        term = np.concatenate([sample.values for sample in samples]) * scales[column]
    flag = np.concatenate([sample.nondetect for sample in samples])

    number = {
        part: index for index, part in enumerate(sorted({part for member in members for part in member.match.parts}))
    }
    parts = [[number[part] for part in member.match.parts] for member in members]
    breadth = np.array([0 if member.match.elutes_with_others else len(member.match.parts) for member in members])
    order = np.lexsort((np.where(flag, term, -term), flag, -breadth[column]))
    _, best = np.unique((row * len(members) + column)[order], return_index=True)
    chosen = order[np.sort(best)]
    is_repeat = _repeats_a_partner(members, row, column)
    chosen = chosen[~is_repeat[chosen]]

    # Only members that share a substance compete, so the others need no loop over their results.
    is_shared = np.bincount(np.concatenate(parts)) > 1
    competes = np.array([is_shared[own].any() for own in parts])
    covered = np.zeros((len(keys), len(number)), dtype=bool)
    kept = np.ones(len(chosen), dtype=bool)
    for index in np.flatnonzero(competes[column[chosen]]):
        place = row[chosen[index]], parts[column[chosen[index]]]
        kept[index] = not covered[place].any()
        covered[place] |= kept[index]
    chosen = chosen[kept]

    values = np.full((len(keys), len(members)), np.nan)
    nondetect = np.zeros(values.shape, dtype=bool)
    values[row[chosen], column[chosen]], nondetect[row[chosen], column[chosen]] = term[chosen], flag[chosen]
    lacks = np.isnan(values)
    for index in np.flatnonzero(competes):
        lacks[:, index] = ~covered[:, parts[index]].all(axis=1)
    lacks[row[is_repeat], column[is_repeat]] = False
    names = [name for sample in samples for name in sample.names]
    at = np.full(values.shape, -1)
    at[row[chosen], column[chosen]] = chosen - np.searchsorted(column, column[chosen])
    records, n_repeats = np.concatenate([sample.records for sample in samples])[first], len(term) - len(chosen)
    return Terms(values, nondetect, lacks, keys, [names[index] for index in first], n_repeats, records, at, scales)


def _repeats_a_partner(members: list[Member], row: NDArray[np.intp], column: NDArray[np.intp]) -> Mask:
    """The results flagged as C156 and the like, where that congener's own result for the sample is a term."""
    partners = np.concatenate([member.sample.elutes_with for member in members])
    found = np.zeros(len(row), bool)
    for number in np.unique(partners[partners > 0]).tolist():
        is_partner = np.array([f"pcb{number}" in substances_in(member.analyte) for member in members])[column]
        found |= (partners == number) & ~is_partner & np.isin(row, row[is_partner])
    return found
