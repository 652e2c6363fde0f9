"""Run the installed SciPy's own tests of the functions that uclstats.scipy replaces, with ours in their place.

    python tools/scipy_own_tests.py [PYTEST OPTION ...]

It needs pytest, hypothesis and mpmath. Set SCIPY_XSLOW=1 to add the tests that SciPy marks as very slow.
The run fails too if it never reached the core.
"""

import ast
import os
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import pytest
import scipy
from scipy._lib import _array_api

from uclstats import _core
from uclstats.scipy import special, stats

REPLACED = {
    scipy.special: {name: getattr(special, name) for name in ("digamma", "psi", "polygamma", "gammaincinv")},
    scipy.stats: {name: getattr(stats, name) for name in ("bootstrap", "chi2", "gamma")},
}
# A test is chosen if its code, or the case that it is given, names one of ours.
IN_CODE = {
    "special": re.compile(r"\b(digamma|psi|polygamma|gammaincinv)\b"),
    "stats": re.compile(r"\bbootstrap\b|\bBootstrapMethod\b|\bchi2\b|(?<!special\.)\bgamma(\.|\()"),
}
IN_CASE = re.compile(r"(?<![a-z_])(chi2|gamma|digamma|psi|polygamma|gammaincinv)(?![a-z_])")
CORE_ENTRIES = ("resampled", "gamma_fit", "digamma")


def naming_ours(package: str) -> Iterator[tuple[Path, set[str]]]:
    """The files that name one of ours, each with its tests that do."""
    for path in sorted((Path(scipy.__file__).parent / package / "tests").glob("test_*.py")):
        source = path.read_text("utf-8")
        if IN_CODE[package].search(source) or "distcont" in source:
            functions = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef))
            lines = source.splitlines()
            bodies = {(node.name, node.lineno): "\n".join(lines[node.lineno : node.end_lineno]) for node in functions}
            yield path, {name for (name, _), body in bodies.items() if IN_CODE[package].search(body)}


class Selection:
    def __init__(self) -> None:
        self.tests = {path: names for package in IN_CODE for path, names in naming_ours(package)}

    def pytest_collection_modifyitems(self, items: list[pytest.Function]) -> None:
        cases = {item for item in items if IN_CASE.search(item.name.partition("[")[2])}
        by_case = {(item.path, item.originalname) for item in cases}
        items[:] = [
            item
            for item in items
            if item in cases
            or re.search(r"::Test(Bootstrap|Chi2|Gamma)::", item.nodeid)
            or (item.originalname in self.tests[item.path] and (item.path, item.originalname) not in by_case)
        ]


def count_calls(calls: Counter[str]) -> None:
    for name in CORE_ENTRIES:

        def counted(*args: object, name: str = name, entry: object = getattr(_core, name)) -> object:
            calls[name] += 1
            return entry(*args)

        setattr(_core, name, counted)


def main(options: list[str]) -> int:
    for module, objects in REPLACED.items():
        # SciPy's tests look up which array libraries a function supports.
        table = getattr(_array_api, "xp_capabilities_table", {})
        table |= {ours: table[theirs] for name, ours in objects.items() if (theirs := getattr(module, name)) in table}
        vars(module).update(objects)
    selection, calls = Selection(), Counter[str]()
    count_calls(calls)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)  # away from this project's own settings
        settings = [
            "-c",
            os.devnull,
            "--rootdir",
            scipy.__path__[0],
            "-p",
            "no:cacheprovider",
            "-q",
            "--disable-warnings",
        ]
        status = pytest.main([*settings, *options, *map(str, selection.tests)], plugins=[selection])
        os.chdir(Path(folder).parent)
    print(f"SciPy {scipy.__version__}; calls that reached the core: {dict(calls)}")
    return status or int(len(calls) < len(CORE_ENTRIES))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
