"""Taking signed messages from the inbound topic into the log."""

import json
from contextlib import suppress

from aiokafka import ConsumerRecord
from faststream.kafka import KafkaBroker
from pydantic import ValidationError

from railcst.access import keys, people
from railcst.access.quotas import QuotaError
from railcst.eventlog.log import sha256
from railcst.events import Actor, Event, Fact, FileRef, Role, new_event
from railcst.events.inbound import (
    KEY_HEADER,
    SIGNATURE_HEADER,
    InboundMessage,
    KeyChanged,
    Reply,
    SubmitSigned,
    by_key,
    is_signed,
)
from railcst.formats.errors import BadValueError
from railcst.formats.output import printable
from railcst.messaging import Context
from railcst.messaging.decider_service import origin_of
from railcst.runtime import progress
from railcst.text import quote, say

from ..base.problems import ProblemError, problem_of
from .requests import append_request


def _header(record: ConsumerRecord, name: str) -> str:
    return printable((dict(record.headers).get(name) or b"")[:200].decode(errors="replace"))


def _claimed_id(value: bytes) -> str | None:
    """So that a sender can match even the refusal of a message that we cannot trust."""
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        return printable(str(json.loads(value)["id"])[:255])
    return None


async def _signer(context: Context, record: ConsumerRecord) -> KeyChanged:
    name, signature = _header(record, KEY_HEADER), _header(record, SIGNATURE_HEADER)
    if not name or not signature:
        raise ProblemError(
            401,
            say(
                "portal.unsigned_message", key_header=KEY_HEADER, signature_header=SIGNATURE_HEADER
            ),
        )
    found = await context.log.latest(KeyChanged, name)
    if not found or found[0].data.revoked:
        raise ProblemError(401, say("portal.bad_key", name=quote(name)))
    if not is_signed(found[0].data.public_key, signature, record.topic, record.value or b""):
        raise ProblemError(401, say("portal.bad_signature"))
    return found[0].data


async def _sender(context: Context, key: KeyChanged) -> Actor:
    person = await keys.holder(context.log.pool, key)
    # Intake may not have changed the key yet. A message that is not stored can be sent again.
    if person and not await people.find(context.log.pool, person):
        raise ProblemError(401, say("access.key_holder_removed", key=key.key_id))
    name = key.holder + by_key(key.key_id)
    return Actor(name, Role.AUTHORITY, key.state, f"key/{key.key_id}", person)


async def _take(context: Context, record: ConsumerRecord, key: KeyChanged) -> Event[Fact] | None:
    """The reply, if this message was answered before. Otherwise intake will give one."""
    value = record.value or b""
    message = InboundMessage.model_validate_json(value)
    step = SubmitSigned(
        options=message.options,
        reason=message.reason,
        message_id=message.id,
        message=FileRef(name="message.json", sha256=sha256(value), size=len(value)),
        inbound_topic=record.topic,
        key_id=key.key_id,
        signature=_header(record, SIGNATURE_HEADER),
    )
    actor = await _sender(context, key)
    context.quotas.request(actor)
    files = [each.file for each in message.files]
    request = await append_request(context, actor, step, files, message.id, also=[value])
    return next(iter(await context.log.latest(Reply, request.id)), None)


async def receive(context: Context, record: ConsumerRecord, broker: KafkaBroker) -> None:
    key = None
    try:
        key = await _signer(context, record)
        reply = await _take(context, record, key)
    except (ProblemError, ValidationError, QuotaError, BadValueError) as error:
        # Not in the log: what a stranger wrote on a topic must not be kept for ever.
        detail, now = problem_of(error).detail, context.clock()
        if key is None:
            try:
                context.quotas.unsigned.take("inbound")
            except QuotaError:
                return  # Neither parked nor answered: those before it have raised the alarm.
            await progress.park(context.log.pool, "portal", detail, now, origin=origin_of(record))
        refusal = Reply(
            message_id=_claimed_id(record.value or b""),
            state=key.state if key else None,
            status="refused",
            detail=detail,
        )
        reply = new_event(refusal, "portal", now)
    if reply:
        await broker.publish(
            reply.body,
            context.settings.topic(Reply.topic),
            key=reply.key.encode(),
            headers={"content-type": "application/cloudevents+json", "railcst-type": reply.type},
        )
