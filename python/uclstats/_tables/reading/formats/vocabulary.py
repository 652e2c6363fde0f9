"""The words that a format's file may use: roles of columns, and senses of codes."""

import enum


class Sense(enum.Enum):
    """What a code says."""

    # Of a result.
    HARMLESS = "harmless"  # nothing that bears on its use
    EMPTY = "empty"  # it stands in for an empty cell
    DETECT = "detect"
    SUSPECT = "suspect"  # the value stands, but its owner doubts it
    OVER_RANGE = "over_range"  # a measured value beyond the calibration: it stands unless there is a re-run
    UNQUANTIFIED = "unquantified"  # present; the value stands if there is one
    ABOVE = "above"  # greater than the value
    NONDETECT = "nondetect"
    BELOW_DETECTION = "below_detection"  # a nondetect that points to a limit of that kind
    BELOW_QUANTITATION = "below_quantitation"
    BELOW_REPORTING = "below_reporting"
    MISSING = "missing"  # there is no result, whatever the cell holds
    SUPERSEDED = "superseded"  # another result is the one to report
    REJECTED = "rejected"

    # Of a record.
    NORMAL = "normal"
    FIELD_DUPLICATE = "field_duplicate"
    LAB_DUPLICATE = "lab_duplicate"
    BLANK = "blank"
    SPIKE = "spike"
    SURROGATE = "surrogate"  # also internal standards
    CONTROL = "control"  # any other quality control
    TIC = "tic"  # a tentatively identified compound
    STATISTIC = "statistic"  # a summary of several results
    RERUN = "rerun"  # a dilution, re-extraction or second analysis

    # Of a limit.
    DETECTION_LIMIT = "detection_limit"
    QUANTITATION_LIMIT = "quantitation_limit"
    REPORTING_LIMIT = "reporting_limit"
    UPPER_LIMIT = "upper_limit"
    NOT_A_LIMIT = "not_a_limit"  # a standard, a holding time, an uncertainty

    @property
    def is_nondetect(self) -> bool:
        return self is Sense.NONDETECT or self in _LIMIT_POINTED_TO

    @property
    def is_quality_control(self) -> bool:
        return self in (Sense.LAB_DUPLICATE, Sense.BLANK, Sense.SPIKE, Sense.SURROGATE, Sense.CONTROL)

    @property
    def limit(self) -> "Sense | None":
        """The kind of limit that a nondetect's code names."""
        return _LIMIT_POINTED_TO.get(self)


_LIMIT_POINTED_TO = {
    Sense.BELOW_DETECTION: Sense.DETECTION_LIMIT,
    Sense.BELOW_QUANTITATION: Sense.QUANTITATION_LIMIT,
    Sense.BELOW_REPORTING: Sense.REPORTING_LIMIT,
}


def _span(first: Sense, last: Sense) -> frozenset[Sense]:
    senses = list(Sense)
    return frozenset(senses[senses.index(first) : senses.index(last) + 1])


_OF_RESULT = _span(Sense.HARMLESS, Sense.REJECTED)
_OF_RECORD = _span(Sense.NORMAL, Sense.RERUN)
LIMIT_KINDS = _span(Sense.DETECTION_LIMIT, Sense.NOT_A_LIMIT)

# fmt: off
COLUMN_ROLES = (
    "analyte", "cas", "value", "unit", "speciation", "basis", "fraction", "medium", "submedium", "leachate", "group",
    "final_qualifier", "qualifier", "annotation", "condition", "status", "detect", "nondetect", "reportable",
    "sample_type", "result_type", "statistic", "test_type", "dilution", "field_duplicate", "lab_duplicate",
    "lab_replicate_number", "field_replicate_number", "parent", "sample", "lab_sample", "location", "date", "time",
    "depth", "depth_unit", "method",
)
# fmt: on
CODED_ROLES = {
    "qualifier": _OF_RESULT | _OF_RECORD,
    "annotation": _OF_RESULT | _OF_RECORD,
    "condition": _OF_RESULT,
    "status": _OF_RESULT,
    "value": frozenset([Sense.MISSING]),
    "limit_type": LIMIT_KINDS,
    **dict.fromkeys(
        ("sample_type", "result_type", "statistic", "test_type", "medium", "sample", "location"), _OF_RECORD
    ),
}
LABELED_ROLES = ("unit", "basis", "fraction", "medium", "submedium")
