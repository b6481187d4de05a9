"""A state's own table, as national safety reports print it: a row for each unit."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from railcst.explain.words import Table, label, name, rate, value_of, years
from railcst.formats.countries import state_name
from railcst.method import UNION, UNITS, Target, in_force, observe, window
from railcst.method.average import average_of
from railcst.method.results import UnitTrace
from railcst.method.units import Unit
from railcst.text.translation import tr

from . import front
from .edition import Edition
from .model import Part

_YEARS_SHOWN = 10
_ABSENT = "–"


@dataclass(frozen=True)
class Row:
    unit: Unit
    nrv: Target | None
    cst: Target | None
    observed: tuple[Fraction | None, ...]
    mwa: Fraction | None
    trace: UnitTrace | None
    """None if the unit was not assessed."""

    @property
    def names(self) -> tuple[str, str, str]:
        return self.unit.code, label(self.unit.category), name(self.unit.per)

    @property
    def values(self) -> tuple[Fraction | None, ...]:
        targets = (each.value if each else None for each in (self.nrv, self.cst))
        return *targets, *self.observed, self.mwa


def _shown_years(edition: Edition) -> range:
    last = window(edition.year)[-1]
    return range(last + 1 - _YEARS_SHOWN, last + 1)


def _state(edition: Edition) -> str:
    assert edition.state, "the table is of one state"
    return edition.state


def _columns(edition: Edition) -> tuple[str, ...]:
    shown = map(str, _shown_years(edition))
    return (
        tr("Unit"),
        tr("Risk category"),
        tr("FWSI per billion"),
        tr("NRV"),
        tr("CST"),
        *shown,
        tr("MWA"),
    )


def rows(edition: Edition) -> Iterator[Row]:
    state = _state(edition)
    series = edition.evidence.returns.get(state, {})
    held = in_force(edition.evidence.target_sets, edition.year)
    traces = {u.unit: u for r in edition.results if r.state == state for u in r.trace.units}
    for code, unit in UNITS.items():
        seen = {year: observe(series.get(year, {}), unit, year) for year in _shown_years(edition)}
        trace = traces.get(code)
        average = trace.average if trace else average_of(seen[y] for y in window(edition.year))
        yield Row(
            unit,
            nrv=held.target(state, code, edition.year) if held else None,
            cst=held.target(UNION, code, edition.year) if held else None,
            observed=tuple(each.value for each in seen.values()),
            mwa=value_of(average),
            trace=trace,
        )


def _sources(edition: Edition) -> Iterator[str]:
    """The table is copied into other reports, so it carries them with it."""
    for table in front.sources(edition).tables:
        for source, whose in table.rows:
            yield f"{table.caption} – {whose}: {source}"


def _exceptions(row: Row) -> Iterator[str]:
    """Where the row alone would suggest another comparison than the one that was made."""
    code, trace = row.unit.code, row.trace
    if row.cst and row.cst.lacking:
        yield tr("Unit {code}: the CST is incomplete, because some states have no NRV.", code=code)
    if trace and trace.limit.value != trace.limit.nrv:
        yield (
            tr(
                "Unit {code}: the NRV is above the CST, so the limit is {limit} (point 3.1.1(b)).",
                code=code,
                limit=rate(trace.limit.value),
            )
        )
    if trace and trace.average_after_exclusion:
        yield (
            tr(
                "Unit {code}: step 2 takes one accident out. Without it, the MWA is {mwa}.",
                code=code,
                mwa=rate(trace.average_after_exclusion.value),
            )
        )


def _notes(edition: Edition, found: list[Row]) -> tuple[str, ...]:
    return (
        tr(
            "FWSI is the killed plus a tenth of the seriously injured. NRV is the national "
            "reference value, and CST the common safety target. MWA is the moving weighted "
            "average of {years}.",
            years=years(window(edition.year)),
        ),
        tr(
            "A value that is not on record, or that lacks a figure, is left out. It is not "
            "zero. A unit without an NRV is not assessed."
        ),
        *(note for row in found for note in _exceptions(row)),
        *_sources(edition),
    )


def part(edition: Edition) -> Part:
    found = list(rows(edition))
    cells = (
        (*row.names, *(_ABSENT if each is None else rate(each) for each in row.values))
        for row in found
    )
    caption = tr(
        "Indicators: {state}, {years}",
        state=state_name(_state(edition)),
        years=years(_shown_years(edition)),
    )
    table = Table(caption, _columns(edition), tuple(cells), _notes(edition, found))
    return Part(tr("Indicators and targets"), tables=[table], wide=True)
