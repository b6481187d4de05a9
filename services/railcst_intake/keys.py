"""The keys that sign submissions over Kafka."""

from typing import cast

from railcst.deciding import Acceptance, Decision, Decisions, History, Ledger, RefusedError
from railcst.deciding.decider import check_state
from railcst.deciding.identity import holder_of_key, identified, removal_of
from railcst.events import Event, Request
from railcst.events.access import PersonRecord
from railcst.events.answers import Refusal
from railcst.events.inbound import (
    KeyChanged,
    PassKeys,
    RegisterKey,
    RevokeKey,
    SubmitSigned,
    is_signed,
    key_id,
)
from railcst.legacy.procedures import holding
from railcst.text import listing, quote, say


def register(
    ledger: Ledger, request: Event[Request], step: RegisterKey, history: History
) -> Decisions:
    assert request.actor and request.actor.state
    name, holder, state = key_id(step.public_key), request.actor.name, request.actor.state
    person = request.actor.person
    if removal_of(person, history, request.position):  # While this call was under way.
        raise RefusedError(say("access.person_removed"), Refusal.FORBIDDEN)
    if (held := ledger.data(KeyChanged, name)) is None:
        yield Decision(
            KeyChanged(
                key_id=name, state=state, public_key=step.public_key, holder=holder, person=person
            )
        )
    elif held.revoked or held.state != state:
        raise RefusedError(say("submission.key_taken", key=name))
    yield Acceptance(say("submission.key_registered", key=name))


def revoke(ledger: Ledger, request: Event[Request], step: RevokeKey) -> Decisions:
    if (held := ledger.get(KeyChanged, step.key_id)) is None:
        raise RefusedError(say("submission.no_key", key=step.key_id), Refusal.NOT_FOUND)
    check_state(request, held.data.state)
    if not held.data.revoked:
        yield Decision(held.data.model_copy(update={"revoked": True}), [held])
    yield Acceptance(say("submission.key_revoked", key=step.key_id))


def _heir(request: Event[Request], person: str, history: History) -> PersonRecord:
    added = [
        e for e in history.stream(PersonRecord.stream(person)) if e.position < request.position
    ]
    if not added or removal_of(person, history, request.position):
        raise RefusedError(say("access.no_heir", person=quote(person)), Refusal.NOT_FOUND)
    return cast(PersonRecord, added[0].data)


def pass_on(ledger: Ledger, request: Event[Request], step: PassKeys, history: History) -> Decisions:
    if not removal_of(step.person, history, request.position):
        raise RefusedError(say("access.not_removed"))
    heir = _heir(request, step.to, history) if step.to else None
    change = {"holder": heir.name, "person": heir.person} if heir else {"revoked": True}
    passed = []
    for name in step.key_ids:
        # A step that was ahead in the queue may have revoked it, or failed to register it.
        held = ledger.get(KeyChanged, name)
        if not held or held.data.revoked or holder_of_key(held.data, history) != step.person:
            continue
        if heir and heir.state != held.data.state:
            raise RefusedError(say("access.bad_heir", state=held.data.state), Refusal.FORBIDDEN)
        passed.append(name)
        yield Decision(held.data.model_copy(update=change), [held])
    if not passed:
        yield Acceptance(say("access.no_keys_left"))
    elif heir:
        yield Acceptance(
            say("access.keys_handed_over", keys=listing(passed, 50), holder=quote(heir.name))
        )
    else:
        yield Acceptance(say("access.keys_ended", keys=listing(passed, 50)))


def check_signature(
    ledger: Ledger, request: Event[Request], step: SubmitSigned, history: History
) -> None:
    """The portal has checked, but a revocation or a removal may have been ahead in the queue."""
    assert request.actor
    key, message = ledger.data(KeyChanged, step.key_id), history.file(step.message.sha256)
    if holding(request).keys_end_with_their_holder:
        sender = identified(request.actor, history)
        if removal_of(sender.person, history, request.position):
            cause = say("access.key_holder_removed", key=step.key_id)
            raise RefusedError(cause, Refusal.FORBIDDEN)
    if key is None or key.revoked:
        raise RefusedError(say("submission.key_is_revoked", key=step.key_id), Refusal.FORBIDDEN)
    if not is_signed(key.public_key, step.signature, step.inbound_topic, message or b""):
        raise RefusedError(say("submission.wrong_signature"), Refusal.FORBIDDEN)
