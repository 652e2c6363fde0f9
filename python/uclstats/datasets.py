"""The data sets printed in the papers that this library implements, with their sources; and a synthetic site."""

import numpy as np
from numpy.typing import NDArray

from ._base.options import check_choice
from ._reference.data_sets import DATA_SETS
from ._tables.examples import write_example_site

__all__ = ["describe", "load", "names", "write_example_site"]


def names() -> list[str]:
    """The names of the data sets.

    >>> "chromium" in uclstats.datasets.names()
    True
    """
    return list(DATA_SETS)


def load(name: str) -> NDArray[np.float64] | NDArray[np.str_]:
    """A data set as an array of floats. One with nondetects is an array of text, so that no limit passes for a value.

    >>> uclstats.datasets.load("chromium")[:3]
    array([10., 13., 20.])
    >>> uclstats.datasets.load("triphenyltin")[6:9].tolist()
    ['83', '<2', '<2']
    """
    return DATA_SETS[check_choice("name", name, DATA_SETS)].array()


def describe(name: str) -> str:
    """What a data set is, and whom to credit for it.

    >>> uclstats.datasets.describe("alkalinity")[:45]
    'Alkalinity of groundwater from Gibbons (1994)'
    """
    return DATA_SETS[check_choice("name", name, DATA_SETS)].description
