"""What holds for every approval. A service passes its decisions through `gated`."""

from collections.abc import Callable
from typing import cast

from railcst.events import Actor, Event, Fact, Request, Role
from railcst.events.access import is_same_person
from railcst.events.answers import Answered, Refusal
from railcst.events.approvals import SendBack, WaitEnded
from railcst.events.base import Approval
from railcst.legacy.procedures import holding
from railcst.text import say

from .decider import Acceptance, Decision, Decisions, RefusedError
from .history import History
from .identity import as_known_to, identified, is_author, removal_of
from .ledger import Ledger

SUPPOSED = Approval("", Actor("", Role.AGENCY))
"""For a rehearsal of what a step would do once approved. No event in a log can read as this."""


def approver_of(author: Actor) -> Role:
    return Role.AGENCY if author.role is Role.AUTHORITY else author.role


def check_approver(author: Actor, approver: Actor) -> None:
    if is_same_person(author, approver):
        raise RefusedError(say("approval.own_step"), Refusal.FORBIDDEN)
    if approver.role is not (role := approver_of(author)):
        raise RefusedError(say("approval.wrong_role", role=role), Refusal.FORBIDDEN)


def _waiting(ledger: Ledger, history: History, request_id: str) -> Event[Request]:
    events = history.stream(Request.stream(request_id))
    if not any(isinstance(e.data, Answered) and e.data.status == "waiting" for e in events):
        raise RefusedError(say("approval.not_waiting"))
    if ended := ledger.data(WaitEnded, request_id):
        raise RefusedError(say("approval.already_ended", status=ended.status, by=ended.by))
    return cast(Event[Request], events[0])


def _send_back(ledger: Ledger, request: Event[Request], history: History) -> Decisions:
    step = cast(SendBack, request.data)
    author, actor = _waiting(ledger, history, step.request).actor, request.actor
    assert author and actor
    is_own = is_author(request, author, history) or (
        actor.state is not None and actor.state == author.state
    )
    if not is_own:
        check_approver(as_known_to(request, author, history), actor)
    about = {"request": step.request, "by": str(actor), "reason": step.reason}
    yield Decision(WaitEnded(status="withdrawn" if is_own else "sent_back", **about))
    yield Acceptance(say("approval.withdrawn" if is_own else "approval.sent_back"))


def _author_has_left(request: Event[Request], history: History) -> bool:
    assert request.actor
    author = identified(request.actor, history)
    return removal_of(author.person, history, request.position) is not None


def _approved(ledger: Ledger, request: Event[Request], history: History) -> WaitEnded:
    assert request.approval and request.actor
    waiting = _waiting(ledger, history, request.approval.request)
    # A publication names the drafts that its approver has reviewed.
    asked, repeated = (e.data.model_dump(exclude={"expected_digest"}) for e in (waiting, request))
    if (waiting.type, waiting.actor, asked) != (request.type, request.actor, repeated):
        raise RefusedError(say("approval.other_step"), Refusal.FORBIDDEN)
    check_approver(as_known_to(request, request.actor, history), request.approval.by)
    # Else one could be listed anew under another name, and approve one's own step.
    if holding(request).removed_author_is_not_approved and _author_has_left(request, history):
        raise RefusedError(say("approval.author_removed"))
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
        is_own_body = role is request.actor.role
        detail = say("approval.waits_for_colleague" if is_own_body else "approval.waits", role=role)
        raise RefusedError(detail, Refusal.AWAITS_APPROVAL)
