"""The data as used, and the samples that were left out, as rows for people."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..results.data_used import Value

Row = dict[str, Any]

_MOST_ANALYTES = 3


def column_letters(number: int) -> str:
    """As a spreadsheet names the column of this number."""
    rest, last = divmod(number - 1, 26)
    return (column_letters(rest) if rest else "") + chr(ord("A") + last)


def numbered(values: Sequence[Value], unit: str, prefix: str = "", first: int = 1) -> Iterator[Row]:
    """Each value, and after it those that it was made of. The parts of number 7 are 7-1, 7-2 and so on."""
    for count, value in enumerate(values, first):
        own_unit = value.get("unit", unit)
        yield _row(f"{prefix}{count}", value, own_unit)
        yield from numbered(value["parts"], own_unit, f"{prefix}{count}-")


def is_part(row: Row) -> bool:
    return "-" in row["No."]


def _row(number: str, value: Value, unit: str) -> Row:
    factor, parts = value.get("factor"), len(value["parts"])
    other_unit = value["reported_unit"] if value["reported_unit"] != unit else None
    return {
        "No.": number,
        "Part's analyte": value.get("analyte"),
        "Sample": value["sample"],
        "Pooled area": value["area"],
        "Location": value["location"],
        "Sampled": value["date"],
        "Depth": value["depth"],
        "Value": value["value"],
        "Part's unit": value.get("unit"),
        "Detected": "no" if value["nondetect"] else "yes",
        "Factor": factor,
        "Term": None if factor is None else factor * value["value"],
        "Made as": f"{value['made_as']} (parts {number}-1 to {number}-{parts})" if parts else None,
        "As reported": " ".join(filter(None, (value["reported"], other_unit))) or None,
        "Qualifier": value["qualifier"],
        "Limit from": value["limit_from"],
        "File": value["file"],
        "Sheet": value["sheet"],
        "Row": value["row"],
        "Column": value["column"] and column_letters(value["column"]),
    }


def left_out_row(entry: Mapping[str, Any]) -> Row:
    analytes, more = entry["analytes"][:_MOST_ANALYTES], len(entry["analytes"]) - _MOST_ANALYTES
    return {
        "Sample": entry["sample"],
        "Location": entry["location"],
        "Sampled": entry["date"],
        "Depth": entry["depth"],
        "Reason": entry["reason"],
        "Results": entry["n_results"],
        "Analytes": "; ".join(analytes) + f"; and {more:,} more" * (more > 0),
        "File": entry["file"],
        "Sheet": entry["sheet"],
        "First row": entry["row"],
    }


def filled_headings(rows: Sequence[Row]) -> list[str]:
    return [heading for heading in (rows[0] if rows else ()) if any(row[heading] is not None for row in rows)]
