"""The report for one state, in words that a minister can read."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf

from railcst.advice import LABEL
from railcst.explain import summary, trends
from railcst.explain.comparison import comparison
from railcst.explain.words import (
    Table,
    label,
    years,
)
from railcst.formats.countries import state_name
from railcst.method import Action, Category, Result, in_force, is_member, window
from railcst.method.results import UnitTrace
from railcst.text.translation import tr

from . import annexes, contents, front, results, state_table
from .edition import Edition
from .model import Document, Part


def _best_unit(result: Result) -> UnitTrace:
    """The one in which it does best, since one passed unit is enough."""

    def excess(unit: UnitTrace) -> Fraction | float:
        average = unit.final_average
        return average.value / unit.limit.value if average and unit.limit.value else inf

    return min(result.trace.units, key=excess)


def _deadlines(edition: Edition, worse: list[Result]) -> str:
    rules = edition.rules
    if any(each.action is Action.REPORT_AND_PLAN for each in worse):
        return tr(
            "A report is due {report_days} days after the first edition to call for it, and a "
            "plan after {plan_days} days, unless the Commission allows longer.",
            report_days=rules.report_days,
            plan_days=rules.plan_days,
        )
    return tr(
        "A report is due {report_days} days after the first edition to call for it, "
        "unless the Commission allows longer.",
        report_days=rules.report_days,
    )


def _in_short(edition: Edition, own: list[Result]) -> Part:
    worse = [each for each in own if each.action]
    lines = []
    if worse:
        lines.append(
            tr(
                "By risk category: {findings}. The state owes the Commission {owed} (Article 5).",
                findings=summary.findings(worse),
                owed=summary.owed(worse),
            )
        )
        if edition.historical:
            lines.append(tr("This edition is a record of the past, and opens no case."))
        elif is_member(worse[0].state, edition.year):
            lines.append(_deadlines(edition, worse))
    lines.append(
        tr(
            "The figures of {years} are compared with the state's own earlier level, its "
            "national reference value (NRV). Risk is the killed plus a tenth of the seriously "
            "injured (FWSI), per billion km. A state passes if its latest year is within the "
            "limit, or its weighted average (MWA) within 20% of it. Otherwise two further "
            "tests decide.",
            years=years(window(edition.year)),
        )
    )
    lines.append(front.disclaimer(edition))
    tables = [results.of_state(edition, own), _over_the_years(edition)]
    return Part(tr("In short"), lead=contents.in_one_line(edition, own), lines=lines, tables=tables)


def _over_the_years(edition: Edition) -> Table:
    held = {(each.year, each.category): each for each in edition.history}
    assessed = sorted({year for year, _ in held})[-12:]
    rows = ((label(c), *(summary.sign(held.get((y, c))) for y in assessed)) for c in Category)
    columns = (tr("Risk category"), *map(str, assessed))
    return Table(tr("Over the years"), columns, tuple(rows), (f"{summary.legend()}.",))


def _categories(edition: Edition, own: list[Result]) -> Iterator[Part]:
    held = in_force(edition.evidence.target_sets, edition.year)
    for result in (each for each in own if each.trace.units):
        history = (each for each in edition.history if each.category is result.category)
        found = trends.of_state(history, {}, held.base_years if held else ())
        unit, whose = _best_unit(result).unit, state_name(result.state)
        charts = [trends.trend_chart(each, whose) for each in found if each.unit == unit]
        charts += filter(None, [comparison(edition.results, unit, result.state)])
        lines = results.explanation(edition, result)
        yield Part(label(result.category), lines=lines, charts=charts)


def document(edition: Edition, state: str) -> Document:
    order = list(Category)
    own = [each for each in edition.results if each.state == state]
    own.sort(key=lambda each: order.index(each.category))
    parts = [
        _in_short(edition, own),
        *front.remarks(edition, state),
        *_categories(edition, own),
        state_table.part(edition),
        *contents.basis(edition, annexes.doubts(edition, own)),
    ]
    if edition.with_advice:
        parts += (
            Part(tr("Advice"), lines=[tr(LABEL)], annex=True),
            annexes.blind_spots(edition, own),
        )
    title = tr(
        "Railway safety in {state}, assessment of {year}",
        state=state_name(state),
        year=edition.year,
    )
    return contents.titled(edition, title, parts)
