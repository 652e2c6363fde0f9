"""The title block of a filing: whose it is, and what it rests on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ..._base.wording import counted, percent
from ..._rules.tables import RECOMMENDED_LEVEL
from ..._views.section import Lines
from ..reading.table import label_key

if TYPE_CHECKING:
    from ..results.table import _Table

_DUPLICATES = {"keep": "kept as results", "mean": "averaged with their parents", "max": "merged by the maximum"}
_CHECKSUM_DIGITS = 12


def rules_name(rules: str) -> str:
    return rules.replace("proucl-", "ProUCL ")


def title_block(result: _Table[Any]) -> Lines:
    lines = [(key.capitalize(), result._title.get(key, "")) for key in ("project", "site", "author", "date")]
    lines += [
        ("Data", "; ".join([f"{result.name} (SHA-256 {result.sha256[:_CHECKSUM_DIGITS]}...)", *_selection(result)])),
        ("Rules", rules_used(result) if "rules" in result.options else ""),
        ("Version", f"uclstats {result.version}"),
    ]
    return [line for line in lines if line[1]]


def rules_used(result: _Table[Any], how: str = "The option --rules proucl-5.2") -> str:
    options = result.options
    used = Counter(group.analysis.rules for group in result.groups if group.analysis.distribution)
    if len(used) > 1:
        full, censored = (counted(used[name], "group") for name in ("proucl-3.0", "proucl-5.2"))
        text = (
            f"auto used two rule sets: ProUCL 3.0's for {full} without nondetects, and ProUCL 5.2's for {censored} "
            f"with them. {how} uses 5.2 throughout."
        )
    else:
        text = (
            rules_name(next(iter(used), result.groups[0].analysis.rules))
            + ", as auto chose" * (options["rules"] == "auto")
            + "."
        )
    if options["confidence_level"] != RECOMMENDED_LEVEL:
        text += f" Limits are at {percent(options['confidence_level'])}."
    return text + " Each nondetect was replaced by half its limit." * bool(options["substitute"])


def _selection(result: _Table[Any]) -> Iterator[str]:
    options = result.options
    yield from (f"only {condition}" for condition in options["where"])
    if options["depth"]:
        yield f"only depths of {options['depth']}"
    if options["replicates"] in _DUPLICATES:
        yield f"field duplicates {_DUPLICATES[options['replicates']]}"
    (site, *_), pooled = result._data, _recipe(result).get("exposure_units", {})
    held = {label_key(area) for sample in site.samples for area in set(site.ledger.texts("area", sample.records))}
    for name, areas in pooled.items():
        if (own := [area for area in areas if label_key(area) in held]) not in ([], [name]):
            yield f"{name} holds {', '.join(own)}"
    if rule := per_location(result):
        yield f"each location counts once, by its {'maximum' if rule == 'max' else rule}"


def _recipe(result: _Table[Any]) -> Any:
    return (result.options["recipe"] or {}).get("content", {})


def per_location(result: _Table[Any]) -> str:
    return str(_recipe(result).get("analysis", {}).get("per_location", ""))
