"""One unit's observations against its limit, as SVG. Shape and dash carry what colour does."""

from fractions import Fraction
from html import escape
from math import ceil, floor, log10

from railcst.method import TOLERANCE
from railcst.method.results import UnitTrace

from .words import BILLION, per, rate

_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 432, 30, 210
_INK, _BLUE, _RED, _BAND, _GRID = "#1d252c", "#17497a", "#9c2b1b", "#f3dfc1", "#d9dde1"


def _text(x: float, y: float, text: str, anchor: str = "start") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'


def _line(start: float, end: float, y: float, colour: str, width: float, dash: str = "none") -> str:
    stroke = f'stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dash}"'
    return f'<path d="M{start} {y:.1f}H{end}" {stroke}/>'


def _band(start: float, end: float, top: float, bottom: float) -> str:
    return f'<path d="M{start} {top:.1f}H{end}V{bottom:.1f}H{start}z" fill="{_BAND}"/>'


def _dot(x: float, y: float, fill: str) -> str:
    return (
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5" fill="{fill}" stroke="{_BLUE}" stroke-width="2"/>'
    )


def _tick(highest: float) -> float:
    power = 10.0 ** floor(log10(highest / 5))
    return next(each * power for each in (1, 2, 5, 10) if each * power * 5 >= highest)


def description(unit: UnitTrace) -> str:
    seen = ", ".join(f"{each.year}: {rate(each.value)}" for each in unit.observations)
    mwa, limit = rate(unit.average.value if unit.average else None), unit.limit.value
    return (
        f"Unit {unit.unit}, {per(unit.unit)}. {seen}. MWA {mwa}; limit {rate(limit)}; "
        f"with 20% {rate(limit * TOLERANCE)}."
    )


def chart(unit: UnitTrace) -> str:
    limit, observed = unit.limit.value, unit.observations
    highest = float(max(limit * TOLERANCE, *(o.value or 0 for o in observed)) * BILLION) * 1.05 or 1
    ticks = ceil(highest / (step := _tick(highest)))

    def y(value: Fraction | float) -> float:
        return _BOTTOM - float(value * BILLION) / (ticks * step) * (_BOTTOM - _TOP)

    parts = [_text(0, 14, f"Unit {unit.unit}: {per(unit.unit)}")]
    parts.append(_band(_LEFT, _RIGHT, y(limit * TOLERANCE), y(limit)))
    for value in (step * each for each in range(ticks + 1)):
        at = y(value / BILLION)
        parts += (
            _line(_LEFT, _RIGHT, at, _GRID, 1),
            _text(_LEFT - 6, at + 4, f"{value:,.6g}", "end"),
        )
    lines = [(f"Limit {rate(limit)}", limit, _INK, "none")]
    for label, average, dash in (
        ("MWA", unit.average, "8 4"),
        ("MWA without accident", unit.average_after_exclusion, "2 3"),
    ):
        if average:
            lines.append((f"{label} {rate(average.value)}", average.value, _RED, dash))
    parts += (_line(_LEFT, _RIGHT, y(level), colour, 2, dash) for _, level, colour, dash in lines)
    for index, each in enumerate(observed):
        x = _LEFT + (index + 0.5) * (_RIGHT - _LEFT) / len(observed)
        parts.append(_text(x, _BOTTOM + 20, str(each.year), "middle"))
        if each.value is None:
            parts.append(_text(x, _BOTTOM - 6, "missing", "middle"))
            continue
        parts.append(_dot(x, y(each.value), _BLUE))
        for after in unit.observations_after_exclusion[index : index + 1]:
            if after.value is not None and after.value != each.value:
                parts.append(_dot(x, y(after.value), "#fff"))

    keys = [("Observation", _dot(12, 0, _BLUE))]
    keys += [(label, _line(0, 24, 0, colour, 2, dash)) for label, _, colour, dash in lines]
    keys.insert(2, (f"20% band, to {rate(limit * TOLERANCE)}", _band(0, 24, -6, 6)))
    if unit.observations_after_exclusion:
        keys.append(("Year without accident", _dot(12, 0, "#fff")))
    for index, (label, sample) in enumerate(keys):
        place = f"translate({248 * (index % 2)} {256 + 20 * (index // 2)})"
        parts.append(f'<g transform="{place}">{sample}{_text(32, 4, label)}</g>')
    size = f'viewBox="0 0 440 {250 + 20 * ceil(len(keys) / 2)}"'
    font = f'font-family="system-ui, sans-serif, Libertinus Serif" font-size="13" fill="{_INK}"'
    label = f'role="img" aria-label="{escape(description(unit))}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font} {label}>{"".join(parts)}</svg>'
