"""Paths, inputs and a child interpreter that several test files use."""

import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "tests" / "reference"
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the outside files in ../shared are absent")
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's processes and limits")


def shared_reference(name):
    return json.loads((SHARED / "reference" / name).read_text())


def ideal(distribution, n):
    """A sample that lies exactly on the distribution's quantiles."""
    return distribution.ppf((np.arange(n) + 0.5) / n)


def ideal_lognormal(n):
    return ideal(stats.lognorm(1), n)


def run_python(code, **environment):
    """What the code prints in a new interpreter that has np and uclstats. The time limit only guards against a hang."""
    command = [sys.executable, "-c", "import numpy as np, uclstats\n" + textwrap.dedent(code)]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, timeout=240)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def long_table(*cells, header="Analyte,Result"):
    return "\n".join([header, *(f"Lead,{cell}" for cell in cells)])
