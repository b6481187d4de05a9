"""Mail about steps that wait, and about the rules that make them wait."""

from collections.abc import AsyncIterator, Iterator
from typing import cast

from railcst.deciding.approvals import approver_of, retraction_subject
from railcst.deciding.retractions import step_name, step_subject
from railcst.eventlog import EventLog
from railcst.events import Event, Fact, Request, Role
from railcst.events.answers import Answered
from railcst.events.approvals import WaitEnded
from railcst.events.retractions import Retract
from railcst.events.targets import Rules, RulesSet
from railcst.explain.words import name
from railcst.formats.errors import listing
from railcst.text.translation import spoken, tr, tr_later, who

from .paragraphs import Paragraph, day

_ENDINGS = {
    "approved": (
        tr_later("Approved: {step}"),
        tr_later("The {step} that {author} sent on {day} was approved by {by}"),
    ),
    "sent_back": (
        tr_later("Sent back: {step}"),
        tr_later("The {step} that {author} sent on {day} was sent back by {by}"),
    ),
    "withdrawn": (
        tr_later("Withdrawn: {step}"),
        tr_later("The {step} that {author} sent on {day} was withdrawn by {by}"),
    ),
    "overtaken": (
        tr_later("Overtaken: {step}"),
        tr_later(
            "The {step} that {author} sent on {day} was waiting for approval. A later step on the "
            "same matter, by {by}, has overtaken it. It has changed nothing, and can no longer be "
            "approved."
        ),
    ),
}
"""A subject and a text."""
_GATES = {
    "approve_publication": "publication",
    "approve_adoption": "adoption",
    "approve_corrections": "corrections",
}


async def of_wait(log: EventLog, event: Event[Fact]) -> AsyncIterator[Paragraph]:
    fact = cast(Answered | WaitEnded, event.data)
    (request,) = cast(list[Event[Request]], await log.by_ids([fact.request]))
    assert request.actor
    author, what, about = request.actor, name(step_name(request)), step_subject(request)
    if isinstance(request.data, Retract):
        (target,) = cast(list[Event[Request]], await log.by_ids([request.data.request]))
        about = retraction_subject(target)
    named, sent = f"{what} ({spoken(about)})" if about else what, day(request.time.date())
    if isinstance(fact, Answered):
        text = (
            f"The {named} that {author} sent on {sent} waits for your approval, and changes "
            "nothing until then."
        )
        page = f"/approvals/{request.id}"
        yield Paragraph(
            approver_of(author), None, f"To approve: {what}", text, page, known_to=author
        )
        return
    subject, text = _ENDINGS[fact.status]
    by, text = None, tr(text, step=named, author=who(author), day=sent, by=who(fact.by))
    if fact.status != "overtaken":
        (ending,) = await log.by_ids([str(event.cause)])
        by = ending.approval.by if ending.approval else ending.actor
        text += f": {fact.reason}" if fact.reason else "."
    subject, page = tr(subject, step=what), f"/requests/{request.id}"
    # Those who were asked to approve it hear that they no longer have to.
    for role, state in dict.fromkeys([(author.role, author.state), (approver_of(author), None)]):
        yield Paragraph(role, state, subject, text, page, known_to=by)


def of_rules(event: Event[Fact], before: Rules) -> Iterator[Paragraph]:
    """One person can turn an approval off, so their colleagues hear of it."""
    fact = cast(RulesSet, event.data)
    off = [
        what
        for rule, what in _GATES.items()
        if getattr(before, rule) and not getattr(fact.rules, rule)
    ]
    if off:
        subject = f"Approval of {listing(off)} is turned off"
        text = f"{subject} by {event.actor}: {fact.reason}"
        yield Paragraph(Role.AGENCY, None, subject, text, "/targets", known_to=event.actor)
