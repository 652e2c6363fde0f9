"""What to read from a table, once every column has its role."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..formats import Sense
from ..table import Column, Table
from .roles import Roles

Layout = Literal["long", "wide", "crosstab"]


class Limit(NamedTuple):
    """A column of limits, with the columns that give their unit and type."""

    value: Column
    unit: Column | None = None
    type: Column | None = None
    kind: Sense | None = None


@dataclass
class ResultColumn:
    """A column of results. `unit` gives a row's unit, and `default_unit` stands in where it gives none."""

    value: Column
    analyte: Column
    default_unit: str = ""
    unit: Column | None = None
    text: Column | None = None  # the same results as written, whose "<" counts
    qualifiers: list[Column] = field(default_factory=list)
    final_qualifiers: list[Column] = field(default_factory=list)
    marks: list[Column] = field(default_factory=list)
    detect: Column | None = None
    nondetect: Column | None = None
    dilution: Column | None = None
    limits: list[Limit] = field(default_factory=list)


@dataclass(frozen=True)
class Plan:
    """`roles` describes the table's rows. A crosstab also has `across`, with one row for each column of results."""

    layout: Layout
    table: Table
    results: list[ResultColumn]
    roles: Roles
    across: Roles | None = None
    asked: frozenset[str] = frozenset()  # the names in `analytes` that chose columns
