"""What holds for every approval. A service passes its decisions through `gated`."""

from collections.abc import Callable
from typing import cast

from railcst.deciding import Decision, Decisions, History, Ledger, Receipt, RefusedError
from railcst.events import Actor, Event, Fact, Request, Role
from railcst.events.access import is_same_person
from railcst.events.answers import Answered, Refusal
from railcst.events.approvals import SendBack, WaitEnded
from railcst.events.base import Approval

SUPPOSED = Approval("", Actor("", Role.AGENCY))
"""For a rehearsal of what a step would do once approved. No event in a log can read as this."""


def approver_of(author: Actor) -> Role:
    return Role.AGENCY if author.role is Role.AUTHORITY else author.role


def check_approver(author: Actor, approver: Actor) -> None:
    if is_same_person(author, approver):
        raise RefusedError("nobody approves their own step", Refusal.FORBIDDEN)
    if approver.role is not (role := approver_of(author)):
        raise RefusedError(f"that step waits for the {role}", Refusal.FORBIDDEN)


def _waiting(ledger: Ledger, history: History, request_id: str) -> Event[Request]:
    events = history.stream(Request.stream(request_id))
    if not any(isinstance(e.data, Answered) and e.data.status == "waiting" for e in events):
        raise RefusedError("that step does not wait for approval")
    if ended := ledger.data(WaitEnded, request_id):
        raise RefusedError(f"that step was already {ended.status.replace('_', ' ')} by {ended.by}")
    return cast(Event[Request], events[0])


def _send_back(ledger: Ledger, request: Event[Request], history: History) -> Decisions:
    step = cast(SendBack, request.data)
    author, actor = _waiting(ledger, history, step.request).actor, request.actor
    assert author and actor
    is_own = author == actor or (actor.state is not None and actor.state == author.state)
    if not is_own:
        check_approver(author, actor)
    about = {"request": step.request, "by": str(actor), "reason": step.reason}
    yield Decision(WaitEnded(status="withdrawn" if is_own else "sent_back", **about))
    yield Receipt("the step is withdrawn" if is_own else "the step is sent back")


def _approved(ledger: Ledger, request: Event[Request], history: History) -> WaitEnded:
    assert request.approval and request.actor
    waiting = _waiting(ledger, history, request.approval.request)
    # A publication names the drafts that its approver has reviewed.
    asked, repeated = (e.data.model_dump(exclude={"expected_digest"}) for e in (waiting, request))
    if (waiting.type, waiting.actor, asked) != (request.type, request.actor, repeated):
        raise RefusedError("this is not the step that waited", Refusal.FORBIDDEN)
    check_approver(request.actor, request.approval.by)
    return WaitEnded(request=waiting.id, status="approved", by=str(request.approval.by))


def gated(
    ledger: Ledger,
    request: Event[Request],
    history: History,
    decide: Callable[[], Decisions],
    needs_approval: Callable[[Fact], bool],
) -> Decisions:
    """A step waits if it would record any fact that needs approval. Other refusals come first."""
    if isinstance(request.data, SendBack):
        yield from _send_back(ledger, request, history)
        return
    if request.approval and request.approval is not SUPPOSED:
        yield Decision(_approved(ledger, request, history))
    waits = False
    for decision in decide():
        waits = waits or (isinstance(decision, Decision) and needs_approval(decision.fact))
        yield decision
    if waits and not request.approval:
        assert request.actor
        role = approver_of(request.actor)
        who = f"another person of the {role}" if role is request.actor.role else f"the {role}"
        detail = f"it waits for approval by {who}, and changes nothing until then"
        raise RefusedError(detail, Refusal.AWAITS_APPROVAL)
