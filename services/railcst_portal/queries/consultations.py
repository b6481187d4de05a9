"""Who has been sent their draft, who has answered, and whose draft has changed since."""

import asyncio
from datetime import date

from pydantic import BaseModel

from railcst.consultations import (
    Consultation,
    ConsultationStatus,
    consultation_of,
    consultations_of,
)
from railcst.deciding import Ledger
from railcst.events.access import PersonRecord
from railcst.events.consultations import ConsultationChanged, Finding, ShownDraft
from railcst.method import Category
from railcst.text import say

from ..base.problems import ProblemError
from ..base.view import View


class FindingChange(BaseModel):
    """A side is null where there is no draft."""

    category: Category
    before: Finding | None
    after: Finding | None
    outcome_differs: bool
    """If not, only a number or a step differs."""


class GivenAnswer(BaseModel):
    agrees: bool
    text: str
    by: str
    date: date
    late: bool
    outdated: bool
    """The draft that it answers is not the draft as it stands."""


class StateConsultation(BaseModel):
    year: int
    state: str
    status: ConsultationStatus
    has_person: bool
    """If no person is listed for the state, it gets no mail."""
    sent: date | None = None
    due: date | None = None
    overdue: bool = False
    answer: GivenAnswer | None = None
    """The latest. While another is awaited, it is on an earlier draft."""
    changes: list[FindingChange] = []
    """Since the last draft that the state was sent, or has answered on."""
    findings: tuple[Finding, ...]
    """The draft as it stands."""
    draft_digest: str
    """Send it with an answer, to answer on these findings."""


def _outcome(finding: Finding | None) -> object:
    return finding and (finding.outcome, finding.provisional)


def _changes(seen: ShownDraft, present: ShownDraft) -> list[FindingChange]:
    before, after = ({each.category: each for each in draft.findings} for draft in (seen, present))
    pairs = ((category, before.get(category), after.get(category)) for category in Category)
    return [
        FindingChange(
            category=category, before=was, after=now, outcome_differs=_outcome(was) != _outcome(now)
        )
        for category, was, now in pairs
        if was != now
    ]


def _row(ledger: Ledger, held: Consultation, today: date) -> StateConsultation:
    people = (each.data for each in ledger.all(PersonRecord))
    row = StateConsultation(
        year=held.year,
        state=held.state,
        status=held.status,
        has_person=any(each.state == held.state and not each.removed for each in people),
        findings=held.present.findings,
        draft_digest=held.present.digest,
    )
    if (record := held.record) is None:
        return row
    row.sent, row.due = record.sent, record.due
    row.overdue = held.status is ConsultationStatus.AWAITED and today > record.due
    row.changes = _changes(record.last_seen, held.present)
    if answer := record.answer:
        row.answer = GivenAnswer(
            **answer.model_dump(exclude={"draft"}),
            late=answer.date > record.due,
            outdated=held.is_answer_outdated,
        )
    return row


async def of_year(view: View, year: int, state: str | None = None) -> list[StateConsultation]:
    """Every state that has been consulted, or is to be. An authority gets its own."""
    only, ledger = view.scope(state), await view.snapshot()
    found = await asyncio.to_thread(consultations_of, ledger, year)
    return [_row(ledger, each, view.now.date()) for each in found if only in (None, each.state)]


async def of_state(view: View, year: int, state: str) -> StateConsultation:
    """Also of a state that is not to be consulted, if it has a draft."""
    only, ledger = view.scope(state), await view.snapshot()
    assert only
    held = consultation_of(ledger, year, only)
    if held.record is None and not held.present.findings:
        raise ProblemError(404, say("portal.no_such_result", state=only, year=year))
    return _row(ledger, held, view.now.date())


async def begun(view: View, state: str | None = None) -> list[StateConsultation]:
    """Of all years, the earliest first: those in which a draft has been sent."""
    only, ledger = view.scope(state), await view.snapshot()
    records = [each.data for each in ledger.all(ConsultationChanged) if only in (None, each.key)]

    def rows() -> list[StateConsultation]:
        found = (consultation_of(ledger, each.year, each.state) for each in records)
        return [_row(ledger, each, view.now.date()) for each in found]

    return await asyncio.to_thread(rows)
