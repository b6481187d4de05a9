"""What an event means for whom."""

from collections.abc import AsyncIterator, Iterator
from functools import partial
from typing import cast
from urllib.parse import quote

from railcst.eventlog import EventLog
from railcst.events import Event, Fact, Role
from railcst.events.answers import Answered
from railcst.events.approvals import WaitEnded
from railcst.events.assessments import AccidentRequestChanged, publication_due
from railcst.events.cases import CaseChanged, CaseOverdue, CaseStatus, Item
from railcst.events.notes import FigureNoted
from railcst.events.returns import ReturnRevised
from railcst.events.targets import RulesSet, TargetsProposed
from railcst.explain.words import name, number, years
from railcst.formats.countries import state_name
from railcst.formats.errors import listing

from . import approvals
from .paragraphs import Paragraph, case_named, day, owed, who_owes

KINDS = (
    AccidentRequestChanged,
    CaseChanged,
    ReturnRevised,
    TargetsProposed,
    Answered,
    WaitEnded,
    FigureNoted,
    RulesSet,
)
_CHANGES = {
    "opened": "is open: edition {edition} finds a {outcome}",
    "raised": "is raised: edition {edition} finds a {outcome}",
    "lowered": "is lowered: edition {edition} finds a {outcome}",
    "updated": "stands, with a {outcome} in edition {edition}",
    "withdrawn": "is withdrawn: no standing edition calls for it any more",
    "report-received": "has received the state's report",
    "plan-received": "has received the state's plan",
    "plan-declined": "has received the state's word that no plan is appropriate",
    "opinion-asked": "awaits a technical opinion, which the Commission has asked for",
    "opinion-given": "has received the Agency's technical opinion",
    "closed": "is closed by the Commission",
    "extended": "has a new due date",
    "step-retracted": "has had a step taken back",
    "overdue": "is overdue",
}


def _of_case(event: Event[Fact], fact: CaseChanged) -> Iterator[Paragraph]:
    case = fact.case
    outcome = name(case.outcome)
    if case.provisional:
        outcome += " (provisional)"
    said = (
        f"{case_named(case)} {_CHANGES[fact.change].format(edition=case.edition, outcome=outcome)}."
    )
    if isinstance(fact, CaseOverdue):
        said += f" The {fact.item} was due on {day(case.awaited[fact.item])}."
    paragraph = partial(
        Paragraph,
        subject=f"Case {case.id}: {fact.change.replace('-', ' ')}",
        page=f"/cases/{case.id}",
        case=case.id,
        known_to=event.actor,
    )
    for role, state in ((Role.AUTHORITY, case.state), (Role.AGENCY, None)):
        due = [owed(case, item) for item in case.awaited if who_owes(case, item) == (role, state)]
        is_news = role is Role.AUTHORITY or (due and fact.change in ("opinion-asked", "extended"))
        if is_news or getattr(fact, "item", None) is Item.OPINION:
            duty = "".join(f"\nYou owe the Commission {each}." for each in due)
            yield paragraph(role, state, text=said + (duty or "\nYou owe nothing in it now."))
    if isinstance(fact, CaseOverdue):
        yield paragraph(Role.COMMISSION, None, text=said)
    elif case.status is CaseStatus.OPEN and not case.awaited and event.actor:
        waits = "Nothing more is awaited, so it waits for you to review and close it (Article 5)."
        yield paragraph(Role.COMMISSION, None, text=f"{said}\n{waits}")


def _of_request(
    event: Event[Fact], asked: AccidentRequestChanged, was_open: bool
) -> Iterator[Paragraph]:
    paragraph = partial(Paragraph, Role.AUTHORITY, asked.state, page="/accident-requests")
    about = f"the assessment of {asked.year}"
    if asked.status == "open" and not was_open:
        due = publication_due(asked.year)
        when = f"before it is published, which is due by {day(due)}"
        if due < event.time.date():
            when = f"as soon as you can, since it was due to be published by {day(due)}"
        yield paragraph(
            subject=f"Accident details are asked for {about}",
            text=f"In {about}, {state_name(asked.state)} fails step 2 for "
            f"{listing(map(name, asked.categories))}. Please name your worst single accident of "
            f"{years(asked.recent_years)}, and that of {years(asked.base_years)}, {when} "
            "(point 3.2.3 of the Annex). An exceptional accident may then be left out.",
        )
    elif was_open and asked.status in ("closed", "withdrawn"):
        subject = f"The request for accident details for {about} is {asked.status}"
        yield paragraph(subject=subject, text=f"{subject}. You owe no answer to it now.")


async def _of_return(
    log: EventLog, event: Event[Fact], before: ReturnRevised
) -> AsyncIterator[Paragraph]:
    now = {each.entry.key: each.entry.value for each in cast(ReturnRevised, event.data).figures}
    changed = [each for each in before.figures if now.get(each.entry.key) != each.entry.value]
    senders = {each.id: each.actor for each in await log.by_ids({f.submission for f in changed})}
    lines = [
        f"  {name(old.figure)}: from {number(old.value, 12)} to {number(now.get(old.key), 12)}"
        for old in (each.entry for each in changed if senders[each.submission] != event.actor)
    ]
    if lines:
        yield Paragraph(
            Role.AUTHORITY,
            before.state,
            f"Your figures for {before.year} were changed",
            "\n".join([f"{event.actor} has changed your figures for {before.year}:", *lines])
            + "\nIf that is wrong, send a correction.",
            f"/returns/{before.state}/{before.year}",
            known_to=event.actor,
        )


async def paragraphs_of(log: EventLog, event: Event[Fact]) -> AsyncIterator[Paragraph]:
    match fact := event.data:
        case CaseChanged():
            for paragraph in _of_case(event, fact):
                yield paragraph
        case AccidentRequestChanged():
            before = await log.at_version(event.stream, event.version - 1)
            was_open = bool(before and cast(AccidentRequestChanged, before.data).status == "open")
            for paragraph in _of_request(event, fact, was_open):
                yield paragraph
        case ReturnRevised():
            if before := await log.at_version(event.stream, event.version - 1):
                async for paragraph in _of_return(log, event, cast(ReturnRevised, before.data)):
                    yield paragraph
        case FigureNoted(restored=False, question=question) if question:
            what, page = (
                f"{name(fact.figure)} for {fact.year}",
                f"/returns/{fact.state}/{fact.year}",
            )
            if fact.explanation:
                text = f"{fact.by} confirms {what}: {fact.explanation}"
                yield Paragraph(Role.AGENCY, None, f"{fact.state} confirms {what}", text, page)
            else:
                text = (
                    f"The Agency asks about your {what}: {question}\nPlease confirm or correct it."
                )
                yield Paragraph(
                    Role.AUTHORITY, fact.state, f"A question on your {what}", text, page
                )
        case TargetsProposed(target_set=proposed):
            text = f"The Agency proposes the set of targets {proposed.name!r}. "
            text += "It waits for your adoption (Article 4(2))."
            page = f"/targets/{quote(proposed.name, safe='')}"
            yield Paragraph(Role.COMMISSION, None, "A set of targets is proposed", text, page)
        case Answered(status="waiting") | WaitEnded():
            async for paragraph in approvals.of_wait(log, event):
                yield paragraph
        case RulesSet():
            if before := await log.at_version(event.stream, event.version - 1):
                for paragraph in approvals.of_rules(event, cast(RulesSet, before.data).rules):
                    yield paragraph
