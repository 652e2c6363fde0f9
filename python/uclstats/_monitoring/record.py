"""What the results of this package share."""

import math
from typing import Any

import numpy as np

from .._base.frozen import plain


class Record:
    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON types. What is infinite or NaN becomes None.

        >>> uclstats.trend.mann_kendall([1, 2, 4, 8], [1, 2, 3, 4]).to_dict()["slope_interval"]
        [None, None]
        """
        return {name: _strict(value) for name, value in plain(self).items()}


def _strict(value: Any) -> Any:
    if isinstance(value, np.ndarray | list):
        return list(map(_strict, value.tolist() if isinstance(value, np.ndarray) else value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
