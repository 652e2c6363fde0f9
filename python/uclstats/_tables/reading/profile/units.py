"""Units: which are of one kind, and exact conversion between those that are."""

import re
import unicodedata
from decimal import Context, Decimal
from functools import lru_cache
from typing import NamedTuple

from ...._input.cells import is_missing

# Powers of ten, so that every conversion is exact in decimal.
_PREFIXES = {"f": -15, "p": -12, "n": -9, "µ": -6, "m": -3, "": 0}
_AMOUNTS = {
    "mass": {prefix + "g": power for prefix, power in _PREFIXES.items()} | {"kg": 3},
    "moles": {prefix + "mol": power for prefix, power in _PREFIXES.items()},
    "equivalents": {"µeq": -6, "meq": -3, "eq": 0},
    "curies": {prefix + "Ci": power for prefix, power in _PREFIXES.items()},
    "becquerels": {"mBq": -3, "Bq": 0, "kBq": 3},
} | {count: {count: 0} for count in ("#", "CFU", "MPN", "pfu", "fibers", "copies")}
# Litres and cubic metres stay apart: µg/L in groundwater and µg/m³ in soil gas often share a file.
_PER = {
    "litre": {"100L": 2, "10L": 1, "L": 0, "dm³": 0, "dL": -1, "100mL": -1, "10mL": -2, "mL": -3, "cm³": -3},
    "mass": {"kg": 3, "100g": 2, "g": 0, "mg": -3},
    "cubic metre": {"m³": 0},
    "area": {"m²": 0, "100cm²": -2, "cm²": -4},
}
# ppm may mean mg/kg, mg/L or a share by volume, so it joins none of them. ppt is thousands or trillions.
_OTHER_KINDS = {
    "parts": {"ppm": -6, "ppb": -9},
    "parts by volume": {"ppmv": -6, "ppbv": -9, "pptv": -12},
    "conductivity": {"µS/cm": -4, "mS/cm": -1, "mS/m": -3, "dS/m": -1, "S/m": 0, "µS/m": -6},
}
_SINGLE_UNITS = "% ppt NTU FNU SU °C °F mV"
_SPELLINGS = {
    "umho/cm": "µS/cm", "umhos/cm": "µS/cm", "mmho/cm": "mS/cm", "mmhos/cm": "mS/cm", "percent": "%", "pct": "%",
    "percentage": "%",
    "degc": "°C", "degf": "°F", "s.u.": "SU", "stdunits": "SU", "standardunits": "SU", "phunits": "SU",
    "degreescelsius": "°C", "degreesfahrenheit": "°F", "nephelometricturbidityunits": "NTU",
}  # fmt: skip
_MOLAR = {"mM": "mmol/L", "uM": "umol/L", "nM": "nmol/L"}  # told from lengths by letter case alone
_SPECIES = "N P C S NO2 NO3 NH3 NH4 PO4 SO4 CO3 HCO3 CaCO3 SiO2 Si Cr Cl CN O2 TEQ"
_BASES = {
    "dry": re.compile(
        r"\b(?:dry(?:[ -]?(?:weight|wt|basis|matter|mass)){0,2}|d\.?w|dwt|(?<=g )(?:dm|t[sm]|ds|ms|t\.?v))\b\.?",
        re.IGNORECASE,
    ),
    "wet": re.compile(
        r"\b(?:(?:wet|fresh)(?:[ -]?(?:weight|wt|basis|mass)){0,2}|w\.?w|wwt|as received)\b\.?", re.IGNORECASE
    ),
}
_ABBREVIATIONS = {
    "pico": "p", "nano": "n", "micro": "u", "milli": "m", "kilo": "k", "gram": "g", "curie": "ci", "mole": "mol",
    "equivalent": "eq", "siemens": "s", "centimeter": "cm", "cubic meter": "m3", "square meter": "m2", "liter": "l",
    "litre": "l",
}  # fmt: skip
_SPELT_OUT = re.compile(f"({'|'.join(_ABBREVIATIONS)})(?:s(?![a-z]))?")
_WITHOUT_SLASH = re.compile(
    r"^([pnum](?:g|mol|eq|ci)|[um]s(?=.?cm)|[um]mhos?)[ _.-]?(?:per[ _]?)?(l|ml|kg|g|m3|cm)(?:-?1)?$"
)
# Enough to tell that a cell is some unit, though not one that converts.
_ATOM = (
    r"(?:\d+ ?)?(?:[kcdmunpf]?(?:g|l|m|s|mol|eq|ci|bq|mhos?)|ft|in|cfu|mpn|col|cells?|#|no|n|sec|min|hr?|d|day)[23]?"
)
_OTHER_UNIT = re.compile(
    rf"{_ATOM}(?:/{_ATOM})+(?![a-z]).{{0,20}}|(?:wt|vol|w/w)[ .-]*%|%.{{0,12}}|deg(?:rees?)? ?[cf].{{0,9}}|°.{{0,2}}|"
    r"ppth|ph[ _-]?(?:units?|enh\w*)|unitless|no units?|cfs|psu|ftu|pcu|tcu|jtu|mm ?hg|count|ratio|pp[mbt] .{1,12}|g/t"
)
_LENGTHS = frozenset(["m", "cm", "mm", "µm", "um", "km", "ft", "feet", "g", "kg"])
_EXACT = Context(prec=40)


class Unit(NamedTuple):
    """A unit. Those of equal `kind` differ by a power of ten."""

    symbol: str
    dimension: str
    power: int = 0
    speciation: str = ""
    basis: str = ""

    @property
    def kind(self) -> tuple[str, str, str]:
        return self.dimension, self.speciation.lower(), self.basis

    @property
    def label(self) -> str:
        return " ".join(filter(None, (self.symbol, self.speciation and f"as {self.speciation}", self.basis)))


def _key(symbol: str) -> str:
    text = unicodedata.normalize("NFKC", symbol).replace("Âμ", "u").replace("Î1⁄4", "u")  # µ, decoded wrongly
    text = text.lower().replace("μ", "u").replace("−", "-").replace(" per ", "/")
    text = _SPELT_OUT.sub(lambda match: _ABBREVIATIONS[match[1]], re.sub(r"^[?\ufffd]+(?=g/)", "u", text))
    text = re.sub(r"[ .·*]([a-z]+)\^?-(\d)$", lambda match: f"/{match[1]}{match[2].strip('1')}", text)  # mg L-1
    text = _WITHOUT_SLASH.sub(r"\1/\2", re.sub(r"(?<=[um])(?:ekv|val)(?=/)", "eq", text))
    return re.sub(r"[ ^]", "", re.sub(r"^mcg", "ug", text))


def _known_units() -> dict[str, Unit]:
    units = [
        Unit(f"{top}/{bottom}", f"{amount} per {per}", top_power - bottom_power)
        for amount, tops in _AMOUNTS.items()
        for per, bottoms in _PER.items()
        for top, top_power in tops.items()
        for bottom, bottom_power in bottoms.items()
    ]
    units += [Unit(symbol, kind, power) for kind, symbols in _OTHER_KINDS.items() for symbol, power in symbols.items()]
    units += [Unit(symbol, symbol) for symbol in _SINGLE_UNITS.split()]
    known = {_key(unit.symbol): unit for unit in units}
    return known | {spelling: known[_key(symbol)] for spelling, symbol in _SPELLINGS.items()}


_KNOWN = _known_units()
_KNOWN_DIMENSIONS = frozenset(unit.dimension for unit in _KNOWN.values())
_KNOWN_SPECIES = {name.lower(): name for name in _SPECIES.split()} | {
    "nitrogen": "N", "phosphorus": "P", "calcium carbonate": "CaCO3", "nitrate": "NO3", "nitrite": "NO2",
}  # fmt: skip
_AS_SPECIES = re.compile(r"(.+?)[ (,_-]+as ?([^ ()]+|calcium carbonate)\)?", re.IGNORECASE)
_TRAILING_SPECIES = re.compile(r"(.+?)[ _-]+\(?(\w+)\)?")
_INNER_SPECIES = re.compile(r"(\w+?)[ -](\w+) ?(/.+)")  # mg N/L


@lru_cache(maxsize=4096)
def parse_unit(text: str, speciation: str = "", basis: str = "") -> Unit:
    """Read a unit, with the speciation and weight basis that its own text or other columns give."""
    text = "" if is_missing(text) and text not in ("nM", "nm") else text.strip()
    if text[:1] + text[-1:] in ("()", "[]"):
        text = text[1:-1].strip()
    text = re.sub(r"(?i)_(?=dry|wet|[dw]w)", " ", text)
    bases = {name for name, pattern in _BASES.items() if pattern.search(text)}
    for name in bases:
        text = re.sub(r"\(\s*\)", "", _BASES[name].sub("", text)).strip(" ,-_")
    text, own_species = _split_species(text)
    unit = _KNOWN.get(_key(_MOLAR.get(text.replace("µ", "u").replace("μ", "u"), text))) or Unit(text, _key(text))

    named = [own_species, "" if is_missing(speciation) else re.sub(r"(?i)^as ", "", speciation)]
    species = {_KNOWN_SPECIES.get(name.lower(), name) for name in named if name}
    # Laboratories fill the basis column for water as well, where it means nothing.
    if not is_missing(basis) and not unit.dimension.endswith("litre") and basis.lower() != "n":
        stated = {"d": "dry", "w": "wet"}.get(basis.lower(), basis.lower())
        bases.add(next((name for name, pattern in _BASES.items() if pattern.fullmatch(stated)), stated))
    return unit._replace(speciation=" and ".join(sorted(species)), basis=" and ".join(sorted(bases)))


def _split_species(text: str) -> tuple[str, str]:
    if len(text) > 60:
        return text, ""
    if match := _AS_SPECIES.fullmatch(text):
        return match[1], match[2]
    if (match := _TRAILING_SPECIES.fullmatch(text)) and match[2].lower() in _KNOWN_SPECIES and _key(match[1]) in _KNOWN:
        return match[1], match[2]
    if (match := _INNER_SPECIES.fullmatch(text)) and match[2].lower() in _KNOWN_SPECIES:
        return match[1] + match[3], match[2]
    return text, ""


def is_known_unit(text: str) -> bool:
    """Whether the text is a unit in the tables above."""
    return len(text) <= 60 and parse_unit(text).dimension in _KNOWN_DIMENSIONS


@lru_cache(maxsize=4096)
def is_unit_like(text: str) -> bool:
    """Whether the text is a unit, known or not."""
    if not 0 < len(text) <= 60:
        return False
    bare = text.strip("()[]")
    plain = bare.lower().replace("µ", "u").replace("μ", "u").replace("³", "3").replace("²", "2")
    return is_known_unit(text) or bare in _LENGTHS or (plain != "n/d" and bool(_OTHER_UNIT.fullmatch(plain)))


@lru_cache(maxsize=4096)
def split_unit(name: str) -> tuple[str, str]:
    """Part a name such as ``Lead (mg/kg)`` or ``Lead_ug_L`` from its unit, which is "" if there is none."""
    if len(name) > 200:
        return name, ""
    for gap in re.finditer(r"[ _,.]+(?:in )?|(?=[(\[%])", name):
        head, tail = name[: gap.start()].rstrip(" ,-"), name[gap.end() :]
        bare = re.sub(r"[()\[\]]", "", tail)
        for unit in (re.sub(r"_per_|[_.]", "/", bare.rstrip("."), count=1).replace("_", " "), bare):
            if head and head.count("(") == head.count(")") and is_known_unit(unit):
                return head, unit
    if (match := re.fullmatch(r"(.+?) ?\(([^()]+)\) ?(\([^()]+\))", name)) and is_known_unit(match[2]):
        return f"{match[1]} {match[3]}", match[2]
    if match := re.fullmatch(r"(.+?) ?[(\[]([\w#]{1,8}/(?:\d* ?m?[Ll]|k?g|c?m[23²³]?|s|sec|min|hr?|d|day))[)\]]", name):
        return match[1], match[2]
    if (match := re.fullmatch(r"(.+?) ?[(\[](\S+/\S+)( [^()]+)[)\]]", name)) and is_known_unit(match[2]):
        return match[1], match[2] + match[3]
    return name, ""


def shift(value: float, power: int) -> float:
    """`value` times ten to the `power`, done in decimal so that 0.004 mg/L is exactly 4 µg/L."""
    return float(Decimal(repr(float(value))).scaleb(power, _EXACT))


def limit_unit(own: Unit, of_result: Unit) -> Unit | None:
    """A limit's unit, or None if it is of another kind than its result's. Beside "mg/L as N", "mg/L" is also as N."""
    if not of_result.symbol:
        return own
    if not own.symbol:
        return of_result
    unit = own._replace(speciation=own.speciation or of_result.speciation, basis=own.basis or of_result.basis)
    return unit if unit.kind == of_result.kind else None
