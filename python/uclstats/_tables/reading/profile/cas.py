"""CAS registry numbers."""

import re

_CAS = re.compile(r"0*([1-9]\d{1,6})(-?)(\d\d)\2(\d)")


def cas_number(text: str) -> str:
    """The text as a CAS number with its hyphens, or "" if its form or its check digit says that it is none."""
    if not (match := _CAS.fullmatch(text.strip())):
        return ""
    first, _, second, check = match.groups()
    total = sum(place * int(digit) for place, digit in enumerate(reversed(first + second), 1))
    return f"{first}-{second}-{check}" if total % 10 == int(check) else ""


def looks_like_cas(text: str) -> bool:
    """Without hyphens, one whole number in ten would pass."""
    return "-" in text and bool(cas_number(text))
