"""The conditions that `where` takes, such as ``Area=North`` and ``Depth<=2``."""

import re
from typing import NamedTuple

_CONDITION = re.compile(r"(.+?)\s*(!=|<=|>=|==?|<|>)\s*(.*)", re.DOTALL)


class Condition(NamedTuple):
    column: str
    operator: str
    value: str

    def __str__(self) -> str:
        return "".join(self)


def parse_condition(text: str) -> Condition:
    match = _CONDITION.fullmatch(text.strip())
    if not match or (match[2][0] in "<>" and not match[3]):
        raise ValueError(f"where must be COLUMN=VALUE, or the same with !=, <, <=, > or >=, not {text!r}")
    return Condition(match[1], match[2].replace("==", "="), " ".join(match[3].split()))
