"""What reading left out or reinterpreted. It is kept as counts, so that the parts of a large input add up."""

import operator
from typing import Any, NamedTuple

from .._base.wording import Note, counted


class Tally(NamedTuple):
    values: int = 0  # counted only where there are flags
    above_range: int = 0
    rejected: int = 0
    without_limit: int = 0
    negative_limits: int = 0
    negative_detects: int = 0  # counted only where a limit is at or below 0
    substituted: int = 0
    unknown_flags: frozenset[str] = frozenset()

    @property
    def is_clean(self) -> bool:
        return not any(self[1:])

    def plus(self, other: "Tally") -> "Tally":
        counts: Any = map(operator.add, self[:-1], other[:-1])
        return Tally._make([*counts, self.unknown_flags | other.unknown_flags])

    def notes(self) -> tuple[Note, ...]:
        if self.is_clean:
            return ()
        notes = []
        if self.above_range:
            results = counted(self.above_range, "result")
            text = f"{results} above the range (>) counted as the bound, so the limit may be too low."
            notes.append(Note(text, "has > values"))
        if self.rejected:
            notes.append(Note(f"Left out {counted(self.rejected, 'rejected result')}.", "rejected results left out"))
        if self.unknown_flags:
            text = f"Ignored qualifiers of unknown meaning: {', '.join(sorted(self.unknown_flags))}."
            notes.append(Note(text, "unknown qualifiers"))
        if self.without_limit:
            notes.append(_left_out(self.without_limit, self.values))
        if self.negative_limits and not self.negative_detects:
            text = (
                f"Took {counted(self.negative_limits, 'negative detection limit')} as real, as in "
                "blank-corrected data, though no detect is negative. Give NaN for a limit that is not known."
            )
            notes.append(Note(text, "negative limits"))
        if self.substituted:
            nondetects = counted(self.substituted, "nondetect")
            text = f"Substituted half the limit for {nondetects}, as asked; they count as detects."
            notes.append(Note(text, "half limits substituted"))
        return tuple(notes)


def _left_out(count: int, total: int) -> Note:
    share = f"{min(count / total, 1 if count == total else 0.99):.0%}" if 100 * count >= total else "under 1%"
    text = (
        f"Left out {counted(count, 'nondetect')} with no usable limit; dropping nondetects raises the mean. "
        f"That is {count:,} of {counted(total, 'value')} ({share}): give their limit to keep them."
    )
    return Note(text, f"{share} left out" if 5 * count >= total else "nondetects left out")
