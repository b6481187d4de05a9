"""The list of people, one's own tokens, and mail that no server takes."""

from collections.abc import Mapping

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import ValidationError

from railcst.access import mails
from railcst.events import Role
from railcst.formats.errors import BadValueError

from ..api import people as api
from ..base.problems import problem_of
from ..base.view import INSIDERS, View
from .forms import Field, Form
from .rendering import page
from .visitor import Posted, Visitor, texts_of

router = APIRouter()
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


async def _people(
    request: Request, view: View, values: Mapping[str, str], error: str = "", of_keys: str = ""
) -> Response:
    found = await api.list_people(view)
    return page(
        request,
        "people",
        422 if error else 200,
        people=found,
        held_up=await mails.held_up(view.log.pool),
        form=_FORM,
        values=values,
        error=error,
        of_keys=of_keys,
    )


@router.get("/people")
async def people_page(request: Request, view: Visitor) -> Response:
    return await _people(request, view, {})


@router.post("/people")
async def change_people(request: Request, view: Visitor, posted: Posted) -> Response:
    view.require(Role.ADMINISTRATOR)
    values = texts_of(posted)
    try:
        if "remove" in values:
            if passed := await api.remove(view, values["remove"], values.get("keys_to")):
                return await _people(request, view, {}, of_keys=passed.detail)
        else:
            await api.add_person(view, api.NewPerson.model_validate(_FORM.read(values)))
    except (ValidationError, BadValueError) as error:
        return await _people(request, view, values, problem_of(error).detail)
    return RedirectResponse("/people", 303)


@router.get("/account")
async def account_page(request: Request, view: Visitor) -> Response:
    return page(request, "account", tokens=await api.list_own_tokens(view), issued=None)


@router.post("/account")
async def change_tokens(request: Request, view: Visitor, posted: Posted) -> Response:
    values = texts_of(posted)
    if "revoke" in values:
        await api.revoke_own_token(view, values["revoke"])
        return RedirectResponse("/account", 303)
    issued = await api.issue_own_token(
        view, api.NewToken.model_validate({"days": values.get("days", 90)})
    )
    now = await View.open(view.context, view.holder)
    return page(request, "account", tokens=await api.list_own_tokens(now), issued=issued)


@router.get("/mail")
async def mail_page(request: Request, view: Visitor) -> Response:
    view.require(*INSIDERS)
    return page(request, "mail", mails=await mails.latest(view.log.pool, view.actor.state))
