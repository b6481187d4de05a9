"""Taking back an edition, or the closure of a request."""

from collections.abc import Iterator, Sequence
from typing import cast

from railcst.deciding import Decision, Decisions, History, Ledger, RefusedError
from railcst.deciding.history import Accepted
from railcst.events import Event, Request
from railcst.events.assessments import (
    CloseAccidentRequest,
    Deterioration,
    EditionRetracted,
    PublicationRemoved,
    Publish,
    Published,
)
from railcst.method import Outcome
from railcst.method.versions import METHODS
from railcst.projections import standing_editions
from railcst.retracting import receipt_for, request_behind, rests_on_it, target_of

from . import closures, drafts, publication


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


def _retract_edition(
    ledger: Ledger, target: Accepted, history: History, reason: str
) -> Iterator[Decision]:
    year = cast(Publish, target.request.data).year
    if not target.answer.data.changes:
        raise RefusedError(f"that request made no edition ({target.answer.data.detail})")
    held = ledger.last(Published, year)
    assert held
    versions = cast(list[Event[Published]], history.stream(held.stream)[: held.version])
    *earlier, latest = standing_editions(versions)
    if latest.cause != target.request.id:
        later = request_behind(latest, history)
        raise rests_on_it(later, f"that is edition {latest.data.edition}, so retract it first")
    kind, stands = (
        (EditionRetracted, earlier[-1].data) if earlier else (PublicationRemoved, latest.data)
    )
    fact = kind(
        **dict(stands) | ({} if earlier else {"verdicts": (), "drafts": {}}),
        retracted=latest.data.edition,
        last_edition=publication.last_number(ledger, year),
        retraction_reason=reason,
        was_announced=not latest.data.historical,
        deteriorations=_deteriorations(earlier),
    )
    yield Decision(fact, [held])
    yield from drafts.refresh(ledger, filter(None, [ledger.last(Published, year)]))


def retract(ledger: Ledger, request: Event[Request], history: History) -> Decisions:
    target = target_of(request, history, Publish, CloseAccidentRequest)
    if isinstance(target.request.data, Publish):
        yield from _retract_edition(ledger, target, history, request.data.reason)
    else:
        yield from closures.reopen(ledger, target, history)
    yield receipt_for(target)
