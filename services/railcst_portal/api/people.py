"""People, and their own tokens."""

from datetime import datetime, timedelta
from functools import partial

from fastapi import APIRouter, Depends, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict, Field

from railcst.access import bindings, people, tokens
from railcst.access.bindings import Invitation
from railcst.access.people import Person
from railcst.events import Actor, Request, Role
from railcst.events.access import TokenRecord
from railcst.events.base import State
from railcst.text import listing, quote, say
from railcst.text.models import WordedModel, Words

from ..base.problems import ProblemError
from ..base.view import View
from .common import Now, requiring

router = APIRouter(tags=["people"])
_MOST_TOKENS = 20


class NewPerson(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    email: str
    name: str
    """As the log will name them, for ever."""
    role: Role
    state: State | None = None
    id: str | None = None
    """Only after a restore: which of several namesakes without an address this is."""
    language: str | None = None
    """Of an authority's or a consumer's mail and pages, such as `it`."""


class LanguageChoice(BaseModel):
    model_config = ConfigDict(extra="forbid")

    language: str | None
    """A code such as `it`. With none, mail is in English and pages follow the browser."""


class PassedKeys(WordedModel):
    """What a removal did with the person's Kafka keys."""

    text_field = "detail"

    detail: Words
    keys: tuple[str, ...]
    handed_to: str | None
    """The id of their new holder. None if they are revoked."""


class NewToken(BaseModel):
    model_config = ConfigDict(extra="forbid")

    days: int = Field(90, ge=1, le=366)


class IssuedToken(BaseModel):
    id: str
    token: str
    """Shown this once."""
    expires: datetime


@router.get("/people")
async def list_people(view: Now) -> list[Person]:
    """Who may act in which role."""
    view.require(Role.ADMINISTRATOR, Role.AUDITOR)
    return await people.list_people(view.log.pool)


@router.post("/people", status_code=201, dependencies=[requiring(Role.ADMINISTRATOR)])
async def add_person(view: Now, new: NewPerson) -> Person:
    """Let a person sign in, act in a role and get its mail."""
    actor = Actor(new.name, new.role, new.state, person=new.id)
    return await people.add(view.log.pool, actor, new.email, view.now, view.actor, new.language)


async def _is_own_or_administrator(view: Now, person: str) -> None:
    found = await people.find(view.log.pool, person)
    if found is None or found.id != view.holder.person:
        view.require(Role.ADMINISTRATOR)


@router.put("/people/{person}/language", dependencies=[Depends(_is_own_or_administrator)])
async def set_language(view: Now, person: str, choice: LanguageChoice) -> Person:
    """By id or address. An administrator may change anybody's, and a person their own."""
    if (changed := await people.set_language(view.log.pool, person, choice.language)) is None:
        raise ProblemError(404, say("portal.no_such_person"))
    return changed


@router.post("/people/{person}/invitation", status_code=201)
async def invite_person(view: Now, person: str, hand_over: bool = False) -> Invitation:
    """By id or address. Whoever signs in with the link becomes this person. It works once.

    It is mailed. With `hand_over`, or with no mail server, the answer holds it instead.
    It ends the person's earlier invitation.
    """
    view.require(Role.ADMINISTRATOR)
    settings = view.context.settings
    if not settings.oidc_issuer and await people.find(view.log.pool, person):
        raise ProblemError(422, say("access.invite_needs_provider"))
    by_mail = bool(settings.smtp_url) and not hand_over
    invitation = await bindings.invite(
        view.log.pool, settings, person, view.now, view.actor, by_mail=by_mail
    )
    if invitation is None:
        raise ProblemError(404, say("portal.no_such_person"))
    return invitation


async def remove(view: View, person: str, keys_to: str | None) -> PassedKeys | None:
    view.require(Role.ADMINISTRATOR)
    removal = await people.remove(view.log.pool, person, view.now, view.actor, keys_to)
    if removal is None:
        raise ProblemError(404, say("portal.no_such_person"))
    if removal.request is None:
        return None
    # So that the list of keys shows it. If intake is late, the keys sign nothing meanwhile.
    await view.log.listener.poll(
        partial(view.log.at_version, Request.stream(removal.request), 2), 5
    )
    keys, heir = removal.keys, removal.heir
    if heir:
        detail = say("access.keys_handed_over", keys=listing(keys, 50), holder=quote(heir.name))
    else:
        detail = say("access.keys_ended", keys=listing(keys, 50))
    return PassedKeys(detail=detail, keys=keys, handed_to=heir.id if heir else None)


@router.delete(
    "/people/{person}",
    status_code=204,
    responses={200: {"model": PassedKeys, "description": "With `receipt`, if they had keys."}},
)
async def remove_person(
    view: Now, person: str, keys_to: str | None = None, receipt: bool = False
) -> Response:
    """By id or address. It ends their sessions and tokens, and erases their address.

    It revokes their Kafka keys, unless `keys_to` names a listed person of their state to take them.
    The header `Railcst-Keys` names those keys. With `receipt`, a body says what became of them.
    """
    passed = await remove(view, person, keys_to)
    if passed and receipt:
        return JSONResponse(passed.model_dump(mode="json"))
    headers = {"Railcst-Keys": ", ".join(passed.keys)} if passed else None
    return Response(status_code=204, headers=headers)


def own_id(view: View) -> str:
    if view.holder.person is None:
        raise ProblemError(403, say("portal.not_a_listed_person"))
    return view.holder.person


@router.get("/tokens")
async def list_own_tokens(view: Now) -> list[TokenRecord]:
    """One's own tokens and sign-ins that have not ended."""
    person, records = own_id(view), (each.data for each in await view.latest(TokenRecord))
    return [each for each in records if each.person == person and each.end > view.now]


async def issue(view: View, new: NewToken, secret: str | None = None) -> IssuedToken:
    if sum(not each.is_sign_in for each in await list_own_tokens(view)) >= _MOST_TOKENS:
        raise ProblemError(422, say("portal.too_many_tokens", most=_MOST_TOKENS))
    expires = view.now + timedelta(new.days)
    name, secret = await tokens.issue(
        view.log.pool,
        view.actor,
        expires,
        now=view.now,
        by=view.actor,
        person=own_id(view),
        secret=secret,
    )
    return IssuedToken(id=name, token=secret, expires=expires)


@router.post("/tokens", status_code=201)
async def issue_own_token(view: Now, new: NewToken) -> IssuedToken:
    """A token in one's own name and role."""
    return await issue(view, new)


@router.delete("/tokens/{token}", status_code=204)
async def revoke_own_token(view: Now, token: str) -> None:
    """It ends at once, with its sessions and webhooks."""
    if all(each.token != token for each in await list_own_tokens(view)):
        raise ProblemError(404, say("portal.no_such_token"))
    await tokens.revoke(view.log.pool, token, view.now, view.actor)
