"""The report for one state, in words that a minister can read."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf

from railcst.advice import LABEL
from railcst.advice.headroom import outlook_of
from railcst.explain import result as explained
from railcst.explain import summary, trends
from railcst.explain.comparison import comparison
from railcst.explain.words import (
    Table,
    label,
    number,
    outcome_text,
    rate,
    unless_empty,
    value_of,
    years,
)
from railcst.formats.countries import state_name
from railcst.method import UNITS, Action, Category, Result, in_force, is_member, window
from railcst.method.results import UnitTrace

from . import annexes, contents
from .edition import Edition
from .model import Document, Part


def _best_unit(result: Result) -> UnitTrace:
    """The one in which it does best, since one passed unit is enough."""

    def excess(unit: UnitTrace) -> Fraction | float:
        average = unit.final_average
        return average.value / unit.limit.value if average and unit.limit.value else inf

    return min(result.trace.units, key=excess)


def _against_limit(result: Result) -> tuple[str, ...]:
    if not result.trace.units:
        return "", "", "", ""
    unit = _best_unit(result)
    average, limit = unit.final_average, unit.limit.value
    difference = f"{float(average.value / limit - 1):+.0%}" if average and limit else ""
    mwa = rate(value_of(average))
    return UNITS[unit.unit].per, mwa, rate(limit), difference


def _in_short(edition: Edition, own: list[Result]) -> Part:
    worse, rules = [each for each in own if each.action], edition.rules
    lines = [contents.in_one_line(edition, own)]
    if worse:
        lines.append(
            f"By risk category: {summary.findings(worse)}. "
            f"The state owes the Commission {summary.owed(worse)} (Article 5)."
        )
        if edition.historical:
            lines.append("This edition is a record of the past, and opens no case.")
        elif is_member(worse[0].state, edition.year):
            due = f"A report is due {rules.report_days} days after the first edition to call for it"
            if any(each.action is Action.REPORT_AND_PLAN for each in worse):
                due += f", and a plan after {rules.plan_days} days"
            lines.append(f"{due}, unless the Commission allows longer.")
    lines.append(
        f"The figures of {years(window(edition.year))} are compared with the state's own "
        "earlier level, its national reference value. Risk is the killed plus a tenth of the "
        "seriously injured (FWSI), per billion km. A state passes if its latest year is within the "
        "limit, or its weighted average (MWA) within 20% of it. Otherwise two further tests decide."
    )
    lines.append(contents.NOT_THE_AGENCY_S)
    rows = (
        (label(r.category), outcome_text(r) if r.trace.units else "No NRV", *_against_limit(r))
        for r in own
    )
    columns = ("Risk category", "Outcome", "Per billion", "MWA", "Limit", "Difference")
    table = Table("Outcomes", columns, tuple(rows))
    return Part("In short", lines=lines, tables=[table, _over_the_years(edition)])


def _over_the_years(edition: Edition) -> Table:
    held = {(each.year, each.category): each for each in edition.history}
    assessed = sorted({year for year, _ in held})[-12:]
    rows = ((label(c), *(summary.sign(held.get((y, c))) for y in assessed)) for c in Category)
    columns = ("Risk category", *map(str, assessed))
    return Table(f"Over the years: {summary.LEGEND}", columns, tuple(rows))


def _categories(edition: Edition, own: list[Result]) -> Iterator[Part]:
    held = in_force(edition.evidence.target_sets, edition.year)
    for result in (each for each in own if each.trace.units):
        history = (each for each in edition.history if each.category is result.category)
        found = trends.of_state(history, {}, held.base_years if held else ())
        unit, whose = _best_unit(result).unit, state_name(result.state)
        charts = [trends.trend_chart(each, whose) for each in found if each.unit == unit]
        charts += filter(None, [comparison(edition.results, unit, result.state)])
        lines = [f"{outcome_text(result)}.", *explained.outcome(result, edition.standing).lines]
        if result.action:
            steps = explained.steps(result, edition.standing)
            lines += (f"{each.heading}. {' '.join(each.lines)}" for each in steps)
        yield Part(label(result.category), lines=lines, charts=charts)


def _headroom(edition: Edition, own: list[Result]) -> Part:
    coming, evidence = edition.next_year, edition.evidence_once_published()
    ahead = (
        outlook_of(evidence, r.state, coming, r.category, edition.rules.readings)
        for r in own
        if r.trace.units
    )
    rows = tuple(
        (label(o.category), number(o.headroom_fwsi, 12), number(o.allowed_accidents)) for o in ahead
    )
    line = (
        f"How bad {coming - 2} can be, and still pass step 1 or 2 in the assessment of {coming}. "
        "It is no acceptable number of casualties."
    )
    table = Table("Headroom", ("Risk category", "FWSI up to", "Accidents that step 4 allows"), rows)
    return Part("Headroom", lines=[line, LABEL], tables=unless_empty(table))


def document(edition: Edition, state: str) -> Document:
    order = list(Category)
    own = [each for each in edition.results if each.state == state]
    own.sort(key=lambda each: order.index(each.category))
    parts = (
        _in_short(edition, own),
        *_categories(edition, own),
        _headroom(edition, own),
        annexes.doubts(edition, own, 1),
        contents.readings(edition),
        contents.checkpoint(edition),
    )
    title = f"Railway safety in {state_name(state)}, assessment of {edition.year}"
    return Document(title, contents.subtitle(edition), parts)
