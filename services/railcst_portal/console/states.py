"""A state's page, and Europe at a glance."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from fastapi import APIRouter, Request, Response

from railcst.advice.headroom import outlook
from railcst.events.assessments import Published
from railcst.explain import sources, summary, trends
from railcst.explain.comparison import comparison
from railcst.explain.words import Table, name
from railcst.formats.countries import read_state, state_name
from railcst.formats.output import to_csv
from railcst.method import Category, compare_union, in_force
from railcst.method.periods import LAST_YEAR
from railcst.method.units import UNITS_OF
from railcst.projections import evidence_of
from railcst.text import say
from railcst.text.language import ENGLISH, speak
from railcst.text.translation import tr

from ..api.common import download
from ..base.problems import ProblemError
from ..base.view import View
from ..queries import assessments, cases, doubts, editions
from ..queries.advice import advise
from ..queries.trends import YearOf, outcomes, state_charts
from .rendering import page
from .visitor import Visitor

router = APIRouter()


def _as_csv(tables: Iterable[tuple[str, Table]], wanted: str, whose: object) -> Response:
    if (table := dict(tables).get(wanted)) is None:
        raise ProblemError(404, say("portal.no_such_chart"))

    def plain(cell: str) -> str:
        return "" if cell == "missing" else re.sub(r"(?<=\d),(?=\d{3})", "", cell)

    # The caption holds the unit, which a file needs on its own.
    columns = (*table.columns, "About")
    cells = ((*map(plain, row), table.caption) for row in table.rows)
    content = to_csv(columns, (dict(zip(columns, row, strict=True)) for row in cells))
    return download(f"{whose}-{wanted}.csv", content.encode("utf-8-sig"), "text/csv")


async def _unpublished(view: View, state: str, years: dict[int, YearOf]) -> dict[str, Any]:
    coming, ahead = min(max(years, default=0) + 1, LAST_YEAR), []
    if years:
        ahead = await advise(view, state, outlook, coming, apart=False)
    return {
        "outlooks": [each for each in ahead if each.state == state and each.step3],
        "cases": sorted(
            await cases.listed(view, state), key=lambda c: (c.status != "open", -c.year)
        ),
        "doubts": [each for each in await doubts.listed(view, state) if each.is_open],
    }


async def _latest(view: View, state: str, year: int, held: YearOf) -> dict[str, Any]:
    which = str(held.edition or "draft")
    sets = await assessments.target_sets(view, await editions.edition_of(view, year, which))
    return {
        "found": await assessments.assessment(view, year, which, state),
        "sources": sources.of_state(state, year, sets),
    }


@router.get("/states/{state}")
async def state_page(request: Request, view: Visitor, state: str, csv: str = "") -> Response:
    if csv:
        speak(ENGLISH)
    state, ledger = read_state(state), await view.snapshot()
    years, charts = outcomes(view, ledger, state), await state_charts(view, ledger, state)
    if csv:
        return _as_csv(((c.name, c.table) for each in charts.values() for c in each), csv, state)
    if not years and not view.sees(state):
        raise ProblemError(404, say("portal.nothing_published", state=state_name(state)))
    published = [year for year, each in years.items() if each.edition]
    latest = max(published or years, default=None)
    return page(
        request,
        "state",
        state=state,
        years=years,
        latest=await _latest(view, state, latest, years[latest]) if latest else None,
        charts=charts,
        own=await _unpublished(view, state, years) if view.sees(state) else None,
    )


def _persistence(years: dict[int, YearOf]) -> Table:
    verdicts = {year: each.verdicts for year, each in years.items()}
    worse = {year: summary.deteriorations(each) for year, each in verdicts.items()}
    states = sorted({v.state for each in verdicts.values() for v in each}, key=state_name)
    rows = (
        (
            state_name(state),
            *(summary.findings(each.get(state, ())) for each in worse.values()),
            ", ".join(map(name, summary.persisting(verdicts, state))),
        )
        for state in states
    )
    return Table("Deteriorations", ("State", *map(str, years), "Persists for"), tuple(rows))


@router.get("/europe")
async def europe_page(
    request: Request,
    view: Visitor,
    year: int | None = None,
    category: Category | None = None,
    csv: str = "",
) -> Response:
    ledger = await view.snapshot()
    if not (years := outcomes(view, ledger, None)):
        return page(request, "europe", years=years)
    year = year or editions.usual_year(view, {y: each.edition for y, each in years.items()})
    if year is None or year not in years:
        raise ProblemError(404, say("portal.not_published", year=year))
    if csv:
        speak(ENGLISH)
    if category is None:
        worse = Counter(each.category for each in years[year].verdicts if each.action)
        category = max(worse, key=worse.__getitem__, default=Category.WHOLE_SOCIETY)
    union = [r for each in ledger.all(Published) if each.data.year <= year for r in each.data.union]
    if edition := await editions.edition_of(view, year, None):
        found = await assessments.published_year(view, edition.event)
    else:
        found, evidence = await assessments.draft_year(view, year, None), evidence_of(ledger)
        union += compare_union(evidence.returns, in_force(evidence.target_sets, year), year)
    codes = [unit.code for unit in UNITS_OF[category]]
    compared = [
        chart for code in codes if (chart := comparison(found.results, code, view.actor.state))
    ]
    of_union = (trends.of_union(union, code) for code in codes)
    trending = [
        trends.trend_chart(each, tr("The Union"))
        for each in of_union
        if any(each.observed.values())
    ]
    if csv:
        tables = [(each.name, each.table) for each in (*compared, *trending)]
        return _as_csv([*tables, ("years", _persistence(years))], csv, year)
    grid: dict[str, dict[int, list[Any]]] = {}
    for assessed, verdict in ((y, v) for y, each in years.items() for v in each.verdicts):
        grid.setdefault(verdict.state, {}).setdefault(assessed, []).append(verdict)
    return page(
        request,
        "europe",
        years=years,
        year=year,
        category=category,
        qualified=[v for v in found.verdicts if v.category is category and v.qualified_pass],
        compared=compared,
        trending=trending,
        grid={state: grid[state] for state in sorted(grid, key=state_name)},
        persisting={
            state: summary.persisting({y: held.get(y, []) for y in years}, state)
            for state, held in grid.items()
        },
    )
