"""Charts as SVG that stands inside a page."""

import html
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._base.hints import Floats
from .._base.wording import number
from .charts import Axis, Chart, Marks, Rule

_LETTER = 5.9  # about the width of one, in the 11 pixels of a chart's text
_LINE = 14
_TOP, _BELOW, _RIGHT = 22, 36, 16
_FRAME, _WIDE_FRAME = (196, 140), (620, 200)
_MARGIN = 0.05
# Each point is a small path that starts at its place. With round caps, a path of no length is a dot.
_SHAPES = {
    "dot": ("h0", 'stroke-width="5" stroke-linecap="round"'),
    "triangle": ("m-3-2h6l-3 5z", ""),
    "arrow": ("m-3-3l6 3l-6 3z", 'stroke-width="2"'),
}


class _Scale(NamedTuple):
    """From the values between `low` and `high`, or their logs, to the pixels between `start` and `end`."""

    low: float
    high: float
    is_log: bool
    start: float = 0
    end: float = 0

    def __call__(self, values: Floats | float) -> Floats:
        share = ((np.log10(values) if self.is_log else np.asarray(values)) - self.low) / (self.high - self.low)
        return np.round(self.start + share * (self.end - self.start), 1)


def _scale(axis: Axis, values: list[Floats]) -> _Scale:
    if axis.names:
        return _Scale(-0.6, len(axis.names) - 0.4, False)
    everything = np.concatenate(values)
    low, high = (math.log10(end) if axis.scale == "log" else float(end) for end in (everything.min(), everything.max()))
    if axis.scale == "years" and high - low < 0.2:  # so that two months begin in view
        low, high = low - 0.1, high + 0.1
    margin = max(_MARGIN * (high - low), 1e-9 * abs(high), 1e-300) if high > low else _MARGIN * abs(high) or 1
    return _Scale(0 if axis.scale == "count" else low - margin, high + margin, axis.scale == "log")


def _ticks(axis: Axis, scale: _Scale) -> list[tuple[float, str]]:
    if axis.names:
        return [(place, name.text) for place, name in enumerate(axis.names)]
    low, high = scale.low, scale.high
    if axis.scale == "years" and high - low < 3:
        step = next(months for months in (1, 2, 3, 6) if 2 * (high - low) <= months)
        months = range(step * math.ceil(12 * low / step), math.floor(12 * high) + 1, step)
        return [(month / 12, f"{month // 12}-{month % 12 + 1:02}") for month in months]
    if not scale.is_log:
        values = _round_steps(low, high, 1 if axis.scale in ("count", "years") else 0)
    elif high - low >= 2:
        values = [10**power for power in _round_steps(low, high, 1) if abs(power) < 308]
    else:
        leads = (1, 3) if high - low > 1.5 else (1, 2, 5)
        near = [lead * 10.0**power for power in range(math.floor(low), math.ceil(high)) for lead in leads]
        values = [value for value in near if value and low <= math.log10(value) <= high]
    digits = next(
        count
        for count in range(4, 18)
        if all(math.isclose(float(f"{at:.{count}g}"), at, rel_tol=1e-14) for at in values)
    )
    return [(value, number(value, digits)) for value in values]


def _round_steps(low: float, high: float, least_step: float) -> list[float]:
    rough = (high - low) / 5
    power = 10.0 ** math.floor(math.log10(rough))
    step = max(next(lead * power for lead in (1, 2, 5, 10, 20) if lead * power >= rough), least_step)
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def as_svg(chart: Chart, names: Sequence[str] = ()) -> str:
    """With the `names` of the chart's values, pointing at one shows its name."""
    x = _scale(chart.x, [*(item.x for item in chart.marks), *_rules_on(chart, "x")])
    y = _scale(chart.y, [*(item.y + item.base for item in chart.marks), *_rules_on(chart, "y")])
    ticks = _ticks(chart.x, x), _ticks(chart.y, y)
    left = round(_LETTER * max((len(text) for _, text in ticks[1]), default=0)) + (26 if chart.y.label else 14)
    across, up = _WIDE_FRAME if chart.is_wide else _FRAME
    bottom = _TOP + max(up, _LINE * len(chart.y.names))
    x, y = x._replace(start=left, end=left + across), y._replace(start=bottom, end=_TOP)
    legend = list(_legend(chart, left + across, bottom + _BELOW))
    parts = [
        _text(left + across / 2, 13, chart.title, 'font-weight="600"'),
        *_x_axis(chart.x, ticks[0], x, y),
        *_y_axis(chart.y, ticks[1], x, y),
        *(_rule(rule, x, y) for rule in chart.rules),
        *(_marks(marks, x, y) for marks in chart.marks),
        *(target for marks in chart.marks for target in _targets(marks, names, x, y)),
        *(entry for entry, _ in legend),
    ]
    width, height = left + across + _RIGHT, max((end for _, end in legend), default=bottom + _BELOW) + 2
    return (
        f'<svg role="img" aria-label="{html.escape(chart.title)}" viewBox="0 0 {width} {height}" width="{width}" '
        f'height="{height}" font-size="11" text-anchor="middle">{"".join(parts)}</svg>'
    )


def _rules_on(chart: Chart, axis: str) -> list[Floats]:
    return [np.array([rule.at]) for rule in chart.rules if rule.axis == axis]


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" {style}>{html.escape(text)}</text>'


def _path(steps: str, colour: str, style: str = "", fill: str = "none") -> str:
    return f'<path d="{steps}" stroke="{colour}" fill="{fill}" {style}/>'


def _x_axis(axis: Axis, ticks: list[tuple[float, str]], x: _Scale, y: _Scale) -> Iterator[str]:
    places = x(np.array([value for value, _ in ticks])).tolist()
    yield _path(f"M{x.start} {y.end}V{y.start}H{x.end}" + "".join(f"M{at:g} {y.start}v4" for at in places), "#444")
    free = 0.0  # a label that would touch the one before it is left out
    for at, (_, text) in zip(places, ticks, strict=True):
        if at - (half := _LETTER * len(text) / 2 + 2) >= free:
            free = at + half
            yield _text(at, y.start + 16, text)
    yield _text((x.start + x.end) / 2, y.start + 30, axis.label)


def _y_axis(axis: Axis, ticks: list[tuple[float, str]], x: _Scale, y: _Scale) -> Iterator[str]:
    places = y(np.array([value for value, _ in ticks])).tolist()
    yield _path("".join(f"M{x.start} {at:g}H{x.end}" for at in places), "#e4e7eb")
    styles = [f'fill="{name.colour}" ' * bool(name.colour) + 'font-weight="700"' * name.is_bold for name in axis.names]
    yield '<g text-anchor="end">'
    for at, (_, text), style in zip(places, ticks, styles or [""] * len(ticks), strict=True):
        yield _text(x.start - 5, at + 4, text, style)
    yield "</g>" + _text(-(y.start + y.end) / 2, 11, axis.label, 'transform="rotate(-90)"')


def _rule(rule: Rule, x: _Scale, y: _Scale) -> str:
    steps = f"M{x(rule.at):g} {y.start}V{y.end}" if rule.axis == "x" else f"M{x.start} {y(rule.at):g}H{x.end}"
    return _path(steps, rule.colour, 'stroke-dasharray="4 3"' * rule.is_dashed)


def _marks(marks: Marks, x: _Scale, y: _Scale) -> str:
    across, up = x(marks.x).tolist(), y(marks.y + marks.base).tolist()
    if marks.shape == "line":
        return _path("M" + "L".join(f"{a:g} {b:g}" for a, b in zip(across, up, strict=True)), marks.colour)
    if marks.shape in _SHAPES:
        steps, style = _SHAPES[marks.shape]
        pixels = dict.fromkeys(zip(map(round, across), map(round, up), strict=True))  # many points may share one
        return _path("".join(f"M{a} {b}{steps}" for a, b in pixels), marks.colour, style)
    bars = zip(across, across[1:], y(marks.y * 0 + marks.base).tolist(), up, marks.y, strict=False)
    return _bars("".join(f"M{a:g} {low:g}V{top:g}H{b:g}V{low:g}z" for a, b, low, top, count in bars if count), marks)


def _targets(marks: Marks, names: Sequence[str], x: _Scale, y: _Scale) -> Iterator[str]:
    if names and marks.at is not None:
        for at, across, up in zip(marks.at.tolist(), x(marks.x).tolist(), y(marks.y).tolist(), strict=True):
            place = f'cx="{across:g}" cy="{up:g}" r="6" fill="transparent" data-value="{at}"'
            yield f"<circle {place}><title>{html.escape(names[at])}</title></circle>"


def _bars(steps: str, marks: Marks) -> str:
    """Open bars stand for hatched ones."""
    return _path(steps, "#fff", fill=marks.colour) if marks.shape == "bar" else _path(steps, marks.colour)


def _legend(chart: Chart, width: int, top: int) -> Iterator[tuple[str, int]]:
    """Each entry, below the chart, and how far down it reaches."""
    left, base = 26.0, top + 10
    for item in chart.legend:
        length = 24 + _LETTER * len(item.label)
        if left + length > width + _RIGHT:
            left, base = 26, base + _LINE
        if isinstance(item, Rule) or item.shape == "line":
            dashes = 'stroke-dasharray="4 3"' * (isinstance(item, Rule) and item.is_dashed)
            key = _path(f"M{left:g} {base - 4}h12", item.colour, dashes)
        elif item.shape in _SHAPES:
            key = _path(f"M{left + 6:g} {base - 4}{_SHAPES[item.shape][0]}", item.colour, _SHAPES[item.shape][1])
        else:
            key = _bars(f"M{left + 2:g} {base}v-8h8v8z", item)
        yield key + _text(left + 15, base, item.label, 'text-anchor="start"'), base + 4
        left += length
