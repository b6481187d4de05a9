"""Rehearsing one step on the log as it stood when the step was asked for.

A dry run and a receipt go the same way, so they agree, and a receipt never changes.
"""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import cast
from weakref import WeakKeyDictionary

from railcst import workers
from railcst.deciding import Ledger, Rehearsal
from railcst.deciding.approvals import SUPPOSED
from railcst.eventlog import EventLog
from railcst.eventlog.tail import Tail
from railcst.events import Event, Fact, Request, decode
from railcst.events.access import is_same_holder
from railcst.events.answers import Answered
from railcst.file_reading import StepWithTables
from railcst.legacy.procedures import holding
from railcst.messaging import Context
from railcst.runtime import threads
from railcst.runtime.progress import Moment
from railcst.text.language import ENGLISH, speaking

from ...base.rehearsals import LAST_DECIDER, RequestRecord, settled_rehearsal
from .difference import Difference
from .erasures import of_erasures
from .model import Effects

_KEPT = 8


@dataclass(frozen=True)
class Rehearsed:
    answer: Answered
    effects: Effects
    events: list[Event[Fact]]
    """What the step adds to the log."""
    ledger: Ledger
    """As it stands afterwards."""


def _is_by_content(step: RequestRecord) -> bool:
    """An old receipt keeps its effects, unless an approval of today is compared with them."""
    waited = step.answer is not None and step.answer.status == "waiting"
    return waited or holding(step.request).steps_name_their_content


def _if_approved(would: Answered) -> dict[str, object]:
    return {"notes": would.notes, "doubts": would.doubts}


def _work(before: Rehearsal, step: RequestRecord, only: str | None) -> Rehearsed:
    after = before.fork(last=LAST_DECIDER)
    answer = step.run(after)
    # Its effects are those that it would have once approved.
    if answer.status == "waiting" and step.can_be_decided:
        after = before.fork(last=LAST_DECIDER)
        request = cast(Event[Request], decode(step.request.body, step.request.position))
        supposed = replace(step, request=replace(request, approval=SUPPOSED), answer=None)
        answer = answer.model_copy(update=_if_approved(supposed.run(after)))
    effects = Difference(before, after, only, by_content=_is_by_content(step)).effects()
    return Rehearsed(answer, effects, after.events, after.ledger)


_tried = WeakKeyDictionary[EventLog, dict[Hashable, Rehearsed]]()
"""The latest dry runs, for the confirmation and the receipt that usually follow."""


async def _key(tail: Tail, step: RequestRecord, only: str | None) -> Hashable | None:
    """All that the rehearsal of a step with tables depends on. Other steps are quick, or rare."""
    request = step.request
    is_settled = request.settled_up_to == request.position - 1
    if not isinstance(request.data, StepWithTables) or request.approval or not is_settled:
        return None
    log_before = request.position, await tail.leaf_at(request.position - 1)
    asked = request.type, request.data.model_dump_json(), request.actor, request.time.date()
    return log_before, asked, only


def _again(tried: Rehearsed, step: RequestRecord) -> Rehearsed | None:
    """None if the step's service has decided otherwise."""
    answer = step.answer or tried.answer
    if (answer.status, answer.changes) != (tried.answer.status, tried.answer.changes):
        return None
    update = {"request": step.request.id}
    if answer.status == "waiting":
        return replace(tried, answer=answer.model_copy(update=update | _if_approved(tried.answer)))
    return replace(tried, answer=answer.model_copy(update=update))


async def rehearse(
    context: Context, step: RequestRecord, only: str | None, tail: Tail
) -> Rehearsed:
    """`only` is the one state whose effects may be shown, if not all may."""
    tried = _tried.setdefault(context.log, {})
    key = await _key(tail, step, only)
    if key in tried and (found := _again(tried[key], step)):
        return found
    with speaking(ENGLISH):  # The effects and their digest are the same in every language.
        found = await _rehearse(context, step, only, tail)
    # A refusal may have a passing cause, such as a lack of memory.
    if key and step.answer is None and found.answer.status != "refused":
        tried[key] = found
        if len(tried) > _KEPT:
            del tried[next(iter(tried))]
    return found


async def _rehearse(
    context: Context, step: RequestRecord, only: str | None, tail: Tail
) -> Rehearsed:
    request = step.request
    moment = Moment(request.position - 1, request.settled_up_to)
    own = request.actor.state if request.actor else None
    before = await settled_rehearsal(context, moment, request.time, own, tail)

    # These steps look back on the log, which another process cannot.
    if step.is_light or request.data.waits_until_settled or request.approval:
        is_taken = step.answer is not None and step.answer.status == "accepted"
        is_light = is_taken and threads.are_light(step.changes)
        found = await threads.run(lambda: _work(before, step, only), is_light=is_light)
    else:
        found = await workers.STEPS.run(_work, before, step, only)
    if _is_by_content(step):
        found.effects.erased = await of_erasures(context.log, before.ledger, found.events)
    figures = found.effects.figures
    sent = await tail.at_versions({(Request.stream(each.submission), 1) for each in figures})
    senders = {each.id: each.actor for each in sent if each.actor}
    assert request.actor
    for each in figures:
        each.sent_by = str(senders[each.submission])
    # Overwriting what somebody else has said matters most.
    mine = {name for name, sender in senders.items() if is_same_holder(sender, request.actor)}
    figures.sort(key=lambda each: each.submission in mine)
    return replace(found, effects=found.effects.sealed(request.data))
