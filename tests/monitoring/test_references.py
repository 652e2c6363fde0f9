"""R's, EnvStats' and NADA's output, for every case of a method that uclstats has."""

import math

import pytest

from support import needs_shared, shared_reference
from uclstats import planning, standards, trend

pytestmark = needs_shared


def cases(name, *functions, **only):
    """Each case's data, options and expected results. Where R's is in error, the plain formula's stands."""
    content = shared_reference(f"envstats_{name}.json")
    found = [
        (content["datasets"].get(case.get("data")), options, case["results"] | case["check"].get("python", {}))
        for case in content["cases"]
        if case["function"] in functions
        for options in [{key.replace(".", "_"): value for key, value in case["options"].items()}]
        if all(options.get(key, value) == value for key, value in only.items())
    ]
    assert found
    return found


def shared(options):
    alternative = options.get("alternative", "two.sided").replace(".", "-")
    return {"alternative": alternative, "confidence_level": options.get("conf_level", 0.95)}


def check(found, expected):
    expected = {name: float(expected[name]) for name in found if expected.get(name, "NA") != "NA"}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-8, abs=1e-12)


def of_trend(result):
    ends = dict(zip(("lcl", "ucl"), result.slope_interval, strict=True))
    return {
        "S": result.s,
        "var_S": result.variance,
        "z": result.z,
        "p": result.pvalue,
        "tau": result.tau,
        "slope": result.slope,
    } | ends


def test_mann_kendall():
    for data, options, expected in cases("trend", "kendallTrendTest"):
        result = trend.mann_kendall(data["y"], data["x"], method="asymptotic", **shared(options))
        found = of_trend(result) | {"intercept": result.intercept}
        check(found, expected if options["correct"] else expected | {"z": "NA", "p": "NA"})
        assert (expected["lcl"] == "NA") == (result.slope_interval == (-math.inf, math.inf))
    for data, options, expected in cases("trend", "cor.test"):
        check(of_trend(trend.mann_kendall(data["y"], data["x"], **shared(options))), expected)


def test_seasonal_kendall():
    for data, options, expected in cases("trend", "kendallSeasonalTrendTest", independent_obs=True):
        check(of_trend(trend.mann_kendall(data["y"], data["year"], season=data["season"], **shared(options))), expected)


def test_trends_with_nondetects():
    for data, _, expected in cases("trend", "NADA::cenken"):
        result = trend.mann_kendall(data["y"], data["x"], nondetect=data.get("nondetect"), method="asymptotic")
        check(of_trend(result) | ({"intercept": result.intercept} if "nondetect" in data else {}), expected)


@pytest.mark.parametrize(
    ("function", "test", "statistic"),
    [
        ("t.test", "t", "t"),
        ("signTest", "sign", "above"),
        ("wilcox.test", "signed_rank", "V"),
        ("binom.test", "proportion", ""),
    ],
)
def test_against_a_standard(function, test, statistic):
    for data, options, expected in cases("one_sample", function, correct=True):
        level, method = (
            options.get("mu", options.get("action_level")),
            "exact" if options.get("exact") else "asymptotic",
        )
        own = {"nondetect": data.get("nondetect"), "proportion": options.get("p", 0.5), "method": method}
        result = standards.compare(data["x"], level, test=test, **own, **shared(options))
        ends = {"less": ["ucl"], "greater": ["lcl"]}.get(options["alternative"], ["lcl", "ucl"])
        limits = {} if options.get("ci_method") == "interpolate" else {end: getattr(result, end) for end in ends}
        check({statistic: result.statistic, "p": result.pvalue} | limits, expected)


def test_sample_sizes():
    for _, options, expected in cases("sample_size", "tTestN", approx=False):
        test = "t" if options["sample_type"] == "one.sample" else "two_sample_t"
        own = {"effect": options["delta_over_sigma"], "alpha": options["alpha"], "power": options["power"]}
        assert planning.sample_size(test, alternative=shared(options)["alternative"], **own) == expected["n"]
    for _, options, expected in cases("sample_size", "ciNormN", sample_type="one.sample"):
        own = {"effect": options["half_width"] / options["sigma_hat"], "alpha": 1 - options["conf_level"]}
        assert planning.sample_size("interval", alternative="two-sided", **own) == expected["n"]
    for _, options, expected in cases("sample_size", "tolIntNparN"):
        rank = options["ltl_rank"] + options["n_plus_one_minus_utl_rank"]  # only the number of values outside counts
        own = {"coverage": options["coverage"], "alpha": 1 - options["conf_level"], "rank": rank}
        assert planning.sample_size("tolerance", **own) == expected["n"]
    # EnvStats gives 34 for the first of these, but 33 is enough: see test_planning.py.
    for (_, options, expected), fewer in zip(cases("sample_size", "propTestN", approx=False), (1, 0), strict=True):
        own = {"effect": options["p_or_p1"] - options["p0_or_p2"], "proportion": options["p0_or_p2"]}
        assert (
            planning.sample_size("proportion", alternative=shared(options)["alternative"], **own)
            == expected["n"] - fewer
        )
