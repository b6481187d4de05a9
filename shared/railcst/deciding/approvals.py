"""What holds for every approval. The turn passes each step of each service through `gated`."""

from collections.abc import Sequence
from typing import cast

from railcst.events import Actor, Event, Request, Role
from railcst.events.access import is_same_person
from railcst.events.answers import Answered, Refusal
from railcst.events.approvals import SendBack, WaitBegan, WaitEnded
from railcst.events.base import Approval
from railcst.events.file_readings import FileReading
from railcst.events.retractions import Retract
from railcst.formats import Remark
from railcst.legacy.later_rules import approval_was_ignored
from railcst.legacy.procedures import holding
from railcst.text import say

from . import overtaking
from .decider import Acceptance, Decider, Decision, Decisions, RefusedError
from .history import History
from .identity import as_known_to, identified, is_author, removal_of
from .ledger import Ledger
from .matters import Matter
from .retractions import step_name, step_subject

SUPPOSED = Approval("", Actor("", Role.AGENCY))
"""For a rehearsal of what a step would do once approved. No event in a log can read as this."""


class WaitsError(RefusedError):
    """The step changes nothing yet. Only these decisions, on waits, are recorded."""

    def __init__(
        self, author: Actor, decisions: Sequence[Decision] = (), notes: Sequence[Remark] = ()
    ) -> None:
        role = approver_of(author)
        code = "approval.waits_for_colleague" if role is author.role else "approval.waits"
        super().__init__(say(code, role=role), Refusal.AWAITS_APPROVAL)
        self.decisions, self.notes = decisions, notes


def retraction_subject(target: Event[Request]) -> str:
    """What a retraction of this step is about."""
    about = {"step": step_name(target), "date": target.time.date()}
    if subject := step_subject(target):
        return say("approval.about_retraction_of", **about, subject=subject)
    return say("approval.about_retraction", **about)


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
    decider: Decider,
    before: Ledger,
    ledger: Ledger,
    request: Event[Request],
    reading: FileReading | None,
    history: History,
) -> Decisions:
    """A service's decisions under the rules on approval. Its own refusals come before a wait.

    `ledger` takes each decision as it is yielded, and `before` does not.
    """
    if isinstance(request.data, SendBack):
        yield from _send_back(ledger, request, history)
        return
    approved = None
    if request.approval and request.approval is not SUPPOSED and not approval_was_ignored(request):
        approved = _approved(ledger, request, history)
        yield Decision(approved)
    facts, accepted = [], Acceptance(say("request.accepted"))
    for decision in decider.decide(ledger, request, reading, history):
        if isinstance(decision, Acceptance):
            accepted = decision
        else:
            facts.append(decision.fact)
            yield decision

    def matter() -> Matter:
        found = decider.matter(before, request, reading, facts, history)
        if isinstance(request.data, Retract):
            found |= Matter.of([Request.stream(request.data.request)])
        return found

    assert request.actor
    waits = not request.approval and any(decider.needs_approval(before, request, f) for f in facts)
    if not holding(request).later_steps_overtake:
        if waits:
            raise WaitsError(request.actor)
    elif approved:
        # It overtook what it had to when it began to wait.
        if not before.get(WaitBegan, approved.request):
            waited = _waiting(before, history, approved.request)
            yield from overtaking.check_none_came_since(
                decider, before, waited, request, matter(), history
            )
    elif (earlier := overtaking.waiting_before(before, request)) or waits:
        own = matter()
        overtaken = [each for each in earlier if own.meets(overtaking.matter_of(each.data))]
        endings = [overtaking.ending(each, request) for each in overtaken]
        notes = [overtaking.note_on(each) for each in overtaken]
        if waits:
            raise WaitsError(request.actor, [*endings, overtaking.beginning(request, own)], notes)
        yield from endings
        accepted = Acceptance(accepted.detail, [*accepted.notes, *notes], accepted.doubts)
    yield accepted
