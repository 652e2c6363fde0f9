"""What is public stays supported, so it is listed here, and each piece has an example that runs."""

import ast
import doctest
import importlib
import inspect
import pkgutil
import typing

import pytest

import uclstats
import uclstats.scipy
from support import ROOT, run_python

MODULES = {
    "": "Analyses Analysis DataWarning GroupOutliers GroupResult KaplanMeier Method Nondetects OtherRules "
    "Question Recommendation Screening SiteFinding Summary TableResult analyze analyze_many analyze_table "
    "BootstrapResult ConfidenceInterval bootstrap bootstrap_ucls build_info mean_ucl methods",
    "background": "BackgroundLimits Comparison GroupComparison OrderStatistics Threshold compare compare_groups limits",
    "censored": "Fit Imputation Interval fit quantile ros",
    "coverage": "Audit AuditRow audit simulate",
    "datasets": "describe load names write_example_site",
    "fiducial": "Fit Interval Limit MeanTest fit",
    "gamma": "GammaFit adjusted_level fit",
    "gof": "ChiSquareTest FitTest GoodnessOfFit QQLine gamma gamma_chi_square gamma_critical_value lognormal normal",
    "lognormal": "Estimate Interval LognormalFit estimate mean_interval",
    "outliers": "OutlierStep OutlierTest dixon rosner",
    "planning": "sample_size",
    "plot": "coverage histogram limits qq",
    "special": "chi2_ppf digamma land_h trigamma",
    "standards": "CleanupLevel StandardTest cleanup_level compare",
    "trend": "Trend mann_kendall",
}


def public_objects():
    for name, members in MODULES.items():
        for member in members.split():
            item = getattr(getattr(uclstats, name) if name else uclstats, member)
            yield item
            if inspect.isclass(item):
                methods = inspect.getmembers(item, inspect.isfunction)
                yield from (
                    value for key, value in methods if key[0] != "_" and value.__module__.startswith("uclstats")
                )


def check_examples(text, name):
    test = doctest.DocTestParser().get_doctest(text, {"uclstats": uclstats}, name, None, 0)
    report = []
    assert doctest.DocTestRunner().run(test, out=report.append).failed == 0, "".join(report)
    return len(test.examples)


def test_nothing_else_is_public():
    modules = sorted(filter(None, MODULES))
    for package, names in ((uclstats, sorted([*modules, "scipy"])), (uclstats.scipy, ["special", "stats"])):
        assert [info.name for info in pkgutil.iter_modules(package.__path__) if info.name[0] != "_"] == names
    assert sorted(uclstats.__all__) == sorted(MODULES[""].split() + modules)
    for name in modules:
        assert sorted(importlib.import_module(f"uclstats.{name}").__all__) == MODULES[name].split()


@pytest.mark.parametrize(
    "item",
    [uclstats, uclstats.scipy.stats.bootstrap, *public_objects()],
    ids=lambda item: getattr(item, "__qualname__", "uclstats"),
)
def test_docstring_examples_run(item):
    assert check_examples(inspect.getdoc(item), item.__name__) > 0 or inspect.isclass(item)


def classes_in(hint):
    if inspect.isclass(origin := typing.get_origin(hint) or hint):
        yield origin
    for argument in typing.get_args(hint):
        yield from classes_in(argument)


@pytest.mark.parametrize("item", [*public_objects()], ids=lambda item: item.__qualname__)
def test_hints_resolve_and_results_hold_public_types_alone(item):
    hints = typing.get_type_hints(item)
    held = [hint for name, hint in hints.items() if name[0] != "_" and (inspect.isclass(item) or name == "return")]
    ours = {kind for hint in held for kind in classes_in(hint) if kind.__module__.startswith("uclstats")}
    assert ours <= set(public_objects())
    assert {name for name, hint in hints.items() if hint is typing.Any} <= {"reading"}


def test_shared_options_have_one_default_everywhere():
    defaults = {"rules": "auto", "nondetect": None, "substitute": None, "confidence_level": 0.95}
    defaults |= {"n_resamples": 2000, "rng": 0, "nan_policy": "omit", "workers": None}
    for function in filter(inspect.isfunction, public_objects()):
        for name, parameter in inspect.signature(function).parameters.items():
            if name in defaults and function.__name__ not in ("bootstrap", "adjusted_level"):  # SciPy's; a look-up
                assert (parameter.default, parameter.kind) == (defaults[name], parameter.KEYWORD_ONLY), (function, name)


def test_no_module_takes_more_than_the_core_from_the_top_of_the_package():
    """The one kind of import that import-linter is told to pass over."""
    package, taken = ROOT / "python" / "uclstats", set()
    for path in set(package.rglob("*.py")) - {package / "__init__.py"}:
        depth = len(path.relative_to(package).parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and (node.module, node.level) in ((None, depth), ("uclstats", 0)):
                taken |= {alias.name for alias in node.names}
    assert taken - set(MODULES) == {"_core", "__version__"}


def test_a_result_imports_its_view_only_inside_a_method():
    """The other kind."""
    package = ROOT / "python" / "uclstats"
    for path in [*package.glob("_results/*.py"), *package.glob("_tables/results/*.py")]:
        outside = [node for node in ast.parse(path.read_text("utf-8")).body if not isinstance(node, ast.ClassDef)]
        imports = [item for node in outside for item in ast.walk(node) if isinstance(item, ast.ImportFrom)]
        assert [item.module for item in imports if "views" in (item.module or "")] == [], path


def test_importing_loads_numpy_and_the_core_alone():
    heavy = "{'scipy', 'pandas', 'matplotlib', 'click', 'rich', 'jinja2', 'dask'}"
    assert (
        run_python(f"import sys; str(uclstats.analyze(['<1', 2, 3, 5, 8])); print({heavy} & set(sys.modules))")
        == "set()"
    )
