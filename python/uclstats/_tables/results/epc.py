"""The exposure point concentration: the one number that a group contributes to a risk assessment."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..._base.wording import STATUS_LABELS, Note, number
from ..._compute.methods import METHODS
from ..._results.analysis import Analysis

EPC_CHOICES = ("ucl", "lesser")
MAXIMUM = "maximum"  # an override may choose it in place of a method


class Epc(NamedTuple):
    epc: float | None
    epc_basis: str
    epc_statistic: str | None
    epc_rationale: str


def choose_epc(analysis: Analysis, largest_detect: float | None, choice: str) -> Epc:
    """The largest detect is given apart, because with `substitute` the analysis takes half limits for detects."""
    chosen = analysis.recommended
    if largest_detect is None:
        why = "no detects" if analysis.n else "no usable results"
        return Epc(None, f"none: {why}", None, f"There is no EPC: the group has {why}.")
    if not chosen:
        why = Note.of(analysis.warnings[0]).cause
        rationale = f"The largest detect stands in, and may be below the true mean. There is no UCL: {why}."
        return Epc(largest_detect, f"maximum detect: {STATUS_LABELS[analysis.status]}", "maximum detect", rationale)
    title = METHODS[chosen.method]._title(analysis.confidence_level)
    if choice == "lesser" and largest_detect < chosen.value:
        rationale = (
            f"The lesser of the two, as asked: the UCL ({title}) is {number(chosen.value)}. "
            "The largest detect may be below the true mean."
        )
        return Epc(largest_detect, "maximum detect: lower than the UCL", "maximum detect", rationale)
    why = chosen.reason.removesuffix(".")
    return Epc(
        chosen.value, "recommended UCL", f"{title} UCL", f"By the {analysis.rules} rules. {why[:1].upper()}{why[1:]}."
    )


def chosen_epc(analysis: Analysis, largest_detect: float | None, method: str) -> Epc | None:
    """The EPC that an override asks for. None if the data do not allow it."""
    value = largest_detect if method == MAXIMUM else analysis.ucls.get(method)
    if value is None:
        return None
    statistic = "maximum detect" if method == MAXIMUM else f"{METHODS[method]._title(analysis.confidence_level)} UCL"
    return Epc(value, "override", statistic, "")


def of_location_means(epc: Epc) -> Epc:
    """The largest of the values is then nothing that was measured."""
    if epc.epc_statistic != "maximum detect":
        return epc
    rationale = epc.epc_rationale.replace("largest detect", "largest mean of a location")
    return epc._replace(epc_statistic="maximum of the locations' means", epc_rationale=rationale)


def described(epc: float | None, statistic: str | None) -> str:
    return "no EPC" if epc is None else f"the {statistic}, {number(epc)}"


def left_out_sentences(override: Mapping[str, Any]) -> list[str]:
    return [f"Left out {item['samples']}: {sentence(item['reason'])}" for item in override["left_out"]]


def judgment(override: Mapping[str, Any]) -> str:
    """What a group's overrides did and why, and what the rules alone chose."""
    chosen = [f"Chosen by judgment: {sentence(override['reason'])}"] if override["method"] else []
    opening = "With all results, the" if override["left_out"] else "The"
    by_rules = f"{opening} rules chose {described(override['rules_epc'], override['rules_statistic'])}."
    return " ".join([*chosen, *left_out_sentences(override), by_rules])


def sentence(text: str) -> str:
    return text if text.endswith((".", "!", "?")) else f"{text}."
