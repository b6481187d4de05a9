"""Closing an unanswered request for accident details, and taking that back."""

from collections.abc import Iterator
from typing import cast

from railcst.deciding import Acceptance, Decision, Decisions, Ledger
from railcst.deciding.retractions import Retracting
from railcst.events import Event
from railcst.events.assessments import (
    AccidentRequestChanged,
    AccidentRequestStatus,
    CloseAccidentRequest,
    DraftAssessed,
)
from railcst.projections import held_accident_request
from railcst.text import say

from . import accident_requests, drafts


def _change(
    ledger: Ledger, held: Event[AccidentRequestChanged], **to: object
) -> Iterator[Decision]:
    yield Decision(held.data.model_copy(update=to), [held])
    yield from drafts.refresh(ledger, filter(None, [ledger.at(held.stream)]))


def close(ledger: Ledger, step: CloseAccidentRequest) -> Decisions:
    held = held_accident_request(ledger, step.state, step.year, AccidentRequestStatus.OPEN)
    yield from _change(ledger, held, status=AccidentRequestStatus.CLOSED, reason=step.reason)
    yield Acceptance(say("accidents.closed", state=step.state, year=step.year))


def reopen(retracting: Retracting) -> Iterator[Decision]:
    """Another closure of the same request, for other categories, stands."""
    ledger, history = retracting.ledger, retracting.history
    (change,) = retracting.target.answer.data.changes
    closed = cast(AccidentRequestChanged, history.stream(change.stream)[change.version - 1].data)
    held = ledger.get(AccidentRequestChanged, *closed.path)
    assert held
    yield from _change(
        ledger,
        held,
        status=AccidentRequestStatus.OPEN,
        reason=say("accidents.reopened"),
        categories=closed.categories,
        closed_before=tuple(each for each in held.data.closed if each not in closed.categories),
    )
    if draft := ledger.last(DraftAssessed, *closed.path):  # It may have been removed.
        yield from accident_requests.follow(ledger, closed.year, closed.state, draft)
