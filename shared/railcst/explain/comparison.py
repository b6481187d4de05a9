"""All states in one unit and year, each against its own limit."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import ceil, floor, log10

from railcst.formats.countries import state_name
from railcst.method import TOLERANCE, UNITS, Category, Result
from railcst.method.results import UnitTrace
from railcst.method.states import FICTIONAL
from railcst.method.units import UNITS_OF
from railcst.text import local
from railcst.text.translation import tr

from . import svg
from .plot import Look, Plot, curve, with_values
from .summary import SIGNS
from .words import (
    BILLION,
    Chart,
    Table,
    label,
    name,
    outcome_text,
    per,
    rate,
    value_of,
)

_LEFT, _RIGHT, _TOP, _ROW = 128, 416, 60, 17
_DECADES = 4
"""A value further below the highest stands at the edge."""
_Row = tuple[Result, UnitTrace, Fraction | None]


def _upright(
    x: float, top: float, bottom: float, colour: str, width: float, dash: str = "none"
) -> str:
    stroke = f'stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dash}"'
    return f'<path d="M{x:.1f} {top:.1f}V{bottom:.1f}" {stroke}/>'


def _ticks(low: float, high: float) -> list[float]:
    """Round values between two logarithms, as many as there is room for."""
    firsts = (1,) if high - low > 2.6 else (1, 3) if high - low > 1.3 else (1, 2, 3, 5)
    values = (first * 10.0**power for power in range(floor(low), ceil(high)) for first in firsts)
    return [each for each in values if low <= log10(each) <= high]


def _named(result: Result) -> str:
    named = result.state if result.state in FICTIONAL else state_name(result.state)[:16]
    return f"{SIGNS[result.outcome]} {named}" if result.action else named


def _plot(rows: list[_Row], unit: str, cst: Fraction | None) -> Plot:
    # A logarithmic axis has no place for zero, so the state's name says it.
    places = (
        tr("{state} (MWA 0)", state=_named(r)) if mwa == 0 else _named(r) for r, _, mwa in rows
    )
    limits = [trace.limit for _, trace, _ in rows]
    curves = with_values(
        curve(tr("Moving average (MWA)"), Look.DOTS, (mwa for _, _, mwa in rows)),
        curve(tr("Own NRV"), Look.TICKS, (each.nrv for each in limits)),
        curve(tr("Limit + 20%"), Look.OTHER_TICKS, (each.value * TOLERANCE for each in limits)),
        curve(tr("CST"), Look.DASHED, [cst] * len(rows)),
    )
    return Plot(
        tr("{measure}, log scale", measure=per(unit)), tuple(places), curves, logarithmic=True
    )


def _drawn(rows: list[_Row], unit: str, cst: Fraction | None, own: str | None, words: str) -> str:
    values = [cst]
    for _, trace, mwa in rows:
        values += mwa, trace.limit.nrv, trace.limit.value * TOLERANCE
    logs = [log10(each * BILLION) for each in values if each] or [0]
    # States differ a hundredfold, so the scale is logarithmic.
    low, high = max(min(logs), max(logs) - _DECADES) - 0.1, max(logs) + 0.1
    bottom = _TOP + _ROW * len(rows)

    def x(value: Fraction) -> float:
        place = max(log10(value * BILLION), low) if value else low
        return round(_LEFT + (place - low) / (high - low) * (_RIGHT - _LEFT), 1)

    parts = [
        svg.text(0, 13, label(UNITS[unit].category)),
        svg.text(0, 30, tr("{measure}, log scale", measure=per(unit))),
    ]
    for tick in _ticks(low, high):
        at = x(Fraction(tick) / BILLION)
        parts.append(_upright(at, _TOP - 2, bottom, svg.GRID, 1))
        parts.append(svg.text(at, _TOP - 8, local.digits(f"{tick:,.9g}"), "middle"))
    for number, (result, trace, mwa) in enumerate(rows):
        y, limit = _TOP + _ROW * (number + 0.5), trace.limit
        if result.state == own:
            parts.append(svg.band(0, svg.WIDTH, y - _ROW / 2, y + _ROW / 2, svg.WASH))
        parts.append(svg.text(_LEFT - 10, y + 4, _named(result), "end"))
        parts.append(svg.line(_LEFT, _RIGHT, y, svg.GRID, 0.5))
        parts.append(svg.band(x(limit.value), x(limit.value * TOLERANCE), y - 6, y + 6))
        parts.append(_upright(x(limit.nrv), y - 7, y + 7, svg.INK, 2))
        if mwa is not None:
            parts.append(svg.dot(x(mwa), y, svg.BLUE, 3))
    keys = [
        (tr("Moving average (MWA)"), svg.dot(12, 0, svg.BLUE, 3)),
        (tr("Own NRV"), _upright(12, -7, 7, svg.INK, 2)),
        (tr("20% above the limit"), svg.band(0, 24, -6, 6)),
    ]
    if cst:
        parts.append(_upright(x(cst), _TOP - 2, bottom, svg.RED, 1.5, "6 4"))
        keys.append((tr("CST {value}", value=rate(cst)), _upright(12, -8, 8, svg.RED, 1.5, "6 4")))
    keys.append((tr("Possible deterioration"), svg.text(6, 4, "▲")))
    keys.append((tr("Probable deterioration"), svg.text(6, 4, "■")))
    return svg.drawing(parts, keys, bottom + 16, words)


def comparison(results: Iterable[Result], unit: str, own: str | None = None) -> Chart | None:
    """None if no state has an NRV in this unit. The row of the state `own` stands out."""
    rows: list[_Row] = []
    for result, trace in ((r, u) for r in results for u in r.trace.units if u.unit == unit):
        rows.append((result, trace, value_of(trace.final_average)))
    if not rows:
        return None
    rows.sort(key=lambda row: (row[2] is None, -(row[2] or 0), row[0].state))
    cst, title = (
        rows[0][1].limit.cst,
        tr(
            "States compared, {category}, unit {unit}",
            category=name(UNITS[unit].category),
            unit=unit,
        ),
    )
    cells = (
        (
            state_name(r.state),
            rate(u.observations[-1].value),
            rate(mwa),
            rate(u.limit.nrv),
            rate(cst) if cst else "",
            outcome_text(r),
        )
        for r, u, mwa in rows
    )
    columns = (tr("State"), tr("Latest year"), tr("MWA"), tr("NRV"), tr("CST"), tr("Outcome"))
    table = Table(f"{title}: {per(unit)}", columns, tuple(cells))
    words = f"{table.caption}. " + "; ".join(
        tr("{state}: MWA {mwa}, NRV {nrv}", state=r[0], mwa=r[2], nrv=r[3]) for r in table.rows
    )
    drawn = _drawn(rows, unit, cst, own, words)
    return Chart(f"states-{unit}", title, drawn, words, table, _plot(rows, unit, cst))


def first_comparison(results: Sequence[Result], category: Category) -> Chart | None:
    """In the category's first unit that has an NRV."""
    return next(filter(None, (comparison(results, unit.code) for unit in UNITS_OF[category])), None)
