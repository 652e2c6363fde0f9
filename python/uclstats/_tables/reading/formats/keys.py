"""How names of columns and codes are compared."""

import re
import unicodedata

_NOT_OF_A_WORD = re.compile(r"[\W_]+")
_GAP_AFTER_SIGN = re.compile(r"(?<=[<>=]) ")


def name_key(name: str) -> str:
    """A name in lower case, without accents, spaces or punctuation. "<LOD" is a flag where "LOD" is a limit."""
    return _NOT_OF_A_WORD.sub("", unicodedata.normalize("NFKD", name).casefold().replace("<", "below"))


def code_key(role: str, code: str) -> str:
    """A code without letter case. Where codes are words, also without spaces or punctuation."""
    if role not in ("qualifier", "annotation", "value", "unit") and (word := name_key(code)):
        return word
    parts = unicodedata.normalize("NFKC", code).casefold().split()
    if role == "unit":
        return "".join(parts)
    return _GAP_AFTER_SIGN.sub("", " ".join(parts))  # "< MDL" is one code, and "N D" is two
