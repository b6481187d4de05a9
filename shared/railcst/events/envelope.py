"""An event as its exact bytes: CloudEvents 1.0 JSON."""

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from time import time_ns
from typing import Any, Generic, NotRequired, TypeVar

from pydantic import TypeAdapter
from typing_extensions import TypedDict

from railcst.legacy.wording import with_codes

from .base import KINDS, Actor, Approval, Fact, Request, Role

FORMAT_VERSION = 3
"""Of what is stored. An event without one is of format 1 or 2."""
PROCEDURE_VERSION = 3
"""It rises when a request would be decided differently; `legacy/procedures.py` says how."""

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
    formatversion: NotRequired[int]
    causationid: NotRequired[str]
    actor: NotRequired[str]
    actorrole: NotRequired[Role]
    actorstate: NotRequired[str]
    authid: NotRequired[str]
    actorid: NotRequired[str]
    approves: NotRequired[str]
    approver: NotRequired[str]
    approverrole: NotRequired[Role]
    approverauthid: NotRequired[str]
    approverid: NotRequired[str]
    inputs: NotRequired[str]
    procedureversion: NotRequired[int]
    settledupto: NotRequired[int]
    begununder: NotRequired[int]
    data: F


@cache
def adapter(fact: type[Fact]) -> TypeAdapter[Any]:
    return TypeAdapter(CloudEvent[fact])  # type: ignore[valid-type]


@dataclass(slots=True, weakref_slot=True, eq=False)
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
    procedure_version: int = 1
    """Of a request, or of the request that a fact was decided on."""
    begun_under: int = 1
    """Of a fact: the procedure version of its log's beginning, which gives the default rules."""
    settled_up_to: int = 0
    """Of a request: all that follows from the log up to this position was in it beforehand."""
    approval: Approval | None = None

    def __reduce__(self) -> tuple[object, ...]:
        """To another process it goes as its bytes."""
        about = self.type, self.id, self.stream, self.version, self.key, self.time
        return LazyEvent, (self.body, self.position, *about)

    @property
    def is_void(self) -> bool:
        return KINDS[self.type].void

    @property
    def path(self) -> list[str]:
        """The stream's name after its family. It needs no decoding."""
        return self.stream.split("/")[1:]


class LazyEvent(Event[Fact]):
    """Knows what the log's columns say, and decodes the rest on first use.

    A rehearsal is handed every stream, and looks into few of them.
    """

    __slots__ = ()

    def __init__(
        self,
        body: bytes,
        position: int,
        kind: str,
        event_id: str,
        stream: str,
        version: int,
        key: str,
        time: datetime,
    ) -> None:
        self.body, self.position, self.type, self.id = body, position, kind, event_id
        self.stream, self.version, self.key, self.time = stream, version, key, time

    def __getattr__(self, name: str) -> Any:
        if name not in Event.__dataclass_fields__:
            raise AttributeError(name)
        whole = decode(self.body, self.position, self.type)
        for each in Event.__dataclass_fields__:
            setattr(self, each, getattr(whole, each))
        return getattr(whole, name)


def _new_id() -> str:
    """A version 7 UUID. They rise with time, so the log's indexes grow at one end."""
    t, r = f"{time_ns() // 1_000_000:012x}", os.urandom(10).hex()
    return f"{t[:8]}-{t[8:]}-7{r[:3]}-{'89ab'[int(r[3], 16) & 3]}{r[4:7]}-{r[8:]}"


def _event(envelope: CloudEvent[F], body: bytes, position: int) -> Event[F]:
    actor = None
    if "actor" in envelope:
        actor = Actor(
            envelope["actor"],
            envelope["actorrole"],
            envelope.get("actorstate"),
            envelope.get("authid"),
            envelope.get("actorid"),
        )
    approval = None
    if envelope.get("approves"):
        by = Actor(
            envelope["approver"],
            envelope["approverrole"],
            None,
            envelope.get("approverauthid"),
            envelope.get("approverid"),
        )
        approval = Approval(envelope["approves"], by)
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
        envelope.get("procedureversion", 1),
        envelope.get("begununder", 1),
        envelope.get("settledupto", 0),
        approval,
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
    settled_up_to: int = 0,
    begun_under: int = PROCEDURE_VERSION,
    approval: Approval | None = None,
) -> Event[F]:
    event_id = event_id or _new_id()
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
        "formatversion": FORMAT_VERSION,
        "data": data,
    }
    if isinstance(data, Request):
        envelope["procedureversion"], envelope["settledupto"] = PROCEDURE_VERSION, settled_up_to
    else:
        envelope["begununder"] = begun_under
    if actor and cause:
        envelope["procedureversion"] = cause.procedure_version
    if cause:
        envelope["causationid"] = cause.id
    if actor:
        envelope["actor"], envelope["actorrole"] = actor.name, actor.role
        if actor.state:
            envelope["actorstate"] = actor.state
        if actor.via:
            envelope["authid"] = actor.via
        if actor.person:
            envelope["actorid"] = actor.person
    if approval:
        envelope["approves"] = approval.request
        envelope["approver"], envelope["approverrole"] = approval.by.name, approval.by.role
        if approval.by.via:
            envelope["approverauthid"] = approval.by.via
        if approval.by.person:
            envelope["approverid"] = approval.by.person
    if ids := " ".join(dict.fromkeys(each.id for each in inputs)):
        envelope["inputs"] = ids
    return _event(envelope, adapter(type(data)).serializer.to_json(envelope), 0)


def decode(body: bytes, position: int = 0, kind: str | None = None) -> Event[Fact]:
    """Raises ValueError if the bytes are no event."""
    try:
        fact = KINDS[kind or json.loads(body)["type"]]
    except (KeyError, TypeError, RecursionError) as error:
        raise ValueError(f"not an event of a known type: {error}") from None
    return _event(adapter(fact).validator.validate_json(with_codes(body)), body, position)
