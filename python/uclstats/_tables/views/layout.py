"""The widths of a printed table's columns, and where its text wraps. Lengths are pixels of 9-point Arial."""

import functools
import math
import re

from .listing import Listing, as_text

FONT, POINTS = "Arial", 9
# Letter has 979 between the margins, and LibreOffice's columns are 6% wider than Excel's: that prints at 8.2 points.
PAGE = 1010
PADDING, BOLD = 14, 1.1
_WIDEST_WORDS = range(170, 50, -10)
_WIDEST_KEPT_WHOLE = 130  # a longer word may have to wrap after a sign within it
_WIDEST_CELL = 300
# Arial's letters in ems, rounded up. Bold ones are wider, but not bold digits.
_EMS = (
    dict.fromkeys("ijl'|", 0.23)
    | dict.fromkeys("ftI.,:;![]/\\ ", 0.28)
    | dict.fromkeys("r()-", 0.34)
    | dict.fromkeys("cksvxyzJ", 0.5)
    | dict.fromkeys("0123456789abdeghnopquL_$#µ", 0.56)
    | dict.fromkeys("ABEFKPSTVXYZ<>=+", 0.67)
    | dict.fromkeys("wCDGHNOQRU", 0.75)
    | dict.fromkeys("mM%", 0.89)
)
_AFTER_A_SIGN = re.compile(r"(?<=[-_/:)\]])(?=[\w(\[])|(?<=[^\W\d]\.)(?=\w)|(?<=\.)(?=\d+\.)")


@functools.lru_cache(maxsize=1 << 14)
def pixels(text: str) -> float:
    return POINTS * 4 / 3 * sum(_EMS.get(letter, 1.0) for letter in text)


@functools.lru_cache(maxsize=1 << 14)
def pieces(text: str, width: float) -> list[str]:
    """A line may end after any of these."""
    words = re.split(r"(?<= )", text)
    return [
        piece for word in words for piece in (_AFTER_A_SIGN.split(word) if pixels(word.rstrip()) > width else [word])
    ]


def wrapped(text: str, width: float) -> list[str]:
    lines = [""]
    for piece in pieces(text, width):
        if lines[-1] and pixels((lines[-1] + piece).rstrip()) > width:
            lines.append("")
        lines[-1] += piece
    return lines


def n_lines(text: str, width: float) -> int:
    return sum(math.ceil(pixels(line.rstrip()) / width) or 1 for line in wrapped(text, width))


def _longest_piece(text: str) -> float:
    return max(pixels(piece.rstrip()) for piece in pieces(text, _WIDEST_KEPT_WHOLE))


def widths_of(listing: Listing) -> list[int]:
    """Each column has room for its longest word. The rest of the page goes to those that would wrap the most."""
    columns = {name: [as_text(line.cells.get(name, "")) for line in listing.lines] for name in listing.headings}
    longest = [max(BOLD * _longest_piece(name), *map(_longest_piece, set(texts))) for name, texts in columns.items()]
    # Only if the page has no room for them all do the longest words break.
    fitting = (cap for cap in _WIDEST_WORDS if sum(min(width, cap) + PADDING for width in longest) <= PAGE)
    cap = next(fitting, _WIDEST_WORDS[-1])
    least = [min(width, cap) + PADDING for width in longest]
    typical = (sorted(map(pixels, texts))[len(texts) * 9 // 10] for texts in columns.values())
    wanted = [max(low, min(width, _WIDEST_CELL) + PADDING) for low, width in zip(least, typical, strict=True)]
    if (lacking := sum(wanted) - sum(least)) <= (spare := PAGE - sum(least)):
        return [math.floor(width * PAGE / sum(wanted)) for width in wanted]
    return [round(low + max(spare, 0) * (high - low) / (lacking or 1)) for low, high in zip(least, wanted, strict=True)]
