"""The roles that a column can have, and how an answer writes one."""

from .formats import Sense
from .formats.vocabulary import COLUMN_ROLES

# In order of precedence. "limit" is of no one kind, or has a column that gives each row's.
LIMIT_ROLES = {
    "limit": None,
    "reporting_limit": Sense.REPORTING_LIMIT,
    "quantitation_limit": Sense.QUANTITATION_LIMIT,
    "detection_limit": Sense.DETECTION_LIMIT,
}
ROLES = (*COLUMN_ROLES, *LIMIT_ROLES, "limit_unit", "limit_type", "result_text", "marks", "label", "place", "ignore")
ROLES_OF_MANY_COLUMNS = frozenset(
    ["qualifier", "final_qualifier", "annotation", "marks", "status", "sample_type", "result_type", "group", "date"]
) | {"time", "depth", "depth_unit", "label", "place", "limit_unit", "limit_type", "ignore", *LIMIT_ROLES}
# Where there are several columns of results, a column in one of these roles goes with some of them.
COMPANION_ROLES = ("unit", "qualifier", "final_qualifier", "detect", "nondetect", "marks", *LIMIT_ROLES)
EVERY = "*"


def split_role(text: str) -> tuple[str, list[str]]:
    """The role and the columns of results in ``qualifier of Lead | Zinc``."""
    role, _, owners = text.partition(" of ")
    return role.strip(), [name.strip() for name in owners.split(" | ") if name.strip()]


def join_role(role: str, owners: list[str]) -> str:
    return f"{role} of {' | '.join(owners)}" if owners else role
