"""What a group's result says of its sample, whichever statistics go with it."""

from typing import Any

import numpy as np

from ..._base.frozen import FrozenDict
from ..reading.read import Sample


def largest_detect(sample: Sample) -> float | None:
    detects = sample.values[~sample.nondetect]
    return float(detects.max()) if len(detects) else None


def sample_of(sample: Sample, maximum: float | None) -> str | None:
    ties = np.flatnonzero((sample.values == maximum) & ~sample.nondetect) if maximum is not None else ()
    names = sorted({sample.names[position] for position in ties})
    more = f" and {len(names) - 1:,} more" if len(names) > 1 else ""
    return names[0] + more if names else None


def described(sample: Sample, maximum: float | None) -> dict[str, Any]:
    """The fields that the results of a site and of a background share."""
    return {
        "group": FrozenDict(sample.group),
        "unit": sample.unit,
        "values": sample.values,
        "nondetect": sample.nondetect,
        "n_excluded": sample.n_excluded,
        "maximum_sample": sample_of(sample, maximum),
        "cas": sample.cas,
        "samples": sample.names,
    }
