import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from uclstats import datasets, plot
from uclstats._views import charts
from uclstats._views.svg import as_svg


def test_a_point_is_read_off_the_axes_where_matplotlib_has_it():
    values = np.asarray(datasets.load("chromium"), float)
    root = ET.fromstring(as_svg(charts.qq(values, np.zeros(15, bool), "normal")))
    (dots,) = (path.get("d") for path in root.iter("path") if path.get("stroke-linecap"))
    pixels = np.array(re.findall(r"M(\d+) (\d+)", dots), float)
    ticks = [(float(text.get("y")) - 4, float(text.text)) for text in root.find("g")]
    slope, intercept = np.polyfit(*zip(*ticks, strict=True), 1)
    expected = plot.qq(values).lines[1].get_ydata()
    assert intercept + slope * pixels[:, 1] == pytest.approx(expected, abs=abs(slope))


@given(st.lists(st.tuples(st.floats(-1e301, 1e301), st.booleans()), min_size=1, max_size=12))
def test_any_values_are_drawn_inside_the_picture(cells):
    values, flags = map(np.array, zip(*cells, strict=True))
    drawn = [charts.side_by_side({"Site": (values, flags)}, None)]
    drawn += charts.distribution(values, flags) if len(set(values[~flags])) > 2 else []
    for text in map(as_svg, drawn):
        root = ET.fromstring(text)
        places = np.array(re.findall(r'M([^ "]+) ([-\w.+]+?)[a-zA-Z]', text), float)
        assert (places >= 0).all() and (places <= [float(root.get("width")), float(root.get("height"))]).all()
