"""Who is behind a step, where its event does not say. All of it is read from the log."""

from dataclasses import replace
from typing import cast

from railcst.events import Actor, Event, Fact, Request
from railcst.events.access import PersonRecord, PersonRemoved, TokenRecord, is_same_holder
from railcst.events.inbound import KeyChanged, by_key
from railcst.legacy.procedures import holding

from .history import History


def identified(actor: Actor, history: History) -> Actor:
    """Under their own name, and with the id that earlier releases left to the token's record."""
    way, _, name = (actor.via or "").partition("/")
    person = actor.person
    if way == "key":
        if not person and (changes := history.stream(KeyChanged.stream(name))):
            person = holder_of_key(cast(KeyChanged, changes[0].data), history)
        return replace(actor, name=actor.name.removesuffix(by_key(name)), person=person)
    if way in ("token", "session") and not person:
        for issued in history.stream(TokenRecord.stream(name))[:1]:
            person = cast(TokenRecord, issued.data).person
    return replace(actor, person=person)


def holder_of_key(key: KeyChanged, history: History) -> str | None:
    """Their id. None if the key was registered by somebody who is not listed."""
    if key.person:
        return key.person
    registered = history.stream(KeyChanged.stream(key.key_id))[:1]
    return next((identified(e.actor, history).person for e in registered if e.actor), None)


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
