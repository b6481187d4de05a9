"""A later step on the same matter ends the wait of an earlier one."""

from collections.abc import Iterator
from typing import cast

from railcst.events import Event, Request
from railcst.events.approvals import WaitBegan, WaitEnded
from railcst.events.retractions import Retract
from railcst.events.subscriptions import kinds_of
from railcst.formats import Remark
from railcst.text import say

from .decider import Decider, Decision, RefusedError
from .history import History, accepted
from .ledger import Ledger
from .matters import Matter, overlap
from .retractions import step_name


def waiting_before(ledger: Ledger, request: Event[Request]) -> list[Event[WaitBegan]]:
    """A parked request can be retried after later ones, and must not overtake them."""
    open_waits = (e for e in ledger.all(WaitBegan) if not ledger.get(WaitEnded, *e.path))
    return [each for each in open_waits if each.data.asked_at < request.position]


def matter_of(wait: WaitBegan) -> Matter:
    return Matter(frozenset(wait.named), frozenset(wait.changed))


def beginning(request: Event[Request], matter: Matter) -> Decision:
    return Decision(
        WaitBegan(
            request=request.id,
            step=step_name(request),
            asked_at=request.position,
            named=tuple(sorted(matter.named)),
            changed=tuple(sorted(matter.changed)),
        )
    )


def ending(wait: Event[WaitBegan], later: Event[Request]) -> Decision:
    ended = WaitEnded(request=wait.data.request, status="overtaken", by=str(later.actor))
    return Decision(ended, [wait])


def note_on(wait: Event[WaitBegan]) -> Remark:
    about = {"step": wait.data.step, "by": str(wait.actor), "date": wait.time.date()}
    return Remark("", "", say("approval.overtakes", **about, request=wait.data.request))


def check_none_came_since(
    decider: Decider,
    ledger: Ledger,
    waited: Event[Request],
    approval: Event[Request],
    matter: Matter,
    history: History,
) -> Iterator[Decision]:
    """For a wait that an earlier release began. It recorded no matter, so nothing overtook it."""
    assert waited.actor
    kinds = set(kinds_of(decider.name)) & set(Request.kinds())
    for each in accepted(history.requests(kinds)):
        later = first = each.request
        if later.approval:  # It is as old as its wait.
            first = cast(Event[Request], history.stream(Request.stream(later.approval.request))[0])
        if first.position <= waited.position or later.position >= approval.position:
            continue
        if later.actor and later.actor.state not in (None, waited.actor.state):
            continue
        reading = yield from decider.recall(each, history)
        named = decider.matter(ledger, later, reading, (), history).named
        if isinstance(later.data, Retract):
            named |= {change.stream for change in each.answer.data.changes}
        if overlap(named, matter.changed):
            about = {"step": step_name(later), "by": str(later.actor), "date": later.time.date()}
            raise RefusedError(say("approval.later_step_stands", **about))
