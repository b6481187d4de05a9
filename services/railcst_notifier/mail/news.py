"""What an event means for whom."""

from collections.abc import AsyncIterator, Iterator
from typing import Any
from urllib.parse import quote

from railcst.access import gate
from railcst.deciding import Ledger
from railcst.eventlog import EventLog
from railcst.events import Event, Fact, Role
from railcst.events.answers import Answered
from railcst.events.approvals import WaitEnded
from railcst.events.assessments import AccidentRequestChanged, Published
from railcst.events.cases import CaseChanged
from railcst.events.consultations import ConsultationChanged
from railcst.events.notes import FigureNoted
from railcst.events.reminders import Reminded
from railcst.events.returns import AccidentsRevised, ReturnRevised
from railcst.events.targets import Rules, RulesSet, TargetsProposed, TargetsRecord, TargetsRestored
from railcst.legacy.procedures import default_rules

from . import (
    accident_requests,
    approvals,
    cases,
    confirmations,
    consultations,
    editions,
    figures,
    questions,
    returns,
)
from .paragraphs import Paragraph
from .sent import Sent
from .targets import sets_of_edition

KINDS = (
    AccidentRequestChanged,
    AccidentsRevised,
    CaseChanged,
    ConsultationChanged,
    ReturnRevised,
    TargetsRecord,
    Answered,
    WaitEnded,
    FigureNoted,
    RulesSet,
    Published,
    Reminded,
)


def _is_proposal(record: TargetsRecord | None) -> bool:
    return record is not None and not record.void and record.adoption is None


def _of_set(event: Event[TargetsRecord], before: TargetsRecord | None) -> Iterator[Paragraph]:
    record, name = event.data, event.data.target_set.name
    waits = "It waits for your adoption (Article 4(2))."
    if isinstance(record, TargetsProposed):
        subject = "A set of targets is proposed"
        text = f"The Agency proposes the set of targets {name!r}. {waits}"
    elif isinstance(record, TargetsRestored) and _is_proposal(record):
        subject = "A step on a proposed set is retracted"
        text = f"{event.actor} has retracted a step on the set of targets {name!r}. {waits}"
    elif _is_proposal(before) and not _is_proposal(record):
        subject = f"A proposed set is {'retracted' if record.void else 'adopted'}"
        text = f"{subject} by {event.actor}: {name!r} no longer waits for your adoption."
    else:
        return
    page = "/targets" if record.void else f"/targets/{quote(name, safe='')}"
    yield Paragraph(Role.COMMISSION, None, subject, text, page, known_to=event.actor)


async def _rules_before(log: EventLog, event: Event[Fact]) -> Rules:
    history = await log.history(RulesSet, until=event.position - 1)
    return history[-1].data.rules if history else default_rules(event.begun_under)


async def _of_figures(
    log: EventLog, sent: Sent, event: Event[ReturnRevised | RulesSet]
) -> AsyncIterator[Paragraph]:
    """A revision changes one return. Another prevailing source can change them all."""
    fact = event.data
    was = now = (await _rules_before(log, event)).readings.prevailing_source
    if isinstance(fact, ReturnRevised):
        changed = [fact]
    elif (now := fact.rules.readings.prevailing_source) != was:
        changed = [each.data for each in await log.latest(ReturnRevised, until=event.position)]
    else:
        return
    for held in changed:
        earlier = await log.history(ReturnRevised, *held.path, until=event.position - 1)
        revisions = [*(each.data for each in earlier), held]
        async for paragraph in figures.of_return(log, sent, event, revisions, (was, now)):
            # Rules are public, so the gate must be asked about the return.
            if gate.may_read(paragraph.role, paragraph.state, earlier[-1]):
                yield paragraph


async def _before(log: EventLog, event: Event[Fact]) -> Any:
    before = await log.at_version(event.stream, event.version - 1)
    return before.data if before else None


async def _told(log: EventLog, sent: Sent, event: Event[Any]) -> list[Paragraph]:
    match fact := event.data:
        case CaseChanged():
            sets = await sets_of_edition(log, fact.case.year, fact.case.edition)
            return list(cases.of_case(event, await _before(log, event), sets))
        case AccidentRequestChanged():
            return [each async for each in accident_requests.of_request(log, event)]
        case ReturnRevised() if event.version > 1:
            return [each async for each in _of_figures(log, sent, event)]
        case AccidentsRevised():
            return [each async for each in figures.of_accidents(log, sent, event)]
        case FigureNoted():
            return [each async for each in questions.of_note(log, event, await _before(log, event))]
        case Published():
            sets = await sets_of_edition(log, fact.year, fact.edition)
            return list(editions.of_edition(fact, await _before(log, event), sets))
        case Reminded():
            return list(returns.of_reminder(event, await _before(log, event)))
        case ConsultationChanged():
            before = await _before(log, event)
            return [each async for each in consultations.of_consultation(log, event, before)]
        case TargetsRecord():
            return list(_of_set(event, await _before(log, event)))
        case Answered(status="waiting") | WaitEnded():
            return [each async for each in approvals.of_wait(log, event)]
        case Answered(status="accepted"):
            return [each async for each in figures.of_retraction(log, fact.request)]
        case RulesSet():
            found = list(approvals.of_rules(event, await _rules_before(log, event)))
            return found + [each async for each in _of_figures(log, sent, event)]
    return []


async def paragraphs_of(
    log: EventLog, sent: Sent, ledger: Ledger, event: Event[Fact]
) -> list[Paragraph]:
    """Nobody hears of what they may not read. A step's fate goes to its author and approver."""
    told = await _told(log, sent, event)
    if isinstance(answer := event.data, Answered) and answer.status != "refused":
        told += [each async for each in confirmations.of_submission(log, ledger, answer)]
    if gate.is_of_a_step(event):
        return told
    return [each for each in told if gate.may_read(each.role, each.state, event)]
