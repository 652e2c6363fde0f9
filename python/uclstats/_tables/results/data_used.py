"""The data as used: each value with the cell that it came from, or the values that it was made of."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..reading.ledger import Ledger
from ..reading.records.records import REASON_WORDS, Reason
from ..reading.samples.samples import Made, Sample

Value = dict[str, Any]

_OF_THE_SAMPLE = ("location", "area", "date", "depth")
_OF_THE_CELL = ("reported", "reported_unit", "qualifier", "limit_from", "file", "sheet", "row", "column")
# These are no samples that were left out: they are in use elsewhere, or their analytes were not asked for.
_NOT_LISTED = (Reason.USED, Reason.MERGED, Reason.BACKGROUND, Reason.NOT_SELECTED, Reason.OVERRIDDEN)


class DataUsed(NamedTuple):
    """The samples of a site, in the order of its groups, or those of its background."""

    samples: Sequence[Sample]
    ledger: Ledger
    shares_rows: bool = False  # with the site, whose ledger has those that neither selects

    def by_group(self) -> list[dict[str, Any]]:
        return [
            {"group": dict(sample.group), "unit": sample.unit, "values": self.values(index)}
            for index, sample in enumerate(self.samples)
        ]

    def values(self, index: int) -> list[Value]:
        sample = self.samples[index]
        return [self._value(sample, at, sample) for at in range(len(sample.values))]

    def _value(self, source: Sample, at: int, whole: Sample) -> Value:
        """The results of field duplicates have the analyte and the unit of the `whole` that they went into."""
        described, record = self.ledger.described, int(source.records[at])
        made: Made | None = source.made[at]
        value: Value = {"sample": source.names[at]}
        value |= {name: described[name][record] or None for name in _OF_THE_SAMPLE}
        value |= {"value": float(source.values[at]), "nondetect": bool(source.nondetect[at])}
        value |= {name: None if made else described[name][record] or None for name in _OF_THE_CELL}
        if made and made.kind == "location":
            value |= {"date": None, "depth": None}
        parts = list(self._parts(made, source if source.group else whole)) if made else []
        return value | {"made_as": made.how if made else None, "parts": parts}

    def _parts(self, made: Made, whole: Sample) -> Iterator[Value]:
        for place, (source, at) in enumerate(zip(made.sources, made.at.tolist(), strict=True)):
            if at >= 0:
                owner, factor = source if source.group else whole, made.factors[place] if made.factors else None
                about = {"analyte": owner.group["analyte"], "unit": made.unit or owner.unit, "factor": factor}
                yield about | self._value(source, at, owner)

    def left_out(self) -> list[Value]:
        """A record for each sample and reason, with the place of its first result."""
        described, reason = self.ledger.described, self.ledger.reason
        unlisted = (*_NOT_LISTED, Reason.NOT_WHERE) if self.shares_rows else _NOT_LISTED
        results = [
            (record, described["analyte"][record], REASON_WORDS[Reason(reason[record])])
            for record in np.flatnonzero(~np.isin(reason, unlisted)).tolist()
        ]
        results += dict.fromkeys(
            (record, item.analyte, f"by an override: {item.reason}" if item.override else item.reason)
            for sample in self.samples
            for item in sample.set_aside
            for record in item.records.tolist()
        )
        found: dict[object, Value] = {}
        for record, analyte, why in sorted(results):
            own = {
                name: described[name][record] or None
                for name in ("sample", "location", "date", "depth", "file", "sheet")
            }
            own["sample"] = own["sample"] or own["location"] or f"row {described['row'][record]}"
            first: Value = own | {"row": described["row"][record], "reason": why, "n_results": 0, "analytes": {}}
            entry = found.setdefault((*own.values(), why), first)
            entry["n_results"] += 1
            entry["analytes"][analyte] = None
        return [entry | {"analytes": list(filter(None, entry["analytes"]))} for entry in found.values()]
