"""Taking back an edition."""

from collections.abc import Iterator, Sequence
from typing import cast

from railcst.deciding import Decision, RefusedError
from railcst.deciding.retractions import Retracting
from railcst.events import Event
from railcst.events.assessments import (
    Deterioration,
    EditionRetracted,
    PublicationRemoved,
    Publish,
    Published,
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
        **dict(stands) | ({} if earlier else {"verdicts": (), "drafts": {}}),
        retracted=latest.data.edition,
        last_edition=publication.last_number(ledger, year),
        retraction_reason=retracting.request.data.reason,
        was_announced=not latest.data.historical,
        deteriorations=_deteriorations(earlier),
    )
    yield Decision(fact, [held])
    yield from drafts.refresh(ledger, filter(None, [ledger.last(Published, year)]))
