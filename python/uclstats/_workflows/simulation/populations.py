"""Populations to draw from. They need NumPy alone, and act like frozen scipy.stats distributions."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._base.hints import Floats
from ..._base.wording import counted, number
from ..._input.arrays import as_sample

# Each family's parameter, and its default where one is usual.
FAMILIES = {
    "gamma": ("shape", None),
    "lognormal": ("sd of logs", None),
    "weibull": ("shape", None),
    "normal": ("mean / sd", 2.5),
    "hot-spots": ("sd of logs", 0.5),
}
LARGEST_SD_LOG = 20  # so that draws and means stay far from overflow
_HOT_SHARE, _HOT_FACTOR = 0.1, 10


@dataclass(frozen=True)
class Population:
    """One family with its one parameter of shape. Hot spots are lognormal values, a tenth of them times ten."""

    family: str
    parameter: float
    scale: float = 1.0

    @classmethod
    def parse(cls, text: str) -> "Population":
        """From text such as "gamma:0.5"."""
        family, _, given = text.strip().lower().partition(":")
        if family not in FAMILIES:
            raise ValueError(f"population must be one of {', '.join(FAMILIES)}, as in gamma:0.5; not {text!r}")
        name, default = FAMILIES[family]
        try:
            parameter = float(given or default or "nan")
        except ValueError:
            parameter = math.nan
        if not 0.01 <= parameter <= (LARGEST_SD_LOG if name == "sd of logs" else 1e6):
            raise ValueError(f"population {family} needs a plausible {name} after a colon, as in {family}:1.5")
        return cls(family, parameter)

    def __str__(self) -> str:
        return f"{self.family} ({FAMILIES[self.family][0]} {self.parameter:.3g})"

    def mean(self) -> float:
        if self.family in ("gamma", "normal"):
            return self.scale * self.parameter
        if self.family == "weibull":
            return self.scale * math.gamma(1 + 1 / self.parameter)
        rise = 1 + _HOT_SHARE * (_HOT_FACTOR - 1) if self.family == "hot-spots" else 1
        return self.scale * rise * math.exp(self.parameter**2 / 2)

    def rvs(self, size: Any, random_state: np.random.Generator) -> Floats:
        if self.family == "gamma":
            values = random_state.standard_gamma(self.parameter, size)
        elif self.family == "weibull":
            values = random_state.weibull(self.parameter, size)
        elif self.family == "normal":
            values = random_state.normal(self.parameter, 1, size)
        else:
            values = random_state.lognormal(0, self.parameter, size)
        if self.family == "hot-spots":
            values = np.where(random_state.random(size) < _HOT_SHARE, _HOT_FACTOR * values, values)
        return np.asarray(self.scale * values, dtype=np.float64)


@dataclass(frozen=True, eq=False)
class FinitePopulation:
    """Measured values, drawn with replacement. `notes` says what became of those that were not plain numbers."""

    values: Floats  # sorted, so that their order cannot matter
    notes: tuple[str, ...]

    @classmethod
    def of(cls, given: Any, nondetect: Any = None, substitute: str | None = None) -> "FinitePopulation":
        data = as_sample(given, nondetect, substitute=substitute, name="population")
        if data.nondetect is not None:
            raise ValueError(
                f"population has {counted(int(data.nondetect.sum()), 'nondetect')}, so its true mean is unknown; "
                "set substitute to half to take each as half its limit"
            )
        values = np.sort(data.values[~np.isnan(data.values)].astype(np.float64))
        if np.isinf(values).any():
            raise ValueError("population holds an infinite value; use NaN for a missing one")
        if not len(values) or values[0] == values[-1]:
            found = f"every one is {number(values[0])}" if len(values) > 1 else f"it has {len(values)}"
            raise ValueError(f"population needs at least two different values, and {found}")
        return cls(values, data.notes)

    def mean(self) -> float:
        with np.errstate(over="ignore", invalid="ignore"):
            return float(self.values.mean())

    def rvs(self, size: Any, random_state: np.random.Generator) -> Floats:
        return np.asarray(random_state.choice(self.values, size), dtype=np.float64)
