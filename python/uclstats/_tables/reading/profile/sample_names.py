"""What the names of samples, and the words beside them, say of their kind."""

import re

KIND_OF_SAMPLE = re.compile(
    r"(?:(?:field|trip|travel|lab(?:oratory)?|method|equip(?:ment)?|"
    r"rinse|rinsate|matrix|blind|q[ac]|blank)[ _.-]*){0,2}"
    r"(?:blank|rinsate|dup|duplicate|replicate|spike|spike dup\w*|surrogate|control sample|reference material)"
    r"(?:[ _#-]*\d{1,3}| sample)?",
    re.IGNORECASE,
)
KIND_IN_COMMENT = re.compile(rf"(?:{KIND_OF_SAMPLE.pattern})(?=$| of | - )", re.IGNORECASE)
ROUTINE = re.compile(r"(?:field |primary |normal |regular )?sample|routine|original|grab|composite|parent", re.I)
WAY_OF_SAMPLING = re.compile(r"grab|compos|integrat|discrete|routine|sample|field|unknown", re.IGNORECASE)
SPIKE_AMOUNT = re.compile(r"spike(?:level|amount|added|conc(?:entration)?|value)|amountspiked")
SURROGATE = re.compile(r"\bsurr(?:ogate)?\b", re.IGNORECASE)
RECOVERY = re.compile(r"(?:%|percent) ?rec(?:overy|\.)?", re.IGNORECASE)

# No place is called these. FD-1, STD-1, Dorm 2 and Spike Camp may well be places.
_UNMISTAKABLE = re.compile(
    r"blank|rinsate|dup|field rep|matrix spike|spiked|^spike[\W\d]*$|reference material|lab(?:oratory)? control|"
    r"milli-?q|(?<![a-z])(?:blk|l?lcsd?|crm|srm|oreas|nist|[ic]c[vb])(?![a-z])|^(?:qc|lab|batch)[ _-]?[a-z]|"
    r"(?-i:^(?:DORM|DOLT|TORT)-\d)",
    re.IGNORECASE,
)
_ENDING = re.compile(r"[ _-]*\(?(?:msd?|spike|spk|fd|rep|d|split)\)?$", re.IGNORECASE)
# Initials of blanks, standards and reference materials. As often they are a test boring's, or a bay's.
_INITIALS = re.compile(
    r"(?<![A-Za-z])(?:[TFE]B|ERB|FRB|EQB|Q[AC]|STD|[Ss]tandard|STANDARD)(?![A-Za-z])|"
    r"^[RM]B(?![A-Za-z])|[TFE]B[ _-]?\d{6,8}$"
)


def is_unmistakable(name: str, others: set[str]) -> bool:
    """Whether a name that looks like quality control can be nothing else: Trip Blank, or MW-3-MS beside MW-3."""
    ending = _ENDING.search(name)
    return bool(_UNMISTAKABLE.search(name)) or bool(ending and name[: ending.start()] in others)


def has_initials_of_control(name: str) -> bool:
    return bool(_INITIALS.search(name))


def shapes_of(name: str) -> tuple[bool, str]:
    """Two things that most samples of one survey share: having a number, and the letters that they start with."""
    letters = re.match(r"[^\W\d_]*", name)
    return any(map(str.isdigit, name)), letters[0].casefold() if letters else ""
