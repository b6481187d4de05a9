"""The keys that sign submissions over Kafka."""

from railcst.deciding import Acceptance, Decision, Decisions, History, Ledger, RefusedError
from railcst.deciding.decider import check_state
from railcst.events import Event, Request
from railcst.events.answers import Refusal
from railcst.events.inbound import (
    KeyChanged,
    RegisterKey,
    RevokeKey,
    SubmitSigned,
    is_signed,
    key_id,
)
from railcst.text import say


def register(ledger: Ledger, request: Event[Request], step: RegisterKey) -> Decisions:
    assert request.actor and request.actor.state
    name, holder, state = key_id(step.public_key), request.actor.name, request.actor.state
    if (held := ledger.data(KeyChanged, name)) is None:
        yield Decision(
            KeyChanged(key_id=name, state=state, public_key=step.public_key, holder=holder)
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


def check_signature(ledger: Ledger, step: SubmitSigned, history: History) -> None:
    """The portal has checked, but a revocation may have been ahead in the queue."""
    key, message = ledger.data(KeyChanged, step.key_id), history.file(step.message.sha256)
    if key is None or key.revoked:
        raise RefusedError(say("submission.key_is_revoked", key=step.key_id), Refusal.FORBIDDEN)
    if not is_signed(key.public_key, step.signature, step.inbound_topic, message or b""):
        raise RefusedError(say("submission.wrong_signature"), Refusal.FORBIDDEN)
