"""Numbers below zero that stand for nondetects, as geochemical surveys write them: -0.5 for <0.5."""

import re

import numpy as np

from ..formats import Sense
from ..profile.codes import bits
from ..table import Codes, Column
from .results import Mark, Results

_LEAST_REPEATS = 3
_MINUS_99 = re.compile(r"-99(?:[.,]0+)?")


def restore_true_values(analyte: Column, text: Column, results: Results) -> None:
    """Among other results far below zero, as of a redox potential, -99 is a value and no code. Changes `results`."""
    coded = np.flatnonzero(results.have(Mark.NINES))
    coded = coded[[bool(_MINUS_99.fullmatch(text.text_at(record))) for record in coded]]
    for code in np.unique(analyte.codes[coded]).tolist():
        if len(np.unique(results.value[(analyte.codes == code) & (results.value < -20)])) >= _LEAST_REPEATS:
            own = coded[analyte.codes[coded] == code]
            results.value[own] = -99
            results.marks[own] &= ~Mark.NINES


def read_negatives(analyte: Column, results: Results) -> None:
    """Change `results` in place if nothing else marks nondetects, and the negative numbers are like limits.

    A code for "no value" is the same for all analytes, so at least two analytes must have different limits. One
    whole number that is the only negative one, and recurs, is such a code.
    """
    negative = results.value < 0
    if not negative.any() or results.nondetect.any():
        return
    chosen = np.flatnonzero(np.isin(analyte.codes, analyte.codes[negative]) & ~np.isnan(results.value))
    chosen = chosen[np.argsort(analyte.codes[chosen], kind="stable")]
    parts = np.split(chosen, np.flatnonzero(np.diff(analyte.codes[chosen])) + 1)
    found = [(part, limit) for part in parts if (limit := _usual_limit(part, results))]
    repeated = {limit for part, limit in found if (results.value[part] == -limit).sum() >= _LEAST_REPEATS}
    if len(distinct := np.unique(results.value[negative])) == 1 and distinct[0] % 1 == 0:
        if negative.sum() >= _LEAST_REPEATS and (results.value[chosen] == 0).sum() < negative.sum():
            results.value[negative] = np.nan
            results.marks[negative] |= Mark.NINES
        return
    if len(repeated) < 2 or 2 * len(found) < len(parts):
        return
    for part, _ in found:
        marked = part[negative[part]]
        results.value[marked] *= -1
        results.senses[marked] |= bits(Sense.NONDETECT)
        results.marks[marked] |= Mark.SIGN_AS_MARK


def _usual_limit(records: Codes, results: Results) -> float:
    """The commonest negative number without its sign, if there are few such and most detects reach the least."""
    values = results.value[records]
    limits, counts = np.unique(-values[values < 0], return_counts=True)
    detects = values[values >= 0]
    is_few = len(limits) <= max(2, counts.sum() / _LEAST_REPEATS)
    is_round = all(float(f"{limit:.2g}") == limit for limit in limits.tolist())
    is_floor = not len(detects) or (detects >= limits[0]).mean() >= 0.9
    return float(limits[np.argmax(counts)]) if is_few and is_round and is_floor else 0.0
