"""An event as its exact bytes: CloudEvents 1.0 JSON."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any, Generic, NotRequired, TypeVar
from uuid import uuid4

from pydantic import TypeAdapter
from typing_extensions import TypedDict

from .base import KINDS, Actor, Fact, Request, Role

F_co = TypeVar("F_co", bound=Fact, covariant=True)
F = TypeVar("F", bound=Fact)


class CloudEvent(TypedDict, Generic[F]):
    specversion: str
    id: str
    source: str
    type: str
    subject: str
    time: datetime
    datacontenttype: str
    streamversion: int
    partitionkey: str
    correlationid: str
    causationid: NotRequired[str]
    actor: NotRequired[str]
    actorrole: NotRequired[Role]
    actorstate: NotRequired[str]
    inputs: NotRequired[str]
    data: F


@cache
def adapter(fact: type[Fact]) -> TypeAdapter[Any]:
    return TypeAdapter(CloudEvent[fact])  # type: ignore[valid-type]


@dataclass(slots=True, eq=False)
class Event(Generic[F_co]):
    id: str
    type: str
    stream: str
    version: int
    key: str
    time: datetime
    source: str
    correlation: str
    cause: str | None
    actor: Actor | None
    inputs: tuple[str, ...]
    """Ids of the events that this one was computed from."""
    data: F_co
    body: bytes
    position: int = 0
    """Zero until the log has taken it."""


def _event(envelope: CloudEvent[F], body: bytes, position: int) -> Event[F]:
    actor = None
    if "actor" in envelope:
        actor = Actor(envelope["actor"], envelope["actorrole"], envelope.get("actorstate"))
    return Event(
        envelope["id"],
        envelope["type"],
        envelope["subject"],
        envelope["streamversion"],
        envelope["partitionkey"],
        envelope["time"],
        envelope["source"],
        envelope["correlationid"],
        envelope.get("causationid"),
        actor,
        tuple(envelope["inputs"].split()) if "inputs" in envelope else (),
        envelope["data"],
        body,
        position,
    )


def new_event(
    data: F,
    source: str,
    time: datetime,
    *,
    version: int = 1,
    cause: Event[Fact] | None = None,
    inputs: Iterable[Event[Fact]] = (),
    actor: Actor | None = None,
    event_id: str | None = None,
) -> Event[F]:
    event_id = event_id or str(uuid4())
    envelope: CloudEvent[F] = {
        "specversion": "1.0",
        "id": event_id,
        "source": f"/railcst/{source}",
        "type": data.kind,
        "subject": data.stream(*((event_id,) if isinstance(data, Request) else data.path)),
        "time": time,
        "datacontenttype": "application/json",
        "streamversion": version,
        "partitionkey": data.key,
        "correlationid": cause.correlation if cause else event_id,
        "data": data,
    }
    if cause:
        envelope["causationid"] = cause.id
    if actor:
        envelope["actor"], envelope["actorrole"] = actor.name, actor.role
        if actor.state:
            envelope["actorstate"] = actor.state
    if ids := " ".join(dict.fromkeys(each.id for each in inputs)):
        envelope["inputs"] = ids
    return _event(envelope, adapter(type(data)).dump_json(envelope), 0)


def decode(body: bytes, position: int = 0, kind: str | None = None) -> Event[Fact]:
    """Raises ValueError if the bytes are no event. An old version is upcast; `body` is not."""
    try:
        kind = kind or json.loads(body)["type"]
        fact, text = KINDS[kind], body
    except (KeyError, TypeError, RecursionError) as error:
        raise ValueError(f"not an event of a known type: {error}") from None
    if kind != fact.kind:
        old = json.loads(body)
        text = json.dumps(old | {"data": fact.upcasts[kind](old["data"])}).encode()
    return _event(adapter(fact).validate_json(text), body, position)
