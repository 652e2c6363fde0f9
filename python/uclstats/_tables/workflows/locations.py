"""One value for each location, so that a place which was sampled often does not count more than the others."""

import dataclasses

import numpy as np
import pandas as pd

from ..._base.frozen import FrozenDict
from ..._base.hints import Floats, Mask
from ..._base.options import Options
from ..._compute.engine import Chunk, evaluate
from ..reading.ledger import Ledger
from ..reading.samples.samples import Made, Sample
from ..reading.table import Codes, label_key
from ..totals.records import Total
from ..totals.sums import Sum, mean_of, without_rounding_noise

# By the rule, and by whether a location has detects and has nondetects.
_HOW = {
    "mean": {(True, False): "mean", (True, True): "Kaplan-Meier mean", (False, True): "mean of the limits"},
    "max": {(True, False): "maximum", (True, True): "largest detect", (False, True): "highest limit"},
}


class Locations:
    """A group's values by location. One with no location goes by the name of its sample, or stands alone."""

    def __init__(self, sample: Sample, ledger: Ledger, rule: str) -> None:
        places, names, areas = (ledger.texts(label, sample.records) for label in ("location", "sample", "area"))
        self.names = np.where(places == "", names, places)
        keys = [
            f"{area}\n{label_key(name)}" if name else at
            for at, (area, name) in enumerate(zip(areas, self.names, strict=True))
        ]
        numbers = pd.factorize(np.array(keys, object))[0]
        self.order: Codes = np.argsort(numbers, kind="stable")
        self.offsets = np.append(0, np.cumsum(np.bincount(numbers)))
        self.rule = rule

    def reduce(self, values: Floats, nondetect: Mask) -> Sum:
        """A location with no detect is a nondetect, at what its limits give."""
        values, nondetect, starts = values[self.order], nondetect[self.order], self.offsets[:-1]
        has_none, sizes = np.logical_and.reduceat(nondetect, starts), np.diff(self.offsets)
        nondetect = nondetect & ~np.repeat(has_none, sizes)
        highest = np.maximum.reduceat(np.where(nondetect, -np.inf, values), starts)
        if self.rule == "max":
            return Sum(highest, has_none)
        means = evaluate(Chunk(values, nondetect, self.offsets), ("km_mean",), Options(workers=1))[:, 0]
        return Sum(np.where(sizes == 1, highest, without_rounding_noise(means)), has_none)


def per_location(sample: Sample, ledger: Ledger, rule: str) -> Sample:
    if not len(sample.values):
        return sample
    locations = Locations(sample, ledger, rule)
    members = np.split(locations.order, locations.offsets[1:-1])
    first = locations.order[locations.offsets[:-1]]
    made, names = sample.made[first], list(sample.take(first).names)
    for place, at in enumerate(members):
        if len(at) > 1:
            how = _HOW[rule][not sample.nondetect[at].all(), bool(sample.nondetect[at].any())]
            made[place] = Made("location", f"{how} at the location", [sample] * len(at), at)
            names[place] = locations.names[at[0]]
    values, nondetect = locations.reduce(sample.values, sample.nondetect)
    return dataclasses.replace(sample.take(first), values=values, nondetect=nondetect, names=tuple(names), made=made)


def total_per_location(total: Total, ledger: Ledger, rule: str) -> Total:
    """Each sample is summed first: the maximum of sums is not the sum of maxima."""
    if not len(total.sample.values):
        return total
    locations = Locations(total.sample, ledger, rule)
    alternatives = FrozenDict({name: locations.reduce(*sums) for name, sums in total.alternatives.items()})
    means = FrozenDict({name: mean_of(*sums) for name, sums in alternatives.items()})
    return Total(
        per_location(total.sample, ledger, rule), dataclasses.replace(total.account, means=means), alternatives
    )
