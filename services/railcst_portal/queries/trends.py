"""Results across the years. Of other states, only what is published."""

from dataclasses import dataclass

from railcst.deciding import Ledger
from railcst.events.assessments import DraftAssessed, Published
from railcst.events.returns import IndicatorsComputed
from railcst.explain import trends
from railcst.explain.words import Chart
from railcst.formats.countries import state_name
from railcst.method import Category, Outcome, Result, Series, Verdict, in_force
from railcst.projections import adopted_sets

from ..base.view import View


@dataclass(frozen=True)
class YearOf:
    edition: int | None
    """None for a draft."""
    verdicts: list[Verdict]


def outcomes(view: View, ledger: Ledger, state: str | None) -> dict[int, YearOf]:
    """Each year's standing edition, or else the drafts that have an outcome and may be seen."""
    found = {}
    for edition in (each.data for each in ledger.all(Published)):
        verdicts = [each for each in edition.verdicts if state in (None, each.state)]
        found[edition.year] = YearOf(edition.edition, verdicts)
    for year in map(int, ledger.firsts(DraftAssessed)):
        if year not in found and (view.sees(state) if state else view.is_staff):
            drafts = (
                each.data for each in ledger.all(DraftAssessed, year) if state in (None, each.key)
            )
            results: list[Verdict] = [result for draft in drafts for result in draft.results]
            if any(each.outcome is not Outcome.NOT_ASSESSABLE for each in results):
                found[year] = YearOf(None, results)
    return {year: each for year, each in sorted(found.items()) if each.verdicts}


async def published_results(view: View, ledger: Ledger, state: str) -> list[Result]:
    """Oldest first."""
    named = filter(None, (each.data.drafts.get(state) for each in ledger.all(Published)))
    drafts = [
        each.data for each in await view.log.by_ids(named) if isinstance(each.data, DraftAssessed)
    ]
    return [
        result for draft in sorted(drafts, key=lambda each: each.year) for result in draft.results
    ]


def charts_of(
    ledger: Ledger, state: str, results: list[Result], series: Series
) -> dict[Category, list[Chart]]:
    sets = [each.data.target_set for each in adopted_sets(ledger)]
    latest = in_force(sets, results[-1].year) if results else None
    found = {}
    for category in Category:
        own = trends.of_state(
            (r for r in results if r.category is category),
            series,
            latest.base_years if latest else (),
        )
        own = own or trends.without_nrv(category, series)
        found[category] = [trends.trend_chart(each, state_name(state)) for each in own]
    return found


async def state_charts(view: View, ledger: Ledger, state: str) -> dict[Category, list[Chart]]:
    if not view.sees(state):
        return charts_of(ledger, state, await published_results(view, ledger, state), {})
    drafts = (ledger.data(DraftAssessed, year, state) for year in ledger.firsts(DraftAssessed))
    results = [result for draft in drafts if draft for result in draft.results]
    series = {each.data.year: each.data.figures for each in ledger.all(IndicatorsComputed, state)}
    return charts_of(ledger, state, results, series)
