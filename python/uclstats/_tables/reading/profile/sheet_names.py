"""What the names of a workbook's sheets suggest."""

import re

_NOT_DATA = re.compile(
    r"(?<![a-z])(?:qa|qc[a-z]*|qaqc|ms|msd|mb|dups?|duplicates|[cs]rms?|quality control|"
    r"blanks?|spikes?|lcs|surrogates?|notes?|read ?me|cover|legend|"
    r"glossary|meta ?data|dictionary|definitions?|qualifiers|instructions?|about|"
    r"info(?:rmation)?|criteria)(?![a-z])",
    re.IGNORECASE,
)
_BESIDE_DATA = re.compile(
    r"(?<![a-z])(?:[a-z]{0,3}calib[a-z]*|summary|statistics|pivot|averages?|"
    r"stats|means|plots?|charts?|graphs?|limits|standards|guidelines|"
    r"screening|[mr]dls?|lo[dq]s?|methods?|permitted|look ?ups?|codes|locations|sites|stations)(?![a-z])",
    re.IGNORECASE,
)
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d")
_PART_OF_YEAR = re.compile(
    r"(?<![a-z])(?:q[1-4]|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|spring|summer|fall|autumn|winter)[a-z]*|[\W\d_]"
)


def is_not_data(name: str) -> bool:
    """Whether the sheet is named for quality control or for notes."""
    return bool(_NOT_DATA.search(name))


def is_beside_data(name: str) -> bool:
    """Whether the sheet is named for summaries or look-up lists. Some such sheets hold the results all the same."""
    return bool(_BESIDE_DATA.search(name))


def are_periods(names: list[str]) -> bool:
    """Whether the sheets' names differ only in their years, quarters or months."""
    return all(map(_YEAR.search, names)) and len({_PART_OF_YEAR.sub("", name.lower()) for name in names}) == 1
