"""The checks as text, CSV, JSON and HTML, with what they ran on."""

import csv
import datetime
import html
import io
import json
import platform
from collections import Counter

import numpy as np
import scipy

from .._compute.build_info import build_info
from .._views.section import Lines, Section, Sheet, lines_as_html, section_as_html, sheet_as_text
from .checks import AGREES, EXPLAINED, FAILED, SOURCES, Check

_SCHEMA = 1
_STYLE = """
body { font: 14px/1.4 system-ui, "Segoe UI", Arial, sans-serif; color: #1c2430; max-width: 1200px; margin: 24px auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 2px 14px 2px 0; vertical-align: top; }
.lines th { white-space: nowrap; }
.figures { width: 100%; font-size: 13px; }
.figures th { border-bottom: 1.5px solid #1c2430; }
.figures td { border-bottom: 1px solid #e1e5ea; }
"""


class Report:
    def __init__(self, checks: list[Check]) -> None:
        info = build_info()
        self.checks, self.counts = checks, Counter(check.verdict for check in checks)
        self.installation = {
            "version": info["version"],
            "platform": platform.platform(),
            "kernels": info["simd"],
            "compiler": info["compiler"],
            "python": platform.python_version(),
            "numpy": np.__version__,
            "scipy": scipy.__version__,
            "date": datetime.date.today().isoformat(),
        }
        self._reasons = list(dict.fromkeys(check.reason for check in checks if check.reason))

    @property
    def passed(self) -> bool:
        return not self.counts[FAILED]

    def conclusion(self) -> str:
        return (
            f"{'Passed' if self.passed else 'FAILED'}: of {len(self.checks)} values, {self.counts[AGREES]} agree, "
            f"{self.counts[EXPLAINED]} differ for a known reason, and {self.counts[FAILED]} differ without one."
        )

    def _heading(self) -> Lines:
        return [
            ("Version", "uclstats {version}, checked on {date}".format_map(self.installation)),
            ("Platform", "{platform}; Python {python}, NumPy {numpy}, SciPy {scipy}".format_map(self.installation)),
            ("Kernels", "{kernels}, built by {compiler}".format_map(self.installation)),
        ]

    def _notes(self) -> Lines:
        return [(f"Reason {number}", text) for number, text in enumerate(self._reasons, 1)]

    def _section(self, title: str, checks: list[Check]) -> Section:
        def cells(check: Check) -> tuple[str, ...]:
            digits = min(17, max(4, len(check.printed.lstrip("-0.").partition("e")[0]) + 1))
            computed = "none" if check.computed is None else f"{check.computed:.{digits}g}"
            difference = "" if check.difference is None else f"{check.difference:+.2g}"
            note = f" (reason {self._reasons.index(check.reason) + 1})" if check.reason else ""
            return check.place, check.quantity, check.printed, computed, difference, check.verdict + note

        headings = (title, "Quantity", "Printed", "Computed", "Difference", "Verdict")
        return Section(headings, [cells(check) for check in checks], (2, 3, 4))

    def _sections(self) -> dict[str, Section]:
        """Those that failed are repeated last, where a terminal stops."""
        groups = {source: [check for check in self.checks if check.source == source] for source in SOURCES}
        groups["Failed"] = [check for check in self.checks if check.verdict == FAILED]
        return {title: self._section(title, checks) for title, checks in groups.items() if checks}

    def as_text(self) -> str:
        sheet = Sheet([], [list(self._sections().values())], self._notes() + self._heading())
        return f"{sheet_as_text(sheet)}\n\n{self.conclusion()}"

    def render(self, suffix: str) -> bytes:
        return {".csv": self._as_csv, ".json": self._as_json, ".html": self._as_html}[suffix]().encode()

    def _as_csv(self) -> str:
        text = io.StringIO()
        rows = ((*check, *self.installation.values()) for check in self.checks)
        csv.writer(text).writerows([(*Check._fields, *self.installation), *rows])
        return text.getvalue()

    def _as_json(self) -> str:
        content = {"schema": _SCHEMA, "passed": self.passed, **self.installation, "sources": SOURCES}
        return json.dumps(content | {"checks": [check._asdict() for check in self.checks]}, allow_nan=False) + "\n"

    def _as_html(self) -> str:
        sections = sorted(self._sections().items(), key=lambda item: item[0] in SOURCES)
        tables = "".join(
            f"<h2>{html.escape(SOURCES.get(title, title))}</h2>{section_as_html(section)}"
            for title, section in sections
        )
        return (
            f'<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>uclstats: verification</title>'
            f"<style>{_STYLE}</style><h1>uclstats against its reference values</h1>"
            f"<p><strong>{self.conclusion()}</strong></p>{lines_as_html(self._heading())}"
            "<p>A value agrees if it is within one unit of the last printed digit, or for a special function within "
            "its stated accuracy. A known difference has one of these reasons.</p>"
            f"{lines_as_html(self._notes())}{tables}</html>\n"
        )
