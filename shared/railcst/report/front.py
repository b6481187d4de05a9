"""The issuer's part of the report: who issues it, on what basis, and its own words.

A function gives None, or no part, where there is nothing to print.
"""

import re

from railcst.events.assessments import CONCLUSIONS, SUMMARY, Passage
from railcst.explain.words import Table, unless_empty, years
from railcst.formats.countries import state_name
from railcst.method import UNITS, Source, Target, TargetSet, in_force, window
from railcst.method.states import UNION
from railcst.text.translation import spoken, tr, tr_later

from .edition import Edition, ListedEdition
from .model import Part
from .wording import day

_FIGURE_SOURCES = {
    Source.CSI: tr_later("Common Safety Indicators, which the national safety authorities report"),
    Source.ANNEX_H: tr_later("Accident statistics under Annex H to Regulation (EC) No 91/2003"),
    Source.TRAFFIC: tr_later("Statistics on rail traffic and track"),
}
# The source of these two is what an official typed as a reason, so it is not printed.
_UNCITED_BASES = {
    "amended": tr_later("Amended after the set was adopted"),
    "discretionary": tr_later("Set at the Agency's discretion, under point 2.1.1(d)"),
}
_CALCULATED = ("calculated", "highest_nrv", "ten_times_average")


def disclaimer(edition: Edition) -> str:
    if edition.issuer:
        return tr("This was worked out with railcst.")
    return tr(
        "This was worked out with railcst, and is not a publication of the EU Agency for Railways."
    )


def sign_off(edition: Edition) -> Part:
    """The issuer fills the cells in."""
    rows = tuple((role, "", "", "", "") for role in ("Drafted by", "Validated by", "Approved by"))
    table = Table("Signatures", ("Role", "Name", "Position", "Date", "Signature"), rows)
    return Part("Sign-off", tables=[table], for_signing=True)


def _status(listed: ListedEdition, edition: Edition) -> str:
    if listed.retracted:
        return f"Retracted on {listed.retracted:%d %B %Y}"
    if listed.number == edition.number:
        return "This edition, a record of the past" if listed.historical else "This edition"
    is_last = all(each.retracted for each in edition.editions if each.number > listed.number)
    return "Stands" if is_last and edition.number is None else "Superseded"


def history(edition: Edition) -> Part:
    rows = tuple(
        (str(each.number), f"{each.time:%d %B %Y}", each.reason, _status(each, edition))
        for each in edition.editions
    )
    table = Table("Editions", ("Edition", "Published", "Reason", "Status"), rows)
    lines = [] if rows else [f"No edition of {edition.year} has been published."]
    return Part("History of editions", lines=lines, tables=unless_empty(table))


def legal_basis(edition: Edition) -> Part:
    lines = [
        tr(
            "This assessment follows Commission Decision 2009/460/EC of 5 June 2009. The "
            "Decision lays down the common safety method for assessing whether safety targets "
            "are achieved."
        ),
        tr(
            "It was adopted under Article 6 of Directive 2004/49/EC, the Railway Safety "
            "Directive. Article 7 of that Directive provides for the common safety targets "
            "(CSTs). Directive (EU) 2016/798 has since replaced it, and the national safety "
            "authorities now report their figures under Article 19 of the later Directive."
        ),
        tr(
            "Under Article 4 of the Decision, the Agency proposes the national reference "
            "values (NRVs) and the CSTs, and the Commission adopts them. Under point 3.1.3 of "
            "the Annex, the Agency reports the results to the Commission by 31 March each "
            "year. Article 5 says what a Member State owes after a possible or a probable "
            "deterioration."
        ),
    ]
    return Part(tr("Legal basis"), lines=lines)


def _cited(target: Target) -> str:
    if target.basis in _UNCITED_BASES:
        return tr(_UNCITED_BASES[target.basis])
    if target.source:
        return spoken(target.source)
    if target.basis in _CALCULATED:
        return tr("Calculated from the states' figures, under point 2 of the Annex")
    return tr("No source is on record")


def _whose(state: str, units: list[str], has_no_others: bool) -> str:
    name = tr("CSTs") if state == UNION else state_name(state)
    return name if has_no_others else f"{name} ({', '.join(units)})"


def _target_sources(edition: Edition, targets: TargetSet) -> Table:
    states = {edition.state} if edition.state else targets.states
    by_source: dict[str, list[str]] = {}
    for state in (UNION, *sorted(states, key=state_name)):
        units: dict[str, list[str]] = {}
        for unit in UNITS:
            target = targets.target(state, unit, edition.year)
            if target and target.value is not None:
                units.setdefault(_cited(target), []).append(unit)
        for source, codes in units.items():
            by_source.setdefault(source, []).append(_whose(state, codes, len(units) == 1))
    rows = tuple((source, ", ".join(whose)) for source, whose in by_source.items())
    return Table(
        tr("Sources of the targets"), (tr("Source, with any caveat"), tr("Values (units)")), rows
    )


def _figure_sources(edition: Edition) -> Table:
    rows = []
    for source, words in _FIGURE_SOURCES.items():
        found = (s for s in edition.figure_sources.get(source, ()) if edition.state in (None, s))
        if names := sorted(map(state_name, found)):
            rows.append((tr(words), ", ".join(names)))
    return Table(tr("Sources of the figures"), (tr("Source"), tr("States")), tuple(rows))


def sources(edition: Edition) -> Part:
    """It names kinds of source and acts, and never a sender or a file."""
    lines = [tr("The figures are those for {years}.", years=years(window(edition.year)))]
    tables = unless_empty(_figure_sources(edition))
    if targets := in_force(edition.evidence.target_sets, edition.year):
        lines.append(
            tr(
                "The targets are those of the set “{name}”, which rests on the figures for "
                "{years} and applies from {year}. Their sources are given as they were entered.",
                name=targets.name,
                years=years(targets.base_years),
                year=targets.applies_from,
            )
        )
        tables += unless_empty(_target_sources(edition, targets))
    else:
        lines.append(tr("No set of targets for {year} is on record.", year=edition.year))
    return Part(tr("Sources"), lines=lines, tables=tables)


def _paragraphs(text: str) -> list[str]:
    """A blank line ends a paragraph."""
    return [each.strip() for each in re.split(r"\n\s*\n", text) if each.strip()]


def _written(edition: Edition, on: str, heading: str) -> Part | None:
    found = [each.text for each in edition.commentary if each.on == on]
    return Part(heading, lines=_paragraphs(found[0])) if found else None


def written_summary(edition: Edition) -> Part | None:
    return _written(edition, SUMMARY, tr("Executive summary"))


def conclusions(edition: Edition) -> Part | None:
    return _written(edition, CONCLUSIONS, tr("Conclusions"))


def _remark(passage: Passage) -> list[str]:
    lines = _paragraphs(passage.text)
    if comment := passage.comment:
        state = state_name(passage.on)
        lines.append(
            tr(
                "On {date}, {state} made this comment on its draft:",
                date=day(comment.date),
                state=state,
            )
        )
        lines += (f"“{each}”" for each in _paragraphs(comment.text))
    return lines


def remarks(edition: Edition, state: str | None = None) -> list[Part]:
    """On every state, each under its name, or on one."""
    found = [each for each in edition.commentary if each.on not in (SUMMARY, CONCLUSIONS)]
    if state:
        return [Part(tr("Remarks"), lines=_remark(each)) for each in found if each.on == state]
    found.sort(key=lambda each: state_name(each.on))
    parts = [Part(state_name(each.on), 2, _remark(each)) for each in found]
    return [Part(tr("Remarks on states")), *parts] if parts else []
