"""Taking back an edition, a consultation or a state's answer."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

from railcst.deciding import Decision, RefusedError
from railcst.deciding.retractions import Retracting, rests_on_it
from railcst.events import Event
from railcst.events.assessments import (
    Deterioration,
    EditionRetracted,
    PublicationRemoved,
    Publish,
    Published,
)
from railcst.events.consultations import (
    ConsultationChange,
    ConsultationChanged,
    ConsultationRemoved,
)
from railcst.method import Outcome
from railcst.method.versions import METHODS
from railcst.text import say

from . import drafts, publication


def _deteriorations(editions: Sequence[Event[Published]]) -> tuple[Deterioration, ...]:
    found: dict[object, Deterioration] = {}
    for edition in (each.data for each in editions):
        gap_clears = not METHODS[edition.method_version].gap_withdraws_no_case
        for verdict in edition.verdicts:
            key = verdict.state, verdict.category
            if verdict.action:
                found[key] = Deterioration(edition=edition.edition, verdict=verdict)
            elif gap_clears or verdict.outcome is not Outcome.NOT_ASSESSABLE:
                found.pop(key, None)
        if edition.historical:
            found.clear()
    return tuple(found.values())


def undo(retracting: Retracting) -> Iterator[Decision]:
    ledger, target = retracting.ledger, retracting.target
    year = cast(Publish, target.request.data).year
    if not any(each.stream == Published.stream(year) for each in target.answer.data.changes):
        raise RefusedError(say("retraction.no_edition", answer=target.answer.data.detail))
    held = ledger.last(Published, year)
    assert held
    *earlier, latest = retracting.story_to_target(held)
    kind, stands = (
        (EditionRetracted, earlier[-1].data) if earlier else (PublicationRemoved, latest.data)
    )
    fact = kind(
        **dict(stands) | ({} if earlier else {"verdicts": (), "drafts": {}, "commentary": ()}),
        retracted=latest.data.edition,
        last_edition=publication.last_number(ledger, year),
        retraction_reason=retracting.request.data.reason,
        was_announced=not latest.data.historical,
        deteriorations=_deteriorations(earlier),
    )
    yield Decision(fact, [held])
    yield from drafts.refresh(ledger, filter(None, [ledger.last(Published, year)]))


_SET_BY = {
    ConsultationChange.SENT: ("draft", "sent", "due", "after_edition"),
    ConsultationChange.DATE_MOVED: ("due", "after_edition"),
    ConsultationChange.ANSWERED: ("answer",),
}
"""An event's other fields only repeat what earlier steps had set."""


def _without_target(
    retracting: Retracting, held: Event[ConsultationChanged]
) -> ConsultationChanged:
    stands: dict[str, Any] = {}
    for event in retracting.story(held):
        if event.cause == retracting.target.request.id:
            continue
        if not stands and event.data.change is not ConsultationChange.SENT:
            why = say("consultation.needs_sending", state=event.key)
            raise rests_on_it(retracting.step_behind(event), why)
        stands |= {name: getattr(event.data, name) for name in _SET_BY[event.data.change]}
    kind = ConsultationChanged if stands else ConsultationRemoved
    emptied = {"change": ConsultationChange.RETRACTED, "answer": None}
    return kind(**dict(held.data) | emptied | stands)


def undo_consultation(retracting: Retracting) -> Iterator[Decision]:
    """Each consultation that the step changed becomes what its other steps give."""
    answer = retracting.target.answer.data
    if not answer.changes:
        raise RefusedError(say("consultation.changed_nothing", answer=answer.detail))
    for change in answer.changes:
        held = cast(Event[ConsultationChanged], retracting.ledger.at(change.stream))
        fact = _without_target(retracting, held)
        if fact != held.data.model_copy(update={"change": fact.change}):
            yield Decision(fact, [held])
