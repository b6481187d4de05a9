"""Rehearsing one step on the log as it stood when the step was asked for.

A dry run and a receipt go the same way, so they agree, and a receipt never changes.
"""

import asyncio
from dataclasses import dataclass, replace

from railcst.deciding import Rehearsal
from railcst.events.answers import Answered
from railcst.messaging import Context
from railcst.runtime.progress import Moment

from ..rehearsals import LAST_DECIDER, Step, settled_rehearsal
from .difference import Difference
from .model import Effects


@dataclass(frozen=True)
class Rehearsed:
    answer: Answered
    effects: Effects
    before: Rehearsal
    after: Rehearsal


async def rehearse(context: Context, step: Step, only: str | None) -> Rehearsed:
    """`only` is the one state whose effects may be shown, if not all may."""
    request = step.request
    moment = Moment(request.position - 1, request.settled_up_to)
    own = request.actor.state if request.actor else None
    before = await settled_rehearsal(context, moment, request.time, own)

    def work() -> Rehearsed:
        after = before.fork(last=LAST_DECIDER)
        answer = step.run(after)
        return Rehearsed(answer, Difference(before, after, only).effects(), before, after)

    found = await asyncio.to_thread(work)
    figures = found.effects.figures
    sent = await context.log.by_ids({each.submission for each in figures})
    senders = {each.id: each.actor for each in sent}
    for each in figures:
        each.sent_by = str(senders[each.submission])
    # Overwriting what somebody else has said matters most.
    figures.sort(key=lambda each: senders[each.submission] == request.actor)
    return replace(found, effects=found.effects.sealed(request.data))
