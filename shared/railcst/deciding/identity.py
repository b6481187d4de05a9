"""Who is behind a step, where its event does not say. All of it is read from the log."""

from collections.abc import Iterable
from dataclasses import replace

from railcst.events import Actor, Event, Fact, Request
from railcst.events.access import PersonRecord, PersonRemoved, TokenRecord, is_same_holder
from railcst.events.inbound import KeyChanged
from railcst.legacy.procedures import holding

from .history import History


def credential_stream(actor: Actor) -> str | None:
    """The stream of the token or key that they came by."""
    way, _, name = (actor.via or "").partition("/")
    if way == "key":
        return KeyChanged.stream(name)
    return TokenRecord.stream(name) if way in ("token", "session") else None


def _first(actor: Actor, history: History) -> Iterable[Event[Fact]]:
    stream = credential_stream(actor)
    return history.stream(stream)[:1] if stream else ()


def identified(actor: Actor, history: History) -> Actor:
    """With their id, which earlier releases left to the record of the token."""
    if actor.person:
        return actor
    for record in _first(actor, history):
        if isinstance(record.data, TokenRecord):
            return replace(actor, person=record.data.person)
        if record.actor:  # Whoever registered the key.
            holder = identified(record.actor, history)
            return replace(actor, name=holder.name, person=holder.person)
    return actor


def as_known_to(request: Event[Request], actor: Actor, history: History) -> Actor:
    """The actor as the decision on this request tells them from others."""
    return identified(actor, history) if holding(request).people_have_ids else actor


def is_author(request: Event[Request], author: Actor, history: History) -> bool:
    """Whether the author of an earlier step has sent this request too."""
    assert request.actor
    if not holding(request).people_have_ids:
        return author == request.actor
    return is_same_holder(identified(author, history), request.actor)


def removal_of(person: str | None, history: History, before: int) -> Event[Fact] | None:
    """The person's removal, if it comes before that position."""
    record = history.stream(PersonRecord.stream(person)) if person else ()
    return next((e for e in record if e.type == PersonRemoved.kind and e.position < before), None)
