"""Sending drafts to their states for comment, and taking their answers."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import cast

from railcst.consultations import (
    Consultation,
    ConsultationStatus,
    consultation_of,
    default_due,
    digest_of_sending,
    shown_draft,
    standing_edition,
    states_to_consult,
)
from railcst.deciding import Acceptance, Decision, Decisions, History, Ledger, RefusedError
from railcst.events import Event, Request
from railcst.events.answers import Refusal
from railcst.events.assessments import DraftAssessed, publication_due
from railcst.events.consultations import (
    CommentOnDraft,
    Consult,
    ConsultationChange,
    ConsultationChanged,
    ShownDraft,
    StateAnswer,
)
from railcst.formats import Remark
from railcst.projections import rules_of
from railcst.text import joined, say

_LONGEST = timedelta(366)
"""A later date is a mistyped year."""


def _addressees(ledger: Ledger, step: Consult) -> list[str]:
    rules, year = rules_of(ledger), step.year
    if rules.is_history(year):
        raise RefusedError(say("consultation.history", year=year, first=rules.first_year))
    states = sorted(set(step.states)) or states_to_consult(ledger, year)
    if not ledger.all(DraftAssessed, year):
        raise RefusedError(say("consultation.no_drafts", year=year))
    if not states:
        raise RefusedError(say("consultation.no_nrvs", year=year))
    if lacking := [each for each in states if not ledger.get(DraftAssessed, year, each)]:
        raise RefusedError(say("consultation.no_draft_for", year=year, states=lacking))
    return states


def _due(step: Consult, today: date) -> date:
    due = step.due or default_due(step.year, today)
    if due < today:
        raise RefusedError(say("consultation.due_is_past", due=due), Refusal.INVALID)
    if due > today + _LONGEST:
        raise RefusedError(say("consultation.due_is_far", due=due), Refusal.INVALID)
    return due


def _sending(held: Consultation, today: date, due: date, edition: int) -> ConsultationChanged:
    return ConsultationChanged(
        year=held.year,
        state=held.state,
        change=ConsultationChange.SENT,
        draft=held.present,
        sent=today,
        due=due,
        after_edition=edition,
        answer=held.record.answer if held.record else None,
    )


def _new_date(held: Consultation, due: date, edition: int) -> ConsultationChanged | None:
    record = held.record
    assert record
    if record.is_answered or (record.due == due and held.status is ConsultationStatus.AWAITED):
        return None
    update = {"change": ConsultationChange.DATE_MOVED, "due": due, "after_edition": edition}
    return record.model_copy(update=update)


def _notes_on_sending(year: int, today: date, due: date, edition: int) -> Iterator[str]:
    if edition:
        yield say("consultation.already_published", year=year, edition=edition)
    elif year < today.year:
        yield say("consultation.past_year", year=year)
    elif today <= publication_due(year) < due:
        yield say("consultation.due_after_publication", publication=publication_due(year))


def consult(ledger: Ledger, request: Event[Request], step: Consult) -> Decisions:
    year, today = step.year, request.time.date()
    states, due = _addressees(ledger, step), _due(step, today)
    edition = standing_edition(ledger, year)
    sent, moved, left_alone = [], [], []
    for held in (consultation_of(ledger, year, state) for state in states):
        if held.record is None or held.has_changed:
            sent.append(_sending(held, today, due, edition))
        elif step.due and (record := _new_date(held, due, edition)):
            moved.append(record)
        else:
            left_alone.append(held.state)
    if step.expected_digest not in (None, digest_of_sending(sent)):
        raise RefusedError(say("consultation.drafts_changed", year=year))
    if not sent and not moved:
        yield Acceptance(say("consultation.nothing_to_send", year=year))
        return
    for fact in (*sent, *moved):
        inputs = [ledger.get(DraftAssessed, *fact.path), ledger.last(type(fact), *fact.path)]
        yield Decision(fact, inputs)
    said, notes = [], list(_notes_on_sending(year, today, due, edition))
    if sent:
        said.append(say("consultation.sent", year=year, count=len(sent), due=due))
    if moved:
        said.append(say("consultation.date_moved", year=year, count=len(moved), due=due))
    if left_alone:
        notes.append(say("consultation.left_alone", states=left_alone))
    yield Acceptance(joined(said, "clauses"), [Remark("", "", each) for each in notes])


def _draft_read(
    ledger: Ledger, history: History, record: ConsultationChanged, digest: str | None
) -> ShownDraft:
    """The page may have been open while the draft changed, so any draft of the past will do."""
    if digest in (None, record.last_seen.digest):
        return record.last_seen
    latest = ledger.last(DraftAssessed, *record.path)
    assert latest
    for event in reversed(history.stream(latest.stream)[: latest.version]):
        draft = shown_draft(cast(Event[DraftAssessed], event))
        if draft.findings and draft.digest == digest:
            return draft
    raise RefusedError(say("consultation.unknown_draft", year=record.year), Refusal.INVALID)


def _notes_on_answer(ledger: Ledger, before: ConsultationChanged, today: date) -> Iterator[str]:
    if consultation_of(ledger, before.year, before.state).is_answer_outdated:
        yield say("consultation.answer_outdated")
    if (edition := standing_edition(ledger, before.year)) > before.after_edition:
        yield say("consultation.answer_after_edition", year=before.year, edition=edition)
    elif today > before.due:
        yield say("consultation.answer_late", due=before.due)
    if before.answer:
        yield say("consultation.answer_replaces", date=before.answer.date)


def _says_the_same(one: StateAnswer, other: StateAnswer) -> bool:
    same_draft = one.draft.findings == other.draft.findings
    return same_draft and (one.agrees, one.text) == (other.agrees, other.text)


def comment(
    ledger: Ledger, request: Event[Request], step: CommentOnDraft, history: History
) -> Decisions:
    assert request.actor
    year, state, today = step.year, request.actor.state, request.time.date()
    if (held := ledger.get(ConsultationChanged, year, state)) is None:
        raise RefusedError(say("consultation.not_consulted", year=year))
    before = held.data
    answer = StateAnswer(
        agrees=step.agree,
        text=step.text.strip(),
        by=str(request.actor),
        date=today,
        draft=_draft_read(ledger, history, before, step.draft_digest),
    )
    if before.answer and before.is_answered and _says_the_same(before.answer, answer):
        yield Acceptance(say("consultation.same_answer", year=year, date=before.answer.date))
        return
    update = {"change": ConsultationChange.ANSWERED, "answer": answer}
    yield Decision(before.model_copy(update=update), [held])
    notes = [Remark("", "", each) for each in _notes_on_answer(ledger, before, today)]
    code = "consultation.agreed" if step.agree else "consultation.commented"
    yield Acceptance(say(code, year=year, state=state), notes)
