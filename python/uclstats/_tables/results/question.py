"""A guess of the reader's that is in doubt, and matters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..._base.frozen import plain


@dataclass(frozen=True)
class Question:
    """Its `text` asks whether another reading is the right one, and gives a limit under both.

    `effect` is the largest factor by which an EPC would change: infinite if a group would appear or vanish, or a
    verdict turn. `groups` are the titles of those that it touches. `alternative` holds the reading options for the
    answer yes, to add to those of the call. `epcs` and `other_epcs` are the figures that the text quotes.

    >>> import pandas as pd
    >>> frame = pd.DataFrame({"Sample": ["S-1", "S-2", "S-3", "S-4", "S-5", "STD-1"], "Lead": [2, 3, 5, 8, 13, 20]})
    >>> (question,) = uclstats.analyze_table(frame).questions
    >>> question.alternative
    {'leave_out': ('STD-1',)}
    >>> round(uclstats.analyze_table(frame, **question.alternative)["Lead"].epc, 2)
    10.43
    """

    text: str
    effect: float
    groups: tuple[str, ...]
    alternative: Mapping[str, Any]
    epcs: Mapping[str, float | None]
    other_epcs: Mapping[str, float | None]
    _answers: tuple[tuple[str, str, tuple[str, ...]], ...] = field(
        default=(), repr=False, metadata={"is_stored": False}
    )

    def _stored(self) -> dict[str, Any]:
        """JSON has no infinity."""
        return {**plain(self), "effect": self.effect if math.isfinite(self.effect) else None}
