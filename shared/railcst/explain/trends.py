"""One unit over the years, for a state or for the Union."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil

from railcst.method import TOLERANCE, UNITS, Category, Result, Series, UnionResult, observe
from railcst.method.units import UNITS_OF
from railcst.text.translation import tr

from . import svg
from .plot import Look, Plot, curve, with_values
from .words import Chart, Table, between_numbers, name, per, rate

_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 426, 30, 200


@dataclass
class Trend:
    """By the year of the figures. The assessment two years later gives the limit and the MWA."""

    unit: str
    observed: dict[int, Fraction | None] = field(default_factory=dict)
    limits: dict[int, Fraction] = field(default_factory=dict)
    averages: dict[int, Fraction] = field(default_factory=dict)
    base_years: Sequence[int] = ()
    has_band: bool = True


def of_state(results: Iterable[Result], series: Series, base_years: Sequence[int]) -> list[Trend]:
    """`results` come oldest first. `series` adds the years that no result has."""
    found: dict[str, Trend] = {}
    for result in results:
        for unit in result.trace.units:
            trend = found.setdefault(unit.unit, Trend(unit.unit, base_years=base_years))
            trend.observed |= {each.year: each.value for each in unit.observations}
            trend.limits[result.year - 2] = unit.limit.value
            if average := unit.final_average:
                trend.averages[result.year - 2] = average.value
    for code, trend in found.items():
        for year, figures in series.items():
            trend.observed[year] = observe(figures, UNITS[code], year).value
    return [found[code] for code in UNITS if code in found]


def without_nrv(category: Category, series: Series) -> list[Trend]:
    """The observations alone, in the first unit that has any."""
    for unit in UNITS_OF[category]:
        observed = {year: observe(figures, unit, year).value for year, figures in series.items()}
        if any(each is not None for each in observed.values()):
            return [Trend(unit.code, observed)]
    return []


def of_union(results: Iterable[UnionResult], unit: str) -> Trend:
    trend = Trend(unit, has_band=False)
    for each in (each for each in results if each.unit == unit):
        trend.observed |= {seen.year: seen.value for seen in each.european.observations}
        if each.cst is not None:
            trend.limits[each.year - 2] = each.cst
        if each.european.average:
            trend.averages[each.year - 2] = each.european.average.value
    return trend


def _table(trend: Trend, caption: str) -> Table:
    def shown(values: Mapping[int, Fraction | None]) -> dict[int, str]:
        return {year: rate(value) for year, value in values.items()}

    columns = {tr("Observation"): shown(trend.observed), tr("MWA"): shown(trend.averages)}
    if trend.has_band:
        columns[tr("Limit")] = shown(trend.limits)
        columns[tr("Limit + 20%")] = shown(
            {y: each * TOLERANCE for y, each in trend.limits.items()}
        )
        columns[tr("Base year")] = dict.fromkeys(trend.base_years, tr("yes"))
    else:
        columns[tr("CST")] = shown(trend.limits)
    rows = (
        (str(year), *(each.get(year, "") for each in columns.values()))
        for year in sorted(trend.observed)
    )
    return Table(caption, (tr("Year"), *columns), tuple(rows))


def _years(trend: Trend) -> range:
    known = [year for year, each in trend.observed.items() if each is not None] or trend.observed
    shown = [*known, *trend.limits]
    return range(min(shown), max(shown) + 1)


def _highest(trend: Trend) -> Fraction | int:
    return max((each or 0 for each in trend.observed.values()), default=0)


def _limits_in_sight(trend: Trend) -> dict[int, Fraction]:
    # A CST can be ten times the Union's average, which would flatten the trend.
    reach = 2 * _highest(trend)
    return {year: each for year, each in trend.limits.items() if trend.has_band or each < reach}


def _plot(trend: Trend) -> Plot:
    years, limits = _years(trend), _limits_in_sight(trend)
    tolerated = {year: each * TOLERANCE for year, each in limits.items() if trend.has_band}
    curves = with_values(
        curve(tr("Observation"), Look.DOTS, map(trend.observed.get, years)),
        curve(tr("Moving average (MWA)"), Look.DASHED, map(trend.averages.get, years)),
        curve(tr("Limit") if trend.has_band else tr("CST"), Look.LIMIT, map(limits.get, years)),
        curve(tr("Limit + 20%"), Look.TOLERANCE, map(tolerated.get, years)),
    )
    return Plot(per(trend.unit), tuple(map(str, years)), curves)


def _drawn(trend: Trend, label: str) -> str:
    years, limits = _years(trend), _limits_in_sight(trend)
    top = max([_highest(trend), *(each * TOLERANCE for each in limits.values())])
    axis, width = svg.ValueAxis(top, _TOP, _BOTTOM), (_RIGHT - _LEFT) / len(years)
    y = axis.y

    def x(year: float) -> float:
        return round(_LEFT + (year - years.start + 0.5) * width, 1)

    parts, keys = (
        [svg.text(0, 13, per(trend.unit))],
        [(tr("Observation"), svg.dot(12, 0, svg.BLUE, 3))],
    )
    if base := [each for each in trend.base_years if each in years]:
        parts.append(svg.band(x(base[0] - 0.5), x(base[-1] + 0.5), _TOP, _BOTTOM, svg.WASH))
    if trend.has_band:
        for year, limit in limits.items():
            parts.append(svg.band(x(year - 0.5), x(year + 0.5), y(limit * TOLERANCE), y(limit)))
    parts += axis.grid(_LEFT, _RIGHT)
    for year, limit in limits.items():
        parts.append(svg.line(x(year - 0.5), x(year + 0.5), y(limit), svg.INK, 2))
    if trend.averages:
        points = (
            f"{'L' if year - 1 in trend.averages else 'M'}{x(year) - 0.1:.1f} {y(each):.1f}h.1"
            for year, each in sorted(trend.averages.items())
        )
        dashed = f'fill="none" stroke="{svg.RED}" stroke-width="2.5"'
        dashed += ' stroke-linecap="round" stroke-dasharray="6 5"'
        parts.append(f'<path d="{"".join(points)}" {dashed}/>')
        keys.append((tr("Moving average (MWA)"), svg.line(0, 24, 0, svg.RED, 2.5, "6 5")))
    for year, value in trend.observed.items():
        if value is not None:
            parts.append(svg.dot(x(year), y(value), svg.BLUE, 3))
    for year in years[:: -ceil(len(years) / 8)]:
        parts.append(svg.text(x(year), _BOTTOM + 20, str(year), "middle"))

    if limits:
        keys.append((tr("Limit") if trend.has_band else tr("CST"), svg.line(0, 24, 0, svg.INK, 2)))
    if limits and trend.has_band:
        keys.append((tr("20% band"), svg.band(0, 24, -6, 6)))
    if base:
        keys.append((tr("Base years"), svg.band(0, 24, -6, 6, svg.WASH)))
    return svg.drawing(parts, keys, 240, label)


def trend_chart(trend: Trend, whose: str) -> Chart:
    title = tr(
        "{whose}, {category}, unit {unit}",
        whose=whose,
        category=name(UNITS[trend.unit].category),
        unit=trend.unit,
    )
    table = _table(trend, f"{title}: {per(trend.unit)}")
    label = f"{table.caption}. " + between_numbers().join(
        f"{row[0]}: {row[1]}" for row in table.rows
    )
    return Chart(f"trend-{trend.unit}", title, _drawn(trend, label), label, table, _plot(trend))
