"""Where the request for accident details (3.2.3) should stand."""

from collections.abc import Iterator

from railcst.deciding import Decision, Ledger
from railcst.events.assessments import AccidentRequestChanged, AccidentRequestStatus, DraftAssessed
from railcst.method import ExclusionStatus
from railcst.text import say


def accident_request(
    draft: DraftAssessed, held: AccidentRequestChanged | None
) -> AccidentRequestChanged | None:
    """Where the request of point 3.2.3 should stand, given the draft."""
    exclusions = {r.category: r.trace.exclusion for r in draft.results if r.trace.exclusion}
    awaited = {category: each for category, each in exclusions.items() if each.is_open}
    if awaited:
        first = next(iter(awaited.values()))
        inconsistent = any(e.status is ExclusionStatus.INCONSISTENT for e in awaited.values())
        return AccidentRequestChanged(
            year=draft.year,
            state=draft.state,
            status=AccidentRequestStatus.OPEN,
            categories=tuple(awaited),
            recent_years=first.recent_years,
            base_years=first.base_years,
            reason=say("accidents.asked_again" if inconsistent else "accidents.asked"),
            closed_before=held.closed if held else (),
        )
    if held is None or held.status is not AccidentRequestStatus.OPEN:
        return held
    if any(each.recent_years for each in exclusions.values()):
        status, reason = AccidentRequestStatus.ANSWERED, say("accidents.known")
    else:
        status, reason = AccidentRequestStatus.WITHDRAWN, say("accidents.not_needed")
    return held.model_copy(update={"status": status, "reason": reason})


def follow(ledger: Ledger, draft: DraftAssessed) -> Iterator[Decision]:
    held = ledger.get(AccidentRequestChanged, *draft.path)
    before = held.data if held else None
    if (request := accident_request(draft, before)) and request != before:
        recorded = ledger.last(DraftAssessed, *draft.path)
        yield Decision(request, [recorded, held], recorded)
