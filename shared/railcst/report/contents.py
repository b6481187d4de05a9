"""What the report says. The three formats lay the same parts out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from railcst.events.assessments import publication_due
from railcst.explain import result as explained
from railcst.explain import summary
from railcst.explain.chart import chart
from railcst.explain.comparison import first_comparison
from railcst.explain.words import (
    Table,
    label,
    name,
    outcome_text,
    per,
    rate,
    readings_in_words,
    unless_empty,
    value_of,
    years,
)
from railcst.formats.countries import state_name
from railcst.method import UNITS, Action, Category, Outcome, Result, is_member, window
from railcst.method.units import UNITS_OF

from . import annexes
from .edition import Edition
from .model import Document, Part

_OWED = {Action.REPORT: "Report", Action.REPORT_AND_PLAN: "Report and plan"}


NOT_THE_AGENCY_S = (
    "This was worked out with railcst, and is not a publication of the EU Agency for Railways."
)


def in_one_line(edition: Edition, results: Sequence[Result]) -> str:
    keys = ((each.state, each.category) for each in results)
    hanging = summary.hanging(key for key in keys if edition.mattering.get(key))
    return f"{summary.headline(results)} {hanging}".strip()


def _first_page(edition: Edition) -> Part:
    worse = summary.deteriorations(edition.results)
    rows = tuple(
        (state_name(s), summary.findings(found), summary.owed(found)) for s, found in worse.items()
    )
    caption = "What is owed: by each state to the Commission, under Article 5"
    owed = Table(caption, ("State", "Deterioration for", "Owes"), rows)
    grid = replace(summary.by_category(edition.results), caption=f"Outcomes: {summary.LEGEND}")
    lines = [in_one_line(edition, edition.results), NOT_THE_AGENCY_S]
    return Part("Summary", lines=lines, tables=[*unless_empty(owed), grid], dense=True)


def _comparisons(edition: Edition) -> Part:
    found = filter(None, (first_comparison(edition.results, category) for category in Category))
    line = "Each state is judged against its own NRV, and not against the others."
    return Part("States compared", lines=[line], charts=list(found))


def _summary(edition: Edition) -> Part:
    with_nrv = [each for each in edition.results if each.trace.units]
    counts = Counter((each.category, each.outcome) for each in with_nrv)
    total = Counter(each.outcome for each in with_nrv)
    states = len({each.state for each in edition.results})
    lines = [
        f"This assesses {states} states under Commission Decision 2009/460/EC, on their "
        f"figures for {years(window(edition.year))}, under the readings listed below.",
        f"Of {len(with_nrv)} results with a national reference value (NRV): "
        + "; ".join(f"{name(outcome)} {total[outcome]}" for outcome in Outcome)
        + f". Provisional: {sum(r.provisional for r in with_nrv)}. "
        f"With a doubt that matters: {sum(map(bool, edition.mattering.values()))}.",
        f"The report is due by {publication_due(edition.year):%d %B %Y} (point 3.1.3).",
    ]
    if edition.reason:
        lines.append(f"Reason for this edition: {edition.reason}")
    rows = (
        (
            label(category),
            *(str(counts[category, outcome]) for outcome in Outcome),
            str(states - sum(r.category is category for r in with_nrv)),
        )
        for category in Category
    )
    columns = ("Risk category", *(label(each) for each in Outcome), "No NRV")
    table = Table("States by outcome", columns, tuple(rows))
    return Part("The assessment in numbers", lines=lines, tables=[table])


def _union(edition: Edition) -> Part:
    rows = tuple(
        (
            f"{each.unit} {name(UNITS[each.unit].category)}",
            rate(each.european.observations[-1].value),
            rate(value_of(each.european.average)),
            "none" if each.cst is None else rate(each.cst),
            {True: "yes", False: "no", None: "unknown"}[each.within_cst],
            " ".join(each.european.left_out) if each.european.members else "all",
        )
        for each in edition.union
    )
    columns = ("Unit", "Latest year", "MWA", "CST", "Within the CST", "Members left out")
    line = (
        "The members' summed figures against each common safety target (CST), for information. "
        "Values are fatalities and weighted serious injuries (FWSI) per billion km. MWA is the "
        "moving weighted average. A member that lacks a figure is left out."
    )
    table = Table("The Union", columns, rows)
    return Part("The Union against the CSTs", lines=[line], tables=[table])


def _row(edition: Edition, result: Result) -> tuple[str, ...]:
    latest, mwas, limits = [], [], []
    for unit in result.trace.units:
        mwa, limit = rate(value_of(unit.final_average)), rate(unit.limit.value)
        latest.append(rate(unit.observations[-1].value))
        mwas.append(f"{mwa} *" if unit.average_after_exclusion else mwa)
        limits.append(limit if unit.limit.basis == "nrv" else f"{limit} ({unit.limit.basis})")
    codes = [unit.unit for unit in result.trace.units]
    steps = (result.step1, result.step2, result.step3, result.step4)
    failed = ", ".join(str(n) for n, step in enumerate(steps, 1) if step == "failed")
    marks = outcome_text(result)
    if edition.mattering.get((result.state, result.category)):
        marks += "; a doubt matters"
    by_unit = ("\n".join(each) for each in (codes, latest, mwas, limits))
    return state_name(result.state), *by_unit, failed, marks


def _categories(edition: Edition) -> Iterator[Part]:
    yield Part(
        "Results by risk category", lines=["* marks an MWA after one accident was taken out."]
    )
    columns = ("State", "Unit", "Latest year", "MWA", "Limit", "Steps failed", "Outcome")
    for category in Category:
        results = [each for each in edition.results if each.category is category]
        units = "; ".join(f"unit {unit.code} is {per(unit.code)}" for unit in UNITS_OF[category])
        part = Part(label(category), 2)
        if rows := tuple(_row(edition, each) for each in results if each.trace.units):
            part.tables.append(Table(f"{part.heading}: {units}", columns, rows))
        if without := [each.state for each in results if not each.trace.units]:
            part.lines.append(f"Not assessable, for want of an NRV: {', '.join(without)}.")
        yield part


def _deteriorations(edition: Edition) -> Iterator[Part]:
    found, standing = [each for each in edition.results if each.action], edition.standing
    yield Part("Deteriorations", lines=[] if found else ["There is none."])
    for result in found:
        sections = (explained.outcome(result, standing), *explained.steps(result, standing))
        lines = [
            f"{each.heading} (point {each.point}). {' '.join(each.lines)}" for each in sections
        ]
        charts = [chart(unit) for unit in result.trace.units]
        yield Part(explained.title(result), 2, lines, charts=charts)


def _actions(edition: Edition) -> Part:
    rules, heading = edition.rules, "Article 5 actions"
    rows = tuple(
        (
            state_name(each.state),
            label(each.category),
            outcome_text(each),
            _OWED[each.action] + ("" if is_member(each.state, each.year) else " (no Member State)"),
        )
        for each in edition.results
        if each.action
    )
    if not rows:
        return Part(heading, lines=["No action is called for."])
    line = (
        f"A report on the likely causes is due {rules.report_days} days after the edition that "
        f"first calls for it. A safety enhancement plan, if appropriate, is due after "
        f"{rules.plan_days} days. The Decision itself sets no deadline."
    )
    if edition.historical:
        line = "This is a record of the past. It shows what was called for, and opens no case."
    table = Table("Actions", ("State", "Risk category", "Outcome", "Owed"), rows)
    return Part(heading, lines=[line], tables=[table])


def _changes(edition: Edition) -> Part:
    heading = "Changes since the last edition"
    if edition.changes is None:
        return Part(heading, lines=["There is no earlier edition."])
    if not edition.changes:
        return Part(heading, lines=["No outcome changed."])
    rows = tuple(
        (
            state_name(each.after.state),
            label(each.after.category),
            outcome_text(each.before),
            outcome_text(each.after),
            each.causes,
        )
        for each in edition.changes
    )
    columns = ("State", "Risk category", "Before", "Now", "Through")
    return Part(heading, tables=[Table("Changes", columns, rows)])


def readings(edition: Edition) -> Part:
    fixed = (
        f"Method version {edition.rules.method_version} fixes the other readings. "
        "The outcome is a possible "
        "deterioration if one of steps 3 and 4 fails, and a probable one if both do. At most one "
        "accident is taken out, ranked by FWSI over all persons. In step 3 a published year counts "
        "as published, and a year without a decided step 2 is no failure. Above the CST, the same "
        "steps run against the CST or a recorded timetable. A missing figure is never zero."
    )
    sets = sorted({each.trace.target_set for each in edition.results if each.trace.target_set})
    lines = [
        "The Decision leaves these points open. The choices are not known to be the Agency's.",
        *readings_in_words(edition.rules.readings),
        fixed,
        f"Set of targets in force: {', '.join(sets) or 'none'}.",
    ]
    return Part("Readings", lines=lines)


def checkpoint(edition: Edition) -> Part:
    lines = [f"This report shows the log as it stood at event {edition.position:,}."]
    if not edition.checkpoint:
        return Part("Checkpoint", lines=[*lines, "No signed checkpoint covers that event yet."])
    lines.append("The signed checkpoint below covers it. The last line is the signer's public key.")
    return Part("Checkpoint", lines=lines, code=f"{edition.checkpoint}\n{edition.public_key}")


def subtitle(edition: Edition) -> str:
    which = f"Edition {edition.number}, published" if edition.number else "Draft, not published;"
    said = f"{which} {edition.time:%d %B %Y}"
    if edition.historical:
        said += ", as a record of the past"
    if edition.retracted:
        said += f". RETRACTED on {edition.retracted:%d %B %Y}"
    return said


def document(edition: Edition) -> Document:
    parts = (
        _first_page(edition),
        _summary(edition),
        _union(edition),
        _comparisons(edition),
        *_categories(edition),
        *_deteriorations(edition),
        _actions(edition),
        _changes(edition),
        readings(edition),
        checkpoint(edition),
        *annexes.advice(edition),
        *annexes.input_data(edition),
    )
    title = f"Assessment of railway safety targets, {edition.year}"
    return Document(title, subtitle(edition), parts)
