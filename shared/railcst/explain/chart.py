"""One unit's observations against its limit."""

from railcst.method import TOLERANCE, UNITS
from railcst.method.results import UnitTrace
from railcst.text.translation import tr

from . import svg
from .plot import Look, Plot, curve, with_values
from .words import Chart, between_numbers, label, per, rate, series_table, value_of

_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 432, 30, 210


def _description(unit: UnitTrace) -> str:
    seen = between_numbers().join(f"{each.year}: {rate(each.value)}" for each in unit.observations)
    mwa, limit = rate(value_of(unit.average)), unit.limit.value
    return tr(
        "Unit {unit}, {measure}. {observations}. MWA {mwa}; limit {limit}; with 20% {tolerated}.",
        unit=unit.unit,
        measure=per(unit.unit),
        observations=seen,
        mwa=mwa,
        limit=rate(limit),
        tolerated=rate(limit * TOLERANCE),
    )


def _drawn(unit: UnitTrace) -> str:
    limit, observed = unit.limit.value, unit.observations
    highest = max(limit * TOLERANCE, *(each.value or 0 for each in observed))
    axis = svg.ValueAxis(highest, _TOP, _BOTTOM)
    y = axis.y
    parts = [svg.text(0, 14, tr("Unit {unit}: {measure}", unit=unit.unit, measure=per(unit.unit)))]
    parts.append(svg.band(_LEFT, _RIGHT, y(limit * TOLERANCE), y(limit)))
    parts += axis.grid(_LEFT, _RIGHT)
    lines = [(tr("Limit {limit}", limit=rate(limit)), limit, svg.INK, "none")]
    for words, average, dash in (
        (tr("MWA"), unit.average, "8 4"),
        (tr("MWA without accident"), unit.average_after_exclusion, "2 3"),
    ):
        if average:
            lines.append((f"{words} {rate(average.value)}", average.value, svg.RED, dash))
    for _, level, colour, dash in lines:
        parts.append(svg.line(_LEFT, _RIGHT, y(level), colour, 2, dash))
    for index, each in enumerate(observed):
        x = _LEFT + (index + 0.5) * (_RIGHT - _LEFT) / len(observed)
        parts.append(svg.text(x, _BOTTOM + 20, str(each.year), "middle"))
        if each.value is None:
            parts.append(svg.text(x, _BOTTOM - 6, tr("missing"), "middle"))
            continue
        parts.append(svg.dot(x, y(each.value), svg.BLUE))
        for after in unit.observations_after_exclusion[index : index + 1]:
            if after.value is not None and after.value != each.value:
                parts.append(svg.dot(x, y(after.value), "#fff"))

    keys = [(tr("Observation"), svg.dot(12, 0, svg.BLUE))]
    keys += [(words, svg.line(0, 24, 0, colour, 2, dash)) for words, _, colour, dash in lines]
    keys.insert(
        2, (tr("20% band, to {limit}", limit=rate(limit * TOLERANCE)), svg.band(0, 24, -6, 6))
    )
    if unit.observations_after_exclusion:
        keys.append((tr("Year without accident"), svg.dot(12, 0, "#fff")))
    return svg.drawing(parts, keys, 250, _description(unit))


def _plot(unit: UnitTrace) -> Plot:
    observed, limit = unit.observations, unit.limit.value
    count, average_after = len(observed), value_of(unit.average_after_exclusion)
    changed = (
        None if after.value == before.value else after.value
        for before, after in zip(observed, unit.observations_after_exclusion, strict=False)
    )
    curves = with_values(
        curve(tr("Observation"), Look.DOTS, (each.value for each in observed)),
        curve(tr("Limit"), Look.LIMIT, [limit] * count),
        curve(tr("Limit + 20%"), Look.TOLERANCE, [limit * TOLERANCE] * count),
        curve(tr("MWA"), Look.DASHED, [value_of(unit.average)] * count),
        curve(tr("MWA without accident"), Look.DOTTED, [average_after] * count),
        curve(tr("Year without accident"), Look.OTHER_DOTS, changed),
    )
    return Plot(per(unit.unit), tuple(str(each.year) for each in observed), curves)


def chart(unit: UnitTrace) -> Chart:
    title = tr("{category}, unit {unit}", category=label(UNITS[unit.unit].category), unit=unit.unit)
    table = series_table(f"{title}: {per(unit.unit)}", unit.observations, unit.average)
    return Chart(f"unit-{unit.unit}", title, _drawn(unit), _description(unit), table, _plot(unit))
