"""The form in which a listed person chooses their own language."""

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from ..api import people as api
from .languages import COOKIE
from .visitor import Posted, Visitor, texts_of

router = APIRouter()


@router.post("/account/language")
async def change_own_language(view: Visitor, posted: Posted) -> Response:
    choice = api.LanguageChoice(language=texts_of(posted).get("language") or None)
    await api.set_language(view, api.own_id(view), choice)
    response = RedirectResponse("/account?language_saved=yes", 303)
    response.delete_cookie(COOKIE)  # Or an earlier use of the switch would outrank this choice.
    return response
