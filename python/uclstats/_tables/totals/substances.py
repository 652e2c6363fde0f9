"""Which substances an analyte's name stands for, however a laboratory spells it."""

import functools
import re
import unicodedata

from ..reading.profile.units import split_unit
from .factor_sets import BUILTINS, factor_set

LONGEST_NAME = 200  # a longer one is not parsed

_CHLORINES = {
    "tetra": 4, "te": 4, "t4": 4, "t": 4, "penta": 5, "pe": 5, "pn": 5, "p5": 5, "p": 5, "hexa": 6, "hx": 6, "h6": 6,
    "hepta": 7, "hp": 7, "h7": 7, "octa": 8, "oc": 8, "o8": 8, "o": 8,
}  # fmt: skip
_COUNT = "|".join(_CHLORINES)
_DIOXIN = re.compile(rf"(\d*)({_COUNT})(?:cd([df])|ch?loro?(?:dibenz(?:p|para|14|be14)?)?(dioxin|furan)[es]?)(\d*)")
_INVERTED = re.compile(r"(dibenz.+?(?:dioxin|furan)), ?([\d,]+-[a-z]+)-?")  # as Chemical Abstracts indexes it
_TWO_DIOXINS = re.compile(r"([\d,]+)-? ?[/+&] ?([\d,]+)(-? ?[a-z].+)")
_PCB_BY_PLACES = re.compile(rf"([2-6']*)(?:{_COUNT})(?:cb|ch?loro?(?:11')?biphenyl)([2-6']*)")
_PCB_PREFIX = r"(?:pcbs|p?cb|bz|iupac)(?:[ _#.-]|congener|no|bz)*"
_PCB_BY_NUMBER = re.compile(rf"{_PCB_PREFIX}\d{{1,3}}c?(?: ?(?:[/+&,]|and) ?(?:{_PCB_PREFIX})?\d{{1,3}}c?)*")
_CHLORINE_COUNT = re.compile(r"^(?:cl)?(?:10|[1-9])[ -]?(?=pcb)")  # as in 5PCB118
_FLUORANTHENES = re.compile(r"benz((?:[bjk](?:and)?){2,3})fluoranthenes?|(?:total)?benzfluoranthenes(?:total)?")
_IN_OTHER_LANGUAGES = {
    "benz": re.compile(r"benso?"),
    "pyrene": re.compile(r"p[yi]ree?n[eo]?$"),
    "anthracene": re.compile(r"anth?racee?n[eo]?$"),
    "fluoranthene": re.compile(r"fluoranth?ee?n[eo]?$"),
    "chrysene": re.compile(r"^(?:ch?|k)r[yi]see?n[eo]?$"),
}
_WITH_AN_ISOMER = {
    "chrysene": re.compile(r"chrysene(?:and|plus)?triphenylene|triphenylene(?:and|plus)?chrysene"),
    "dibenzahanthracene": re.compile(r"dibenz(?:ah|ac)(?:anthracene)?(?:and|plus)?(?:dibenz)?(?:ac|ah)anthracenes?"),
}
_REMARK = re.compile(r"(.*?[^/]) ?[(\[]([^()\[\]]+)[)\]]|(.+?)(?:, ?| - | )(total|dissolved|sim|by sim)")
_NOT_A_RESULT = re.compile(r"%|\b(?:rec|tefs?|rpf|[emr]?dl|rl|[mp]?ql|lo[dqr]|limit|ratio|tclp|splp)\b")

_LABELLED = re.compile(
    r"(?<!\d)13[ -]?c(?!h|on)|\bc-?13(?![\dh])|37-?cl|\bcl-?37\b|\b18o|(?<![a-z])d-?\d{1,2}\b|\dl\b|"
    r"label|deuter|\bsurr|\bstandard\b|\bi?std\b|\brecovery\b|\((?:is|ss|es|s)\)|^m\d?-?pf"
)
_EQUIVALENTS = re.compile(r"(?<![a-z])(?:i-?)?(?:teqs?|tec|tte|tpe|eq|bape)\b|equiv")
_SUMS = re.compile(
    r"(?<![a-z])(?:tot|totals?|sum|summe?|summa|somme|homolog\w*|congeners|isomers|pcbs|pahs|pcd[df]s?|pfass?|ddts|"
    r"ddx|aroclors|ices|mono|di|tri|tetra|penta|hexa|hepta|octa|nona)(?![a-z]|-?[a-z(\d]\w{2})|[σ∑]|^p[ac][bh]$|"
    r"^(?:tot|total|sum)\b|^(?:mono|di|tri|tetra|penta|hexa|hepta|octa|nona)[ -]?(?:cbs?|chlorobiphenyls?)$"
)
_IS_A_TOTAL = re.compile(r"\b(?:tot|total|sum|c?pahs?|dioxins)\b")
_DERIVED = re.compile(r"\bc[1-5]\b|alkyl|methyl|hydroxy|nitro")
_AROCLOR = re.compile(r"aroch?lor|(?<!\d)1[02]\d\d(?!\d)")


def plain_text(name: str) -> str:
    text = unicodedata.normalize("NFKC", name.replace("´", "'")).casefold()
    return " ".join(re.sub("[‐-―−]", "-", re.sub("[′’‘`]", "'", text)).split())


def substance_key(name: str) -> str:
    """What two spellings of one name share: its letters and digits."""
    return re.sub(r"[\W_]", "", plain_text(name)).replace("benzo", "benz")


def is_labelled(name: str) -> bool:
    """Whether it is a standard that the laboratory added."""
    return bool(_LABELLED.search(plain_text(name).replace("_", " ")))


def is_equivalents(name: str) -> bool:
    return bool(_EQUIVALENTS.search(plain_text(name).replace("_", " ")))


def is_sum(name: str, cas: str) -> bool:
    """Whether it is a laboratory's own total, or that of homologues, as "TCDD" is without a congener's CAS number."""
    if substances_in(name):
        return False
    lacks_positions = bool(_DIOXIN.fullmatch(substance_key(name))) and not substance_of_cas(cas)
    return lacks_positions or bool(_SUMS.search(plain_text(name).replace("_", " ")))


def is_ices_dioxin(name: str) -> bool:
    return name.upper().startswith(("CDD", "CDF")) and bool(substances_in(name))


def is_aroclor(name: str) -> bool:
    return bool(_AROCLOR.search(plain_text(name)))


def is_pcb_congener(name: str) -> bool:
    return any(substance.startswith("pcb") for substance in substances_in(name))


def substance_of_cas(cas: str) -> str | None:
    return _known()[1].get(cas)


@functools.lru_cache(maxsize=1 << 14)
def substances_in(name: str) -> frozenset[str]:
    """The dioxins, furans, PCBs or built-in PAHs that the name gives: several if they elute together, or none."""
    if len(name) > LONGEST_NAME or is_labelled(name) or is_equivalents(name):
        return frozenset()
    text = plain_text(split_unit(name)[0])
    if _DERIVED.search(text):
        return frozenset()
    spellings = [text]
    if remark := _REMARK.fullmatch(text):
        before, inside, unremarked = remark.groups()[:3]
        if inside and _NOT_A_RESULT.search(inside):
            return frozenset()
        # In "Total cPAHs (BaP)" the brackets hold what the sum is expressed as.
        spellings += [unremarked] if unremarked else [before] if _IS_A_TOTAL.search(before) else [before, inside]
    for spelling in spellings:
        if found := _recognised(spelling):
            return found
    pieces = [_recognised(piece) for piece in re.split(r" ?[+&] ?| and ", text)]
    return frozenset().union(*pieces) if all(pieces) else frozenset()


def _recognised(text: str) -> frozenset[str]:
    aliases = _known()[0]
    return frozenset(aliases.get(part, part) for part in _parse(text) if part in aliases or _is_congener(part))


def _is_congener(part: str) -> bool:
    return bool(re.fullmatch(r"pcb\d{1,3}|\d{4,8}cd[df]", part))


def _parse(text: str) -> list[str]:
    if match := _TWO_DIOXINS.fullmatch(text):
        return [*_parse(match[1] + match[3]), *_parse(match[2] + match[3])]
    text = _CHLORINE_COUNT.sub("", _INVERTED.sub(r"\2\1", text))
    key = re.sub("^total(?=ocd[df]$)", "", substance_key(text))  # a homologue with one member
    if match := _DIOXIN.fullmatch(key):
        count = _CHLORINES[match[2]]
        places = match[1] + match[5] or ("12346789" if count == 8 else "")
        return [f"{places}cd{(match[3] or match[4])[0]}"] if len(places) == count else []
    if _PCB_BY_NUMBER.fullmatch(text):
        numbers = [int(number) for number in re.findall(r"\d+", text)]
        return [f"pcb{number}" for number in numbers] if all(1 <= number <= 209 for number in numbers) else []
    if match := _PCB_BY_PLACES.fullmatch(re.sub(r"[^a-z\d']", "", text)):
        return [f"{match[1]}{match[2]}cb"]
    key = key.replace("è", "e").replace("é", "e")
    for english, pattern in _IN_OTHER_LANGUAGES.items():
        key = pattern.sub(english, key)
    if match := _FLUORANTHENES.fullmatch(key):
        return [f"benz{letter}fluoranthene" for letter in (match[1] or "bjk").replace("and", "")]
    return [next((substance for substance, pattern in _WITH_AN_ISOMER.items() if pattern.fullmatch(key)), key)]


@functools.cache
def _known() -> tuple[dict[str, str], dict[str, str]]:
    """The built-in substances, by each parsed name and by CAS number."""
    by_name: dict[str, str] = {}
    by_cas: dict[str, str] = {}
    for key in BUILTINS:
        for factor in factor_set(key).factors:
            names = [_parse(plain_text(name))[0] for name in (factor.name, *factor.other_names)]
            by_name |= dict.fromkeys([*names, substance_key(factor.cas)], names[0])
            by_cas[factor.cas] = names[0]
    return by_name, by_cas
