"""What the annual report says. Every format lays the same parts out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from railcst.events.assessments import publication_due
from railcst.explain import summary
from railcst.explain.commentary import part_in_words
from railcst.explain.comparison import first_comparison
from railcst.explain.words import Table, label, outcome_text, readings_in_words, unless_empty, years
from railcst.formats.countries import state_name
from railcst.method import Action, Category, Outcome, Result, is_member, window
from railcst.text import local
from railcst.text.translation import spoken, tr

from . import annexes, front, results
from .edition import Edition
from .model import Cover, Document, Part
from .wording import day, translation_notice

_OWED = {Action.REPORT: "Report", Action.REPORT_AND_PLAN: "Report and plan"}
_OF_THE_PAST = "This is a record of the past. It shows what was called for, and opens no case."
_ASSESSED = Outcome.ACCEPTABLE, Outcome.POSSIBLE_DETERIORATION, Outcome.PROBABLE_DETERIORATION


def in_one_line(edition: Edition, found: Sequence[Result]) -> str:
    keys = ((each.state, each.category) for each in found)
    hanging = summary.hanging(key for key in keys if edition.mattering.get(key))
    return f"{spoken(summary.headline(found))} {spoken(hanging)}".strip()


def _owed(edition: Edition) -> Table:
    notes, rows = results.Notes(), []
    worse = [each for each in edition.results if each.action]
    for state, found in summary.deteriorations(worse).items():
        own = (each for each in worse if each.state == state)
        marks = notes.marks(line for each in own for line in results.sources_of(edition, each))
        rows.append((state_name(state), summary.findings(found), summary.owed(found), marks))
    caption = "What is owed: by each state to the Commission, under Article 5"
    under = notes.lines()
    if not edition.standing.opens_cases:
        under += (_OF_THE_PAST,)
    return Table(caption, ("State", "Deterioration for", "Owes", "Note"), tuple(rows), under)


def _findings(edition: Edition) -> Part:
    under = (
        f"{summary.legend()}.",
        "“Results by risk category” gives each outcome's reason, and the source of its NRV.",
    )
    caption = "Outcomes: by state and risk category"
    grid = replace(summary.by_category(edition.results), caption=caption, notes=under)
    lead, tables = in_one_line(edition, edition.results), [*unless_empty(_owed(edition)), grid]
    return Part("Main findings", lead=lead, tables=tables, dense=True)


def _counts(heading: str, found: Sequence[Result]) -> tuple[str, ...]:
    outcomes = Counter(each.outcome for each in found if each.trace.units)
    counts = [outcomes[each] for each in (*_ASSESSED, Outcome.NOT_ASSESSABLE)]
    return heading, *map(str, (*counts, len(found) - sum(counts), len(found)))


def _coverage(edition: Edition) -> Part:
    found = edition.results
    lines = [
        f"The assessment uses the figures for {years(window(edition.year))}. It has one result "
        "for each state and risk category. A result can be assessed only if a national reference "
        "value (NRV) and the figures are on record. One that is not assessed says nothing about "
        "safety. An NRV that is not on record here may still have been adopted.",
        f"Provisional results: {sum(each.provisional for each in found)}. Results that hang on a "
        f"doubtful figure: {sum(map(bool, edition.mattering.values()))}. "
        f"The report is due by {publication_due(edition.year):%d %B %Y} (point 3.1.3).",
    ]
    rows = (_counts(label(c), [each for each in found if each.category is c]) for c in Category)
    heads = (*map(label, _ASSESSED), "Figures missing", "No NRV on record", "Total")
    table = Table("Results by outcome", ("Risk category", *heads), (*rows, _counts("All", found)))
    return Part("What is assessed", lines=lines, tables=[table])


def _comparisons(edition: Edition) -> list[Part]:
    assessed = Counter(each.category for each in edition.results if each.outcome in _ASSESSED)
    found = [first_comparison(edition.results, each) for each in Category if assessed[each] > 1]
    line = (
        "Each state is judged against its own NRV, and not against the others. "
        "A chart shows only the states that have an NRV on record. A category with fewer than two "
        "assessed states has no chart."
    )
    charts = [each for each in found if each]
    return [Part("States compared", lines=[line], charts=charts)] if charts else []


def _actions(edition: Edition) -> Part:
    rules, heading, notes = edition.rules, "Article 5 actions", results.Notes()
    rows = tuple(
        (
            state_name(each.state),
            label(each.category),
            outcome_text(each),
            _OWED[each.action] + ("" if is_member(each.state, each.year) else " (no Member State)"),
            notes.marks(results.sources_of(edition, each)),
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
        line = _OF_THE_PAST
    columns = ("State", "Risk category", "Outcome", "Owed", "Note")
    table = Table("Actions", columns, rows, notes.lines())
    return Part(heading, lines=[line], tables=[table])


def _changes(edition: Edition) -> list[Part]:
    if edition.changes is None:
        return []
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
    table = Table("Changes", ("State", "Risk category", "Before", "Now", "Through"), rows)
    lines = [f"Reason for this edition: {edition.reason}"] if edition.reason else []
    if not rows:
        lines.append("No outcome changed.")
    lines += (f"The part “{part_in_words(on)}” has changed." for on in edition.changed_parts)
    if edition.has_other_issuer:
        lines.append("The issuer has changed.")
    return [Part("Changes since the last edition", lines=lines, tables=unless_empty(table))]


def _readings(edition: Edition) -> Part:
    fixed = tr(
        "Method version {version} fixes the other readings. The outcome is a possible "
        "deterioration if one of steps 3 and 4 fails, and a probable one if both do. At "
        "most one accident is taken out, ranked by FWSI over all persons. In step 3 a "
        "published year counts as published, and a year without a decided step 2 is no "
        "failure. Above the CST, the same steps run against the CST or a recorded "
        "timetable. A missing figure is never zero.",
        version=edition.rules.method_version,
    )
    opening = tr(
        "The Decision leaves these points open. The choices are not known to be the Agency's."
    )
    if edition.issuer:
        opening = tr("The Decision leaves these points open. This report reads them as follows.")
    lines = [
        opening,
        *readings_in_words(edition.rules.readings),
        fixed,
    ]
    return Part(tr("Readings"), lines=lines)


def _checkpoint(edition: Edition) -> Part:
    lines = [
        tr(
            "This report shows the log as it stood at event {position}.",
            position=local.digits(f"{edition.position:,}"),
        )
    ]
    if not edition.checkpoint:
        return Part(
            tr("Checkpoint"), lines=[*lines, tr("No signed checkpoint covers that event yet.")]
        )
    lines.append(
        tr("The signed checkpoint below covers it. The last line is the signer's public key.")
    )
    return Part(tr("Checkpoint"), lines=lines, code=f"{edition.checkpoint}\n{edition.public_key}")


def basis(edition: Edition, *on_the_figures: Part) -> list[Part]:
    law, sources = front.legal_basis(edition), front.sources(edition)
    sections = (law, sources, *on_the_figures, _readings(edition), _checkpoint(edition))
    annex = Part(tr("Basis of the assessment"), annex=True)
    return [annex, *(replace(each, level=2) for each in sections)]


def _subtitle(edition: Edition) -> str:
    date = day(edition.time)
    if edition.number is None:
        return tr("Draft of {date}", date=date)
    if edition.historical:
        return tr(
            "Edition {number}, published {date}, as a record of the past",
            number=edition.number,
            date=date,
        )
    return tr("Edition {number}, published {date}", number=edition.number, date=date)


def _mark(edition: Edition) -> str:
    if edition.retracted:
        return tr("RETRACTED on {date}", date=day(edition.retracted))
    return "" if edition.number else tr("DRAFT, not published")


def titled(edition: Edition, title: str, parts: Sequence[Part | None]) -> Document:
    present = [each for each in parts if each]
    issuer, notice = edition.issuer or "", translation_notice()
    return Document(title, _subtitle(edition), present, issuer, _mark(edition), translated=notice)


def document(edition: Edition) -> Document:
    parts = (
        front.written_summary(edition),
        _findings(edition),
        _coverage(edition),
        *results.deteriorations(edition),
        _actions(edition),
        *results.by_category(edition),
        *_comparisons(edition),
        results.union(edition),
        *front.remarks(edition),
        *_changes(edition),
        front.conclusions(edition),
        *basis(edition),
        *annexes.input_data(edition),
        *(annexes.advice(edition) if edition.with_advice else ()),
    )
    lines = (
        "Report under point 3.1.3 of the Annex to Commission Decision 2009/460/EC",
        f"Figures for {years(window(edition.year))}",
    )
    return replace(
        titled(edition, f"Assessment of railway safety targets, {edition.year}", parts),
        cover=Cover(lines, front.disclaimer(edition)),
        front=(replace(front.sign_off(edition), for_signing=True), front.history(edition)),
    )
