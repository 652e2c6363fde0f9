"""Known formats: their columns, and what their codes mean. Each is a file in `data`, whose README has the schema."""

from .catalog import all_formats, general_format, recognize
from .format import Companion, Flags, Format, Legend, LimitColumns, WideColumns
from .keys import name_key
from .vocabulary import Sense

__all__ = [
    "Companion",
    "Flags",
    "Format",
    "Legend",
    "LimitColumns",
    "Sense",
    "WideColumns",
    "all_formats",
    "general_format",
    "name_key",
    "recognize",
]
