"""Rehearsing one step on the log as it stood when the step was asked for.

A dry run and a receipt go the same way, so they agree, and a receipt never changes.
"""

import asyncio
from dataclasses import dataclass, replace
from typing import cast

from railcst import workers
from railcst.deciding import Ledger, Rehearsal
from railcst.deciding.approvals import SUPPOSED
from railcst.events import Event, Fact, Request, decode
from railcst.events.access import is_same_holder
from railcst.events.answers import Answered
from railcst.legacy.procedures import holding
from railcst.messaging import Context
from railcst.runtime.progress import Moment

from ...base.rehearsals import LAST_DECIDER, RequestRecord, settled_rehearsal
from .difference import Difference
from .erasures import of_erasures
from .model import Effects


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


def _work(before: Rehearsal, step: RequestRecord, only: str | None) -> Rehearsed:
    after = before.fork(last=LAST_DECIDER)
    answer = step.run(after)
    # Its effects are those that it would have once approved.
    if answer.status == "waiting" and step.can_be_decided:
        after = before.fork(last=LAST_DECIDER)
        request = cast(Event[Request], decode(step.request.body, step.request.position))
        supposed = replace(step, request=replace(request, approval=SUPPOSED), answer=None)
        would = supposed.run(after)
        answer = answer.model_copy(update={"notes": would.notes, "doubts": would.doubts})
    effects = Difference(before, after, only, by_content=_is_by_content(step)).effects()
    return Rehearsed(answer, effects, after.events, after.ledger)


async def rehearse(context: Context, step: RequestRecord, only: str | None) -> Rehearsed:
    """`only` is the one state whose effects may be shown, if not all may."""
    request = step.request
    moment = Moment(request.position - 1, request.settled_up_to)
    own = request.actor.state if request.actor else None
    before = await settled_rehearsal(context, moment, request.time, own)

    # These steps look back on the log, which another process cannot.
    if step.is_light or request.data.waits_until_settled or request.approval:
        found = await asyncio.to_thread(_work, before, step, only)
    else:
        found = await workers.STEPS.run(_work, before, step, only)
    if _is_by_content(step):
        found.effects.erased = await of_erasures(context.log, before.ledger, found.events)
    figures = found.effects.figures
    sent = await context.log.by_ids({each.submission for each in figures})
    senders = {each.id: each.actor for each in sent if each.actor}
    assert request.actor
    for each in figures:
        each.sent_by = str(senders[each.submission])
    # Overwriting what somebody else has said matters most.
    mine = {name for name, sender in senders.items() if is_same_holder(sender, request.actor)}
    figures.sort(key=lambda each: each.submission in mine)
    return replace(found, effects=found.effects.sealed(request.data))
