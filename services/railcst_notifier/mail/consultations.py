"""Mail about a draft that goes to its state for comment, and about the state's answer."""

from collections.abc import AsyncIterator, Iterator
from datetime import date, timedelta

from railcst.consultations import ConsultationStatus, consultation_of, shown_draft
from railcst.deciding import Ledger
from railcst.eventlog import EventLog
from railcst.events import Event, Role
from railcst.events.assessments import DraftAssessed
from railcst.events.consultations import ConsultationChange, ConsultationChanged, Finding
from railcst.explain import sources, summary
from railcst.explain.words import label
from railcst.formats.countries import state_name
from railcst.text.translation import tr

from .paragraphs import Paragraph, Reminder, as_lines, day
from .targets import sets_at

_AHEAD, _LAST_CALL = timedelta(7), timedelta(1)


def _to_state(record: ConsultationChanged, subject: str, *lines: str) -> Paragraph:
    page = f"/consultations/{record.year}"
    return Paragraph(Role.AUTHORITY, record.state, subject, as_lines(*lines), page)


def _to_agency(record: ConsultationChanged, subject: str, *lines: str) -> Paragraph:
    page = f"/consultations/{record.year}?state={record.state}"
    return Paragraph(Role.AGENCY, None, subject, "\n".join(lines), page)


def _outcome(finding: Finding) -> str:
    outcome = tr("No NRV on record") if finding.lacks_nrv else label(finding.outcome)
    if finding.provisional:
        outcome = tr("{outcome} (provisional)", outcome=outcome)
    return f"- {label(finding.category)}: {outcome}"


async def _draft(log: EventLog, event: Event[ConsultationChanged]) -> list[str]:
    """With the sources of its targets as they stood when it was sent."""
    record, findings = event.data, event.data.draft.findings
    history = await log.history(ConsultationChanged, *record.path, until=event.position)
    sendings = [
        each
        for each in history
        if each.data.change is ConsultationChange.SENT and each.data.draft == record.draft
    ]
    sets = await sets_at(log, (sendings[-1] if sendings else event).position)
    return [
        summary.state_headline(record.state, findings),
        *map(_outcome, findings),
        *sources.of_state(record.state, record.year, sets),
    ]


def _asking(record: ConsultationChanged) -> str:
    if record.answer and record.is_answered:
        return tr(
            "Your answer of {day} stands. You need not answer again.", day=day(record.answer.date)
        )
    return tr("Please agree with the draft, or comment on it, by {due}.", due=day(record.due))


def _of_sending(
    record: ConsultationChanged, before: ConsultationChanged | None, draft: list[str]
) -> Paragraph:
    year, state = record.year, state_name(record.state)
    if before is None:
        subject = tr("Your draft of the assessment of {year}, for comment", year=year)
        start = tr(
            "The Agency sends you the draft of the assessment of {year} for {state}.",
            year=year,
            state=state,
        )
    else:
        subject = tr("Your draft of the assessment of {year} has changed", year=year)
        changed = [each for each in record.draft.findings if each not in before.last_seen.findings]
        start = tr(
            "The draft of the assessment of {year} for {state} has changed, so the Agency sends "
            "it again. The changes are in: {categories}.",
            year=year,
            state=state,
            categories=", ".join(label(each.category) for each in changed),
        )
    return _to_state(record, subject, start, *draft, _asking(record))


def _of_new_date(record: ConsultationChanged) -> Paragraph:
    subject = tr(
        "Comments on your draft of {year} are now due on {due}",
        year=record.year,
        due=day(record.due),
    )
    return _to_state(record, subject, f"{subject}.", _asking(record))


def _has_comment(record: ConsultationChanged | None) -> bool:
    return bool(record and record.answer and record.answer.text)


def _answer(record: ConsultationChanged) -> Iterator[str]:
    answer, year = record.answer, record.year
    if answer is None:
        yield f"Its answer is awaited by {day(record.due)}."
    elif not answer.text:
        yield f"{answer.by} agrees with the draft of {year}, and has no comment."
    elif answer.agrees:
        yield f"{answer.by} agrees with the draft of {year}, and adds: {answer.text}"
    else:
        yield f"{answer.by} comments on the draft of {year}: {answer.text}"


async def _of_answer(
    log: EventLog, event: Event[ConsultationChanged], before: ConsultationChanged
) -> Paragraph:
    record, answer = event.data, event.data.answer
    assert answer
    lines = list(_answer(record))
    if before.answer:
        lines.append(f"This replaces the answer of {day(before.answer.date)}.")
    drafts = await log.latest(DraftAssessed, *record.path, until=event.position)
    if shown_draft(drafts[0] if drafts else None).findings != answer.draft.findings:
        lines.append("The draft has changed since the one that this answers.")
    state, year = state_name(record.state), record.year
    if answer.agrees:
        return _to_agency(record, f"{state} agrees with its draft of {year}", *lines)
    return _to_agency(record, f"{state} comments on its draft of {year}", *lines)


def _of_retraction(
    record: ConsultationChanged, before: ConsultationChanged, draft: list[str]
) -> Iterator[Paragraph]:
    year = record.year
    if record.void:
        subject = tr("The consultation on your draft of {year} is retracted", year=year)
        yield _to_state(record, subject, f"{subject}. " + tr("You owe no answer to it now."))
    elif record.draft.findings != before.draft.findings:
        subject = tr("The latest sending of your draft of {year} is retracted", year=year)
        again = tr("The draft that was sent on {day} applies again.", day=day(record.sent))
        yield _to_state(record, subject, f"{subject}. {again}", *draft, _asking(record))
    elif record.due != before.due:
        yield _of_new_date(record)
    elif record.answer != before.answer and (_has_comment(before) or _has_comment(record)):
        subject = f"{state_name(record.state)} has retracted its answer on the draft of {year}"
        yield _to_agency(record, subject, f"{subject}.", *_answer(record))


async def of_consultation(
    log: EventLog, event: Event[ConsultationChanged], before: ConsultationChanged | None
) -> AsyncIterator[Paragraph]:
    """The Agency hears of comments. It sees a plain agreement on the page for publishing."""
    record = event.data
    if before is None or before.void:
        yield _of_sending(record, None, await _draft(log, event))
    elif record.change is ConsultationChange.SENT:
        yield _of_sending(record, before, await _draft(log, event))
    elif record.change is ConsultationChange.DATE_MOVED:
        yield _of_new_date(record)
    elif record.change is ConsultationChange.RETRACTED:
        for paragraph in _of_retraction(record, before, await _draft(log, event)):
            yield paragraph
    elif _has_comment(record) or _has_comment(before):
        yield await _of_answer(log, event, before)


def of_awaited_answers(ledger: Ledger, today: date) -> Iterator[Reminder]:
    """A week before the date. A state that was asked within that week hears the day before."""
    for event in ledger.all(ConsultationChanged):
        record, asked = event.data, event.time.date()
        since = record.due - (_AHEAD if asked < record.due - _AHEAD else _LAST_CALL)
        if not asked < since <= today <= record.due:
            continue
        if consultation_of(ledger, record.year, record.state).status is ConsultationStatus.AWAITED:
            year, due, sent = record.year, day(record.due), day(record.sent)
            subject = tr("Your answer on the draft of {year} is due on {due}", year=year, due=due)
            start = tr("The Agency sent you your draft of {year} on {day}.", year=year, day=sent)
            paragraph = _to_state(record, subject, start, _asking(record))
            yield Reminder(f"{event.stream}/{event.version}", since, paragraph)
