"""From the samples of a table's analytes to the samples of its totals."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..._base.frozen import FrozenDict
from ..._base.wording import Note, counted
from ..reading.errors import listing, quote
from ..reading.samples.samples import Made, Sample, as_objects
from .cautions import cautions
from .definitions import TotalDefinition
from .factor_sets import factor_set
from .matching import Matcher
from .records import Constituent, Incomplete, Total, TotalAccount, Totals
from .substances import is_aroclor, is_ices_dioxin, is_pcb_congener
from .sums import TREATMENTS, Sum, mean_of, sum_terms
from .terms import Member, Terms, gather_terms

_LARGEST_TERM = 1e300
_TCDD = "1746-01-6"

Sift = Callable[[Sample], Sample]


def compute_totals(
    samples: Sequence[Sample], definitions: Iterable[TotalDefinition], sift: Sift = lambda sample: sample
) -> Totals:
    """A total for each definition and each medium, fraction and `by` group that has one of its constituents.

    `sift` may set some of a total's samples aside.
    """
    places: dict[tuple[tuple[str, str], ...], list[Sample]] = {}
    for sample in samples:
        if len(sample.values) or sample.set_aside:
            place = tuple(item for item in sample.group.items() if item[0] not in ("analyte", "unit"))
            places.setdefault(place, []).append(sample)
    taken = {sample.group["analyte"].casefold() for sample in samples}
    totals, notes = [], []
    for definition in definitions:
        matcher, name = Matcher(definition), definition.name
        while name.casefold() in taken:
            name += " (calculated)"
        own = [item for place in sorted(places) for item in _totals_at(places[place], definition, matcher, name, sift)]
        if not own:
            notes.append(f"The total {quote(definition.name)} was not made: no result is for one of its constituents.")
        elif name != definition.name:
            notes.append(f"The table has its own {quote(definition.name)}, so the recipe's is called {quote(name)}.")
        totals += own
        taken.add(name.casefold())
    return Totals(tuple(totals), tuple(notes))


def _totals_at(
    samples: list[Sample], definition: TotalDefinition, matcher: Matcher, name: str, sift: Sift
) -> Iterator[Total]:
    members, left_out = _members(_with_ices_tcdd(samples), matcher)
    set_aside = tuple(item for member in members for item in member.sample.set_aside)
    members = [member for member in members if len(member.sample.values)]
    source = _source(definition, members)

    def account_of(members: list[Member]) -> TotalAccount:
        found = {entry for member in members for entry in member.match.entries}
        not_found = tuple(entry for entry in matcher.declared if entry not in found)
        return TotalAccount(name, "ok", "", definition.nondetects, source, FrozenDict(left_out), not_found)

    kinds: dict[tuple[str, str, str], list[Member]] = {}
    for member in members:
        kinds.setdefault(member.unit.kind, []).append(member)
    if len(kinds) > 1 and not _stand_apart(list(kinds.values())):
        units = ", ".join(f"{quote(own[0].analyte)} in {own[0].sample.unit or 'no unit'}" for own in kinds.values())
        yield _refused(members[0].sample, "", account_of(members), f"its constituents have unlike units: {units}")
        return
    for kind in sorted(kinds):
        yield _total(
            kinds[kind],
            definition,
            account_of(kinds[kind]),
            lambda sample: sift(replace(sample, set_aside=(*set_aside, *sample.set_aside))),
        )


def _with_ices_tcdd(samples: list[Sample]) -> list[Sample]:
    """Among ICES's codes, "TCDD" is the one congener. Elsewhere it is the total of its homologues."""
    if not any(is_ices_dioxin(sample.group["analyte"]) for sample in samples):
        return samples
    return [
        replace(each, cas=each.cas or _TCDD) if each.group["analyte"].upper() == "TCDD" else each for each in samples
    ]


def _source(definition: TotalDefinition, members: list[Member]) -> str | None:
    """Whose the factors are. A built-in set is cited only for those that are still its own."""
    if not definition.builtin:
        return None
    builtin = Matcher(replace(definition, weights=()))
    matches = [(builtin.match(member.analyte, member.sample.cas), member) for member in members]
    own = [member.analyte for match, member in matches if getattr(match, "weight", None) != member.match.weight]
    source = factor_set(definition.builtin).source
    if not own:
        return source
    return "the recipe's own" + (f" for {listing(own, 4)}; for the others, {source}" if len(own) < len(members) else "")


def _members(samples: list[Sample], matcher: Matcher) -> tuple[list[Member], dict[str, str]]:
    members, left_out = [], {}
    for sample in sorted(samples, key=lambda sample: sample.group["analyte"]):
        match = matcher.match(sample.group["analyte"], sample.cas)
        if isinstance(match, str):
            left_out[sample.group["analyte"]] = match
        elif match:
            members.append(Member(sample, match))
    if any(is_pcb_congener(member.analyte) for member in members):
        aroclors = [member.analyte for member in members if member.match.by_pattern and is_aroclor(member.analyte)]
        left_out |= dict.fromkeys(aroclors, "an Aroclor measures the congeners again")
    return [member for member in members if member.analyte not in left_out], left_out


def _stand_apart(kinds: list[list[Member]]) -> bool:
    """Whether each kind of unit makes a total of its own, as soil and water do in a table that names no medium."""
    if len({frozenset(part for member in own for part in member.match.parts) for own in kinds}) == 1:
        return True
    keys = np.concatenate([np.unique(np.concatenate([member.sample.keys for member in own])) for own in kinds])
    return len(np.unique(keys)) == len(keys)


def _total(members: list[Member], definition: TotalDefinition, account: TotalAccount, sift: Sift) -> Total:
    smallest = min(members, key=lambda member: (member.unit.power, member.sample.unit))
    template = smallest.sample
    terms = gather_terms(members, smallest.unit)
    if obstacle := _obstacle(members, definition, terms):
        return _refused(template, template.unit, account, obstacle)

    is_incomplete = np.asarray(terms.lacks.any(axis=1))
    every = _unsummed(members, terms, _group(template, account.name, template.unit), template.unit, definition)
    if definition.incomplete == "exclude" and is_incomplete.any():
        every = every.without(is_incomplete, "it lacks some of the total's constituents")
    sample = sift(every)
    kept = np.isin(terms.keys, sample.keys)
    sums = sum_terms(terms.values[kept], terms.nondetect[kept])
    counts = np.count_nonzero(~np.isnan(terms.values[kept]), axis=0).tolist()
    nondetects = np.count_nonzero(terms.nondetect[kept], axis=0).tolist()
    names = sample.names
    analytes = np.array([member.analyte for member in members], dtype=object)
    account = replace(
        account,
        reason=f"The sum of {counted(len(members), 'constituent')}; nondetects: {TREATMENTS[definition.nondetects]}.",
        constituents=tuple(
            Constituent(member.analyte, member.sample.cas, member.match.weight, n, n - n_nondetects)
            for member, n, n_nondetects in zip(members, counts, nondetects, strict=True)
        ),
        n_samples=len(names),
        incomplete=tuple(
            Incomplete(terms.names[row], tuple(analytes[terms.lacks[row]])) for row in np.flatnonzero(is_incomplete)
        ),
        means=FrozenDict({name: mean_of(*each) for name, each in sums.by_treatment.items()}),
        n_weak_km=int(sums.is_km_weak.sum()),
        sensitive=tuple(names[row] for row in np.flatnonzero(sums.is_sensitive)),
    )
    chosen = sums.by_treatment[definition.nondetects]
    warnings = (*sample.warnings, *cautions(definition, account, members, terms))
    sample = replace(sample, values=chosen.values, nondetect=chosen.nondetect, warnings=warnings)
    return Total(sample, account, FrozenDict(sums.by_treatment))


def _unsummed(
    members: list[Member], terms: Terms, group: dict[str, str], unit: str, definition: TotalDefinition
) -> Sample:
    """The total's samples and their terms, with no values yet."""
    count, sources, factors = len(terms.keys), [member.sample for member in members], terms.scales.tolist()
    made = [
        Made(
            "total",
            f"sum of the terms{f'; nondetects: {TREATMENTS[definition.nondetects]}' * has_limits}",
            sources,
            at,
            factors,
        )
        for at, has_limits in zip(terms.at, map(any, terms.nondetect.tolist()), strict=True)
    ]
    return Sample(
        group,
        np.zeros(count),
        np.zeros(count, bool),
        unit,
        names=tuple(terms.names),
        keys=terms.keys,
        elutes_with=np.zeros(count, np.int64),
        records=terms.records,
        made=as_objects(made),
    )


def _obstacle(members: list[Member], definition: TotalDefinition, terms: Terms) -> str:
    unit = members[0].unit
    if definition.builtin and unit.speciation.upper() == "TEQ":
        return f"its constituents are in {unit.label}, so they are weighted already; add them up without builtin"
    if definition.builtin and unit.dimension.startswith("moles"):
        return f"its factors are for masses, and its constituents are in {unit.label}"
    is_present = ~np.isnan(terms.values)
    if terms.lacks.any(axis=1).all() and len(terms.keys) > 1 and is_present.sum(axis=1).max() == 1:
        names = listing((member.analyte for member in members), 3)
        return f"no sample has more than one of {names}; check which column names the samples"
    sizes = np.abs(terms.values[is_present])
    if sizes.max() > _LARGEST_TERM or not terms.values[terms.nondetect].all():
        return "its weighted results are too large or too small to add up"
    return ""


def _refused(template: Sample, unit: str, account: TotalAccount, obstacle: str) -> Total:
    reason = f"This total was not made: {obstacle}."
    sample = Sample(
        _group(template, account.name, unit),
        np.empty(0),
        np.empty(0, bool),
        unit,
        warnings=(Note(reason, "total refused"),),
    )
    alternatives = FrozenDict(dict.fromkeys(TREATMENTS, Sum(sample.values, sample.nondetect)))
    return Total(sample, replace(account, status="refused", reason=reason), alternatives)


def _group(template: Sample, name: str, unit: str) -> dict[str, str]:
    return template.group | {"analyte": name} | ({"unit": unit} if "unit" in template.group else {})
