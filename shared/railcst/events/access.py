"""Who could act, and when. No secret and no hash of one is in the log."""

from datetime import datetime
from typing import Literal

from .base import Actor, Recorded, Role

BY_LINK = ", by link"
"""Ends the name in a link that `railcst up` prints. It is the local operator all the same."""
Way = Literal["address", "mailed_link", "handed_link"]
"""What shows that an account is a person's: the provider's word, or an invitation."""


def is_same_person(one: Actor, other: Actor) -> bool:
    """By id. Where either has none, one name counts as one person, in whichever role."""
    if one.person and other.person:
        return one.person == other.person
    names = {" ".join(each.name.removesuffix(BY_LINK).casefold().split()) for each in (one, other)}
    return len(names) == 1


def is_same_holder(one: Actor, other: Actor) -> bool:
    """The same person, acting for the same body."""
    return (one.role, one.state) == (other.role, other.state) and is_same_person(one, other)


class TokenRecord(Recorded):
    family = "token"

    token: str
    name: str
    role: Role
    state: str | None
    issued: datetime | None
    """None for a token of the first release, which did not record it."""
    expires: datetime
    revoked: datetime | None = None
    person: str | None = None
    is_sign_in: bool = False
    """It stands for one sign-in at the provider, and nobody holds its secret."""

    @property
    def path(self) -> tuple[object, ...]:
        return (self.token,)

    @property
    def key(self) -> str:
        return self.family

    @property
    def end(self) -> datetime:
        return min(self.expires, self.revoked or self.expires)


class TokenIssued(TokenRecord, kind="token.issued.v1"):
    """Its holder can act in its role from now on."""


class TokenRevoked(TokenRecord, kind="token.revoked.v1"):
    """It ends before it expires."""


class PersonRecord(Recorded):
    """Their address is not in the log, so that it can be erased."""

    family = "person"

    person: str
    name: str
    role: Role
    state: str | None
    added: datetime
    removed: datetime | None = None

    @property
    def path(self) -> tuple[object, ...]:
        return (self.person,)

    @property
    def key(self) -> str:
        return self.family


class PersonAdded(PersonRecord, kind="person.added.v1"):
    """They can sign in and act in this role."""


class PersonRemoved(PersonRecord, kind="person.removed.v1"):
    """Their sessions and tokens end with this."""


class BindingRecord(Recorded):
    """How a person got their account at the provider. The account's name is not in the log."""

    family = "binding"

    person: str
    way: Way

    @property
    def path(self) -> tuple[object, ...]:
        return (self.person,)

    @property
    def key(self) -> str:
        return self.family


class PersonInvited(BindingRecord, kind="person.invited.v1"):
    """Whoever signs in with the link becomes this person. It ends their earlier invitation."""

    expires: datetime


class PersonBound(BindingRecord, kind="person.bound.v1"):
    """From now on, one account at this provider signs in as this person."""

    issuer: str
    invited_by: Actor | None = None
