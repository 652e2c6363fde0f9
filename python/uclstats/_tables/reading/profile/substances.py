"""Whether a name is that of something that laboratories measure. It goes by the parts that such names are made of."""

import re
import unicodedata
from functools import lru_cache

from ..formats import name_key
from .units import split_unit
from .vocabulary import word_list

_COMMON = word_list("common_analytes")
_SYMBOLS = word_list("symbols")
_WORDS = word_list("substances") | {word for word in _COMMON if len(word) > 2}
_ALSO_WORDS = frozenset(["COD", "DOC"])  # in capitals only: cod is a fish
_PARTS = re.compile(
    r"ch?lor[oiadu]|fluor[oiae]|brom[oia]|benz|phen[oyae]|fenol|methyl|ethyl|propyl|butyl|[mo]ethane|ethene|naphth|"
    r"naftal|pyren|anthrac|antrac|chrysen|xylen|toluen|phthal|nitr[aio]|ammoni|phosph|fosf|sul(?:f|ph)[aiou]|cyan|"
    r"hydro(?:carb|x|gen)|carbonate|dioxin|furan|aroclor|aldrin|eldrin|endrin|lindane|toxaphene|azine|acet[oa]|"
    r"aldehyd|(?:an|en|in)one\b|anol\b|thion\b|thrin\b|azole\b|stickstoff|"
    r"[a-z]{2}cb\b|\b(?:t|pe|hx|hp|o)cd[df]|\bhbcd|^\d'?(?:,\d'?)+-[a-z]|"
    r"\b(?:pcbs?|cb|p?bde|pahs?|pcd[df]s?)(?:\b|\d)|\bpf(?:as|[a-z]{1,4}[as])\b|\btot[ -]?[np]\b|\bc\d+ ?- ?c\d+"
)
_TOKENS = re.compile(r"[^\W_]+")
_PLACE = re.compile(r"\b(?:creek|river|lake|mine|road|street|mountain|hill|park|bay|island|inc|ltd|lab\w*)\b")


def is_common_analyte(name: str) -> bool:
    """Whether the whole name is that of one of the analytes most often met."""
    return name_key(split_unit(name)[0]) in _COMMON


@lru_cache(maxsize=1 << 13)
def is_substance(name: str) -> bool:
    if len(name) > 120:
        return False
    tokens = _TOKENS.findall(name)
    if tokens and tokens[0] in _SYMBOLS and (len(tokens) == 1 or not (tokens[0].isupper() or tokens[1].isdigit())):
        return True
    plain = unicodedata.normalize("NFKD", name.casefold().replace("ø", "o")).encode("ascii", "ignore").decode()
    plain = plain.replace("_", " ")
    if _ALSO_WORDS.intersection(tokens):
        return True
    return bool(_WORDS.intersection(_TOKENS.findall(plain)) or _PARTS.search(plain)) and not _PLACE.search(plain)
