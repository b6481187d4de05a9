"""Taking a request into the log, or trying it without doing so."""

import asyncio
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from typing import cast

from railcst.consultations import digest_of_sending
from railcst.deciding import RefusedError
from railcst.deciding.decider import check_role
from railcst.eventlog import ConflictError
from railcst.eventlog.log import fetch_files, wait_for_standby
from railcst.events import Actor, Event, Fact, Request, new_event
from railcst.events.answers import Answered, Refusal
from railcst.events.assessments import Publish, Published
from railcst.events.base import Approval
from railcst.events.consultations import Consult, ConsultationChange, ConsultationChanged
from railcst.events.targets import AdoptTargets, LoadTargets, OnSetValues, TargetsRecord
from railcst.file_reading import lacks_quotes, with_quotes
from railcst.formats import File, Remark
from railcst.messaging import Context
from railcst.runtime import progress
from railcst.runtime.progress import Moment
from railcst.set_contents import values_digest
from railcst.text import say

from ..base.attachments import by_hash, with_files
from ..base.problems import ProblemError
from ..base.rehearsals import RequestRecord, concerns, settled_rehearsal
from .effects import Rehearsed, rehearse
from .receipts import Receipt, erased_before
from .retries import request_id

_ATTEMPTS = 5
_OVERTAKEN = say("portal.overtaken")
NOTHING_TO_REVIEW = "none"
"""In place of a digest: take the step only if it has no effects to speak of."""


class EffectsChangedError(ProblemError):
    def __init__(self, receipt: Receipt, events: Sequence[Event[Fact]]) -> None:
        self.events = events
        self.receipt = receipt
        """The dry run's, with the effects that the step would have now."""
        cause = say("portal.effects_changed")
        super().__init__(409, cause)


class _OvertakenError(Exception):
    """Another request came in while this one was rehearsed."""


@dataclass(frozen=True)
class DryRun:
    request: Event[Request]
    rehearsed: Rehearsed
    stored_again: tuple[Remark, ...]
    """The notes that a receipt has besides those of the answer."""

    @property
    def receipt(self) -> Receipt:
        receipt = Receipt.of(self.request, self.rehearsed.answer)
        receipt.notes += self.stored_again
        unstored = {"id": "", "position": 0, "dry_run": True}
        return receipt.model_copy(update=unstored | {"effects": self.rehearsed.effects})

    def check(self, expected_effects: str | None) -> None:
        """Raises if the step would be refused, or would have other effects."""
        self.receipt.raise_if_refused()
        effects = self.rehearsed.effects
        # Whoever adopts or enters a set has typed none of its values.
        needs_review = effects.needs_review or isinstance(
            self.request.data, AdoptTargets | LoadTargets
        )
        if expected_effects == NOTHING_TO_REVIEW and not needs_review:
            return
        if expected_effects not in (None, effects.digest):
            raise EffectsChangedError(self.receipt, self.rehearsed.events)


async def _with_content(context: Context, step: Request, moment: Moment) -> Request:
    """A step on a set names the set's values, even if its sender gave only the name."""
    if not isinstance(step, OnSetValues) or step.expected_digest:
        return step
    settled = await settled_rehearsal(context, moment, context.clock())
    if (held := settled.ledger.data(TargetsRecord, step.name)) is None:
        return step
    return step.model_copy(update={"expected_digest": values_digest(held.target_set)})


async def _new_request(
    context: Context,
    actor: Actor,
    step: Request,
    event_id: str | None = None,
    approval: Approval | None = None,
) -> Event[Request]:
    """With the position that it will have if no other event comes first."""
    moment = await progress.moment(context.log.pool)
    request = new_event(
        step if approval else await _with_content(context, step, moment),
        "portal",
        context.clock(),
        actor=actor,
        event_id=event_id,
        settled_up_to=moment.settled,
        approval=approval,
    )
    request.position = moment.head + 1
    try:
        check_role(request)
    except RefusedError as error:
        raise ProblemError(403, str(error)) from None
    return request


async def _rehearse(context: Context, request: Event[Request], files: Sequence[File]) -> DryRun:
    assert request.actor
    step, tail = RequestRecord(request, by_hash(files)), await context.log.tail()
    if request.data.waits_until_settled and (cause := await progress.blocked(context.log.pool)):
        refusal = Answered(request=request.id, refusal=Refusal.OUT_OF_ORDER, detail=cause)
        step = replace(step, answer=refusal)
    # An approver sees, and is bound to, the effects on all states.
    reader = request.approval.by if request.approval else request.actor
    with nullcontext() if step.is_light else context.quotas.worker_slot(request.actor):
        found = await rehearse(context, step, reader.state, tail)
    if lacks_quotes(request, found.answer):
        found = replace(
            found, answer=await asyncio.to_thread(with_quotes, request, found.answer, step.files)
        )
    return DryRun(request, found, await erased_before(context, request, tail))


async def dry_run(
    context: Context, actor: Actor, step: Request, files: Sequence[File] = ()
) -> DryRun:
    return await _rehearse(
        context, await _new_request(context, actor, with_files(step, files)), files
    )


def _as_reviewed(step: Request, reviewed: Rehearsed) -> Request:
    """These steps wait for the log to settle, so a later submission could still get into them."""
    if isinstance(step, Consult):
        facts = (e.data for e in reviewed.events if isinstance(e.data, ConsultationChanged))
        sent = (each for each in facts if each.change is ConsultationChange.SENT)
        return step.model_copy(update={"expected_digest": digest_of_sending(sent)})
    editions = (each.data for each in reviewed.events if each.type == Published.kind)
    if isinstance(step, Publish) and (edition := next(editions, None)):
        return step.model_copy(update={"expected_digest": cast(Published, edition).digest})
    return step


async def _append_as_reviewed(
    context: Context, request: Event[Request], files: Sequence[File], expected: str
) -> Event[Request]:
    assert request.actor
    actor, found = request.actor, await _rehearse(context, request, files)
    found.check(expected)

    def check_none_came(since: Sequence[Event[Request]]) -> None:
        if any(concerns(each, actor.state) for each in since):
            raise _OvertakenError

    reviewed = new_event(
        _as_reviewed(request.data, found.rehearsed),
        "portal",
        request.time,
        actor=actor,
        event_id=request.id,
        settled_up_to=request.settled_up_to,
        approval=request.approval,
    )
    contents = [file.content for file in files]
    await context.log.append_after(request.position - 1, check_none_came, [reviewed], contents)
    return reviewed


async def _stored_before(context: Context, event_id: str, step: Request) -> Event[Request] | None:
    for stored in (await context.log.history(Request, event_id))[:1]:
        same = stored.data
        if isinstance(step, Publish | Consult | OnSetValues) and step.expected_digest is None:
            same = same.model_copy(update={"expected_digest": None})
        if same != step:
            raise ProblemError(422, say("portal.key_reused"))
        return stored
    return None


async def append_request(
    context: Context,
    actor: Actor,
    step: Request,
    files: Sequence[File] = (),
    key: str | None = None,
    also: Sequence[bytes] = (),
    expect_effects: str | None = None,
) -> Event[Request]:
    """Durable on return. With the same `key`, the same request is stored only once."""
    step = with_files(step, files)
    size = sum(len(each.content) for each in files) + sum(map(len, also))
    context.quotas.store(actor, size + len(step.model_dump_json()))
    for _ in range(_ATTEMPTS):
        event_id = await request_id(context.log, actor, key)
        request = await _new_request(context, actor, step, event_id)
        # After the head is read: a twin that the rehearsal would see is then found here.
        if event_id and (stored := await _stored_before(context, event_id, step)):
            if event_id != await request_id(context.log, actor, key):
                continue  # A namesake has just used the same key.
            await wait_for_standby(context.log.pool)
            return stored
        with suppress(ConflictError, _OvertakenError):
            if expect_effects is not None:
                return await _append_as_reviewed(context, request, files, expect_effects)
            await context.log.append([request], [*(file.content for file in files), *also])
            return request
    raise ProblemError(503, _OVERTAKEN)


async def _repeat(
    context: Context, waiting: Event[Request], by: Actor
) -> tuple[Event[Request], list[File]]:
    step = waiting.data
    stored = await fetch_files(context.log.pool, (each.sha256 for each in step.stored))
    if any(each.sha256 not in stored for each in step.stored):
        raise ProblemError(409, say("portal.waiting_file_erased"))
    if isinstance(step, Publish):  # What the approver reviews takes its place.
        step = step.model_copy(update={"expected_digest": None})
    assert waiting.actor
    request = await _new_request(context, waiting.actor, step, approval=Approval(waiting.id, by))
    return request, [File(each.name, stored[each.sha256]) for each in step.stored]


async def try_approval(context: Context, waiting: Event[Request], by: Actor) -> DryRun:
    return await _rehearse(context, *await _repeat(context, waiting, by))


async def approve(
    context: Context, waiting: Event[Request], by: Actor, expected: str
) -> Event[Request]:
    """Sends the waiting step again, as approved, if it has the effects that were reviewed."""
    for _ in range(_ATTEMPTS):
        with suppress(_OvertakenError):
            return await _append_as_reviewed(
                context, *await _repeat(context, waiting, by), expected
            )
    raise ProblemError(503, _OVERTAKEN)
