"""The list of people, one's own tokens, and mail that no server takes."""

import hmac
from base64 import urlsafe_b64encode
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any
from uuid import uuid4

from asyncpg import UniqueViolationError
from fastapi import APIRouter, Request, Response
from pydantic import ValidationError

from railcst.access import bindings, mails, people, tokens
from railcst.events import Role
from railcst.formats.errors import BadValueError
from railcst.text import Message, say
from railcst.text.language import languages
from railcst.text.translation import tr_later

from ..api import people as api
from ..base.view import INSIDERS
from . import filling, once, person_language
from .field_errors import FieldError, errors_of
from .forms import Field, Form
from .rendering import page
from .steps import REFUSALS
from .visitor import Posted, Visitor, secret_of, texts_of

router = APIRouter()
router.include_router(person_language.router)
_FORM = Form(
    "Add a person",
    "Add the person",
    (
        Field("name", "Name", hint="It stays in the log for ever.", required=True),
        Field(
            "email",
            "E-mail address",
            hint="The one that their institution's sign-in knows.",
            required=True,
        ),
        Field("role", "Role", "select", required=True, options=list(Role)),
        Field("state", "State", hint="For an authority: its code or name."),
        Field("id", "Id", hint="Only after a restore, to say which of several namesakes this is."),
    ),
)


_TOKEN_FORM = Form(
    tr_later("Issue a token"),
    tr_later("Issue a token"),
    (Field("days", tr_later("Days that it lasts"), "number", tr_later("From 1 to 366."), True),),
)


def _coded(message: str) -> dict[str, Any]:
    return dict(say("text.list", items=[message]).parameters)


def _refused(request: Request, error: Exception, form: Form) -> Response:
    """These are no steps, so no rehearsal could find the errors again."""
    errors = [(each.field, _coded(each.cause)) for each in errors_of(error, form)]
    return once.redirect_with(request, errors=errors)


def _errors(shown: Mapping[str, Any], form: Form) -> list[FieldError]:
    return [
        FieldError(field, Message("text.list", cause), form.labels.get(field, ""))
        for field, cause in shown.get("errors", ())
    ]


@router.get("/people")
async def people_page(request: Request, view: Visitor) -> Response:
    found, shown = await api.list_people(view), once.to_show(request)
    errors = _errors(shown, _FORM)
    response = page(
        request,
        "people",
        422 if errors else 200,
        people=found,
        known_languages=languages(),
        has_new_language=shown.get("has_new_language"),
        held_up=await mails.held_up(view.log.pool),
        refused_mails=await mails.count_refused(view.log.pool),
        refused_invitations=await bindings.refused_invitations(view.log.pool),
        to_invite_again=await bindings.to_invite_again(view.log.pool),
        form=_FORM,
        work=await filling.resume(request, view),
        errors=errors,
        invitations=await bindings.open_invitations(view.log.pool, view.now),
        invited=shown.get("invited"),
        added=shown.get("added"),
        is_removed="removed" in shown,
        of_keys=Message("text.list", shown["removed"]) if shown.get("removed") else "",
    )
    return once.as_shown(request, response)


@router.post("/people")
async def change_people(request: Request, view: Visitor, posted: Posted) -> Response:
    view.require(Role.ADMINISTRATOR)
    values = texts_of(posted)
    if "start_again" in values:
        return await filling.start_again(request, view)
    try:
        if "remove" in values:
            passed = await api.remove(view, values["remove"], values.get("keys_to"))
            return once.redirect_with(request, removed=_coded(passed.detail) if passed else None)
        language = values.get("language") or None
        if person := values.get("language_of"):
            changed = await api.set_language(view, person, api.LanguageChoice(language=language))
            return once.redirect_with(request, has_new_language=changed.name)
        if person := values.get("invite") or values.get("hand_over"):
            made = await api.invite_person(view, person, "hand_over" in values)
            return once.redirect_with(
                request, invited={"name": made.person.name, "link": made.link}
            )
        await filling.keep(request, view.holder, values)
        new = api.NewPerson.model_validate(_FORM.read(values) | {"language": language})
        added = await api.add_person(view, new)
    except (ValidationError, BadValueError) as error:
        return _refused(request, error, _FORM)
    await filling.forget(request, view)
    return once.redirect_with(request, added=added.name)


@router.get("/account")
async def account_page(request: Request, view: Visitor) -> Response:
    found, shown = await api.list_own_tokens(view), once.to_show(request)
    errors = _errors(shown, _TOKEN_FORM)
    response = page(
        request,
        "account",
        422 if errors else 200,
        tokens=found,
        listed=await people.find(view.log.pool, api.own_id(view)),
        known_languages=languages(),
        form=_TOKEN_FORM,
        work=await filling.resume(request, view),
        errors=errors,
        issued=shown.get("issued"),
    )
    return once.as_shown(request, response)


def _token_secret(request: Request, key: str | None) -> str:
    """The same for each click on one page's button, so that a double click issues one token."""
    text = f"token {key or uuid4().hex}".encode()
    secret = urlsafe_b64encode(hmac.digest(secret_of(request).encode(), text, "sha256"))
    return tokens.PREFIX + secret.decode().rstrip("=")


@router.post("/account")
async def change_tokens(request: Request, view: Visitor, posted: Posted) -> Response:
    await api.list_own_tokens(view)  # It refuses anybody but a listed person.
    values = texts_of(posted)
    if "revoke" in values:
        await api.revoke_own_token(view, values["revoke"])
        return filling.redirect(request)
    await filling.keep(request, view.holder, values)
    secret = _token_secret(request, values.get("key"))
    try:
        with suppress(UniqueViolationError):
            await api.issue(view, api.NewToken.model_validate(_TOKEN_FORM.read(values)), secret)
    except REFUSALS as error:
        return _refused(request, error, _TOKEN_FORM)
    await filling.forget(request, view)
    return once.redirect_with(request, issued=secret)


@router.get("/mail")
async def mail_page(request: Request, view: Visitor) -> Response:
    view.require(*INSIDERS)
    found = await mails.latest(view.log.pool, view.actor.state)
    shown = [replace(each, body=bindings.without_link(each.body)) for each in found]
    return page(request, "mail", mails=shown)
