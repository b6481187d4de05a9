"""Mail that the server has refused for good, for the administrator to mend."""

from fastapi import APIRouter, Request, Response

from railcst.access import mails
from railcst.events import Role

from . import once
from .rendering import page
from .visitor import Posted, Visitor, texts_of

router = APIRouter()


@router.get("/mail/refused")
async def refused_mail_page(request: Request, view: Visitor) -> Response:
    view.require(Role.ADMINISTRATOR)
    found, again = await mails.refused(view.log.pool), once.to_show(request).get("again")
    return once.as_shown(request, page(request, "refused_mail", refused=found, again=again))


@router.post("/mail/refused")
async def try_mail_again(request: Request, view: Visitor, posted: Posted) -> Response:
    view.require(Role.ADMINISTRATOR)
    person = texts_of(posted).get("person") or None
    return once.redirect_with(request, again=await mails.try_again(view.log.pool, person))
