"""Where each state's consultation stands. The decider, the pages and the mail all ask here."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from fractions import Fraction
from functools import lru_cache
from hashlib import sha256

from railcst.deciding import Ledger
from railcst.events import Event
from railcst.events.assessments import DraftAssessed, Published, publication_due
from railcst.events.consultations import (
    ConsultationChanged,
    Finding,
    ShownDraft,
    StateAnswer,
    UnitFinding,
)
from railcst.method import Result
from railcst.method.exact import significant
from railcst.method.results import UnitTrace
from railcst.method.states import has_left
from railcst.projections import rules_of

_DIGITS = 4
_USUAL, _SHORTEST, _BEFORE_PUBLICATION = timedelta(28), timedelta(14), timedelta(7)


def default_due(year: int, today: date) -> date:
    """Four weeks, or as few as two if that leaves the Agency a week before it must publish."""
    in_time = publication_due(year) - _BEFORE_PUBLICATION
    return max(today + _SHORTEST, min(today + _USUAL, in_time))


def _rounded(value: Fraction | None) -> Fraction | None:
    return None if value is None else significant(value, _DIGITS)


def _unit_finding(trace: UnitTrace) -> UnitFinding:
    average = trace.final_average
    return UnitFinding(
        unit=trace.unit,
        limit=significant(trace.limit.value, _DIGITS),
        latest=_rounded(trace.observations[-1].value),
        average=_rounded(average.value if average else None),
    )


def _finding(result: Result) -> Finding:
    test = result.trace.accident_test
    return Finding(
        category=result.category,
        outcome=result.outcome,
        provisional=result.provisional,
        lacks_nrv=result.lacks_nrv,
        action=result.action,
        steps=(result.step1, result.step2, result.step3, result.step4),
        missing=result.missing,
        units=tuple(map(_unit_finding, result.trace.units)),
        accidents=test.latest if test else None,
        allowed_accidents=test.bound if test else None,
    )


@lru_cache(maxsize=256)
def shown_draft(draft: Event[DraftAssessed] | None) -> ShownDraft:
    """It leaves the workings out, so a draft that is only worked out again stays the same."""
    if draft is None:
        return ShownDraft(version=0, findings=())
    return ShownDraft(version=draft.version, findings=tuple(map(_finding, draft.data.results)))


def digest_of_sending(sent: Iterable[ConsultationChanged]) -> str:
    """Of the drafts that one step sends."""
    lines = sorted(f"{each.state} {each.draft.digest}" for each in sent)
    return sha256("\n".join(lines).encode()).hexdigest()[:16]


def standing_edition(ledger: Ledger, year: int) -> int:
    """0 if the year is not published."""
    edition = ledger.data(Published, year)
    return edition.edition if edition else 0


def answer_of(ledger: Ledger, year: int, state: str) -> StateAnswer | None:
    """The state's latest answer. `Consultation.is_answer_outdated` says whether it still fits."""
    held = ledger.data(ConsultationChanged, year, state)
    return held.answer if held else None


class ConsultationStatus(StrEnum):
    NOT_CONSULTED = "not_consulted"
    AWAITED = "awaited"
    AGREED = "agreed"
    COMMENTED = "commented"
    ENDED = "ended"
    """Without an answer: the year has been published or become history, or the draft is gone."""


@dataclass(frozen=True)
class Consultation:
    """One state's, for one assessment year. It may not have begun."""

    year: int
    state: str
    status: ConsultationStatus
    record: ConsultationChanged | None
    present: ShownDraft

    @property
    def has_changed(self) -> bool:
        """The draft differs from the last that the state was sent, or has answered on."""
        return self.record is not None and self.record.last_seen.findings != self.present.findings

    @property
    def is_answer_outdated(self) -> bool:
        answer = self.record.answer if self.record else None
        return answer is not None and answer.draft.findings != self.present.findings


def _status(ledger: Ledger, record: ConsultationChanged | None) -> ConsultationStatus:
    if record is None:
        return ConsultationStatus.NOT_CONSULTED
    if record.answer and record.is_answered:
        return ConsultationStatus.AGREED if record.answer.agrees else ConsultationStatus.COMMENTED
    if (
        standing_edition(ledger, record.year) > record.after_edition
        or rules_of(ledger).is_history(record.year)
        or not ledger.get(DraftAssessed, *record.path)
    ):
        return ConsultationStatus.ENDED
    return ConsultationStatus.AWAITED


def consultation_of(ledger: Ledger, year: int, state: str) -> Consultation:
    record = ledger.data(ConsultationChanged, year, state)
    present = shown_draft(ledger.get(DraftAssessed, year, state))
    return Consultation(year, state, _status(ledger, record), record, present)


def states_to_consult(ledger: Ledger, year: int) -> list[str]:
    """Those with an NRV, unless they have left the Union or the year is history."""
    if rules_of(ledger).is_history(year):
        return []
    return [
        draft.key
        for draft in ledger.all(DraftAssessed, year)
        if not has_left(draft.key, year) and not all(each.lacks_nrv for each in draft.data.results)
    ]


def consultations_of(ledger: Ledger, year: int) -> list[Consultation]:
    """Of every state that has been consulted, or is to be, by code."""
    consulted = (each.key for each in ledger.all(ConsultationChanged, year))
    states = sorted({*consulted, *states_to_consult(ledger, year)})
    return [consultation_of(ledger, year, state) for state in states]
