"""Who is visiting, and whether a form came from our own page."""

import hmac
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Annotated, Any

from fastapi import Depends, Request
from starlette.datastructures import FormData, UploadFile

from railcst.access.tokens import Holder
from railcst.eventlog.database import DOWN
from railcst.formats import File
from railcst.formats.limits import MOST_FILES
from railcst.formats.output import printable
from railcst.settings import LOOPBACK
from railcst.text import say

from ..api.common import COOKIE, context_of, count_failure
from ..base.characters import check_form
from ..base.problems import ProblemError
from ..base.view import View
from ..sign_in import sessions, unsent
from ..taking.receipts import receipt_of
from . import filling, switch
from .confirmation import confirmation
from .languages import speak_to

_MOST_FIELDS = 2000


class WorkKeptError(ProblemError):
    """A form came from a session that has ended. Its author will find it filled in."""

    def __init__(self, *, is_signed_in: bool) -> None:
        super().__init__(403, say("portal.form_out_of_date"))
        self.is_signed_in = is_signed_in


class SwitchedError(ProblemError):
    """A form was sent only to change the language. It is kept, and no step is taken."""

    def __init__(self, onward: str) -> None:
        super().__init__(303, say("portal.form_out_of_date"))
        self.onward = onward


def cookie_rules(request: Request) -> dict[str, Any]:
    # Safari drops a Secure cookie that comes over plain HTTP, even from this machine.
    here = request.url.scheme == "http" and request.url.hostname in LOOPBACK
    return {"secure": not here, "httponly": True, "samesite": "lax"}


def secret_of(request: Request) -> str:
    return request.cookies.get(COOKIE, "")


def csrf_of(request: Request) -> str:
    return hmac.digest(secret_of(request).encode(), b"csrf", "sha256").hex()


def check_site(request: Request) -> None:
    """Other ports of a host share its cookies, so "same site" is not enough."""
    site, origin = request.headers.get("sec-fetch-site"), request.headers.get("origin")
    if site not in (None, "same-origin", "none") or (
        not site and origin and origin.partition("://")[2] != request.headers.get("host")
    ):
        raise ProblemError(403, say("portal.form_from_other_site"))


async def recognise(request: Request) -> None:
    """For a page that anybody gets alike, but for its language."""
    if secret := secret_of(request):
        context = context_of(request)
        with suppress(*DOWN):
            if holder := await sessions.holder(context.log.pool, secret, context.clock()):
                await speak_to(request, context.log.pool, holder)


async def _keep_for_author(request: Request, form: FormData) -> Holder | None:
    """Only a form that we gave to a known person is kept, for that person and in their quota."""
    context, values = context_of(request), texts_of(form)
    if "author" not in values:
        return None
    author = await unsent.author_of(context.log.pool, values["author"], context.clock())
    if author is None:
        count_failure(request)
        return None
    check_form(form)
    files = await files_of(form)
    size = sum(len(f.content) for f in files) + sum(len(k) + len(v) for k, v in values.items())
    context.quotas.request(author.actor)
    context.quotas.store(author.actor, size)
    await filling.keep(request, author, values, files)
    return author


async def _visitor(request: Request) -> View:
    context = context_of(request)
    holder = await sessions.holder(context.log.pool, secret_of(request), context.clock())
    if holder is None and request.method == "POST":
        check_site(request)
        async with request.form(max_files=MOST_FILES, max_fields=_MOST_FIELDS) as form:
            if await _keep_for_author(request, form):
                raise WorkKeptError(is_signed_in=False)
    if holder is None:
        raise ProblemError(401, say("portal.sign_in_first"))
    await speak_to(request, context.log.pool, holder)
    request.state.view = view = await View.open(context, holder)
    if request.method == "GET" and (as_of := request.query_params.get("as_of", "").strip()):
        request.state.view = view = await view.at(as_of)
    if done := request.query_params.get("done"):
        with suppress(ProblemError):
            receipt = await receipt_of(view, await view.request(done))
            request.state.done = receipt.model_copy(update={"detail": confirmation(receipt)})
    return view


Visitor = Annotated[View, Depends(_visitor)]


async def _anybody(request: Request) -> View | None:
    try:
        return await _visitor(request)
    except ProblemError as error:
        if error.problem.status != 401:
            raise
        return None


Anybody = Annotated[View | None, Depends(_anybody)]


async def _posted(request: Request, view: Visitor) -> AsyncIterator[FormData]:
    check_site(request)
    async with request.form(max_files=MOST_FILES, max_fields=_MOST_FIELDS) as form:
        if not hmac.compare_digest(ascii(form.get("csrf")), ascii(csrf_of(request))):
            author = await _keep_for_author(request, form)
            if author and unsent.owner_of(author) == unsent.owner_of(view.holder):
                raise WorkKeptError(is_signed_in=True)
            raise ProblemError(403, say("portal.form_out_of_date"))
        check_form(form)
        if onward := texts_of(form).get(switch.FIELD):
            await _keep_for_author(request, form)
            raise SwitchedError(onward)
        yield form


Posted = Annotated[FormData, Depends(_posted)]


def texts_of(form: FormData) -> dict[str, str]:
    return {
        name: value.replace("\r\n", "\n") for name, value in form.items() if isinstance(value, str)
    }


async def files_of(form: FormData) -> list[File]:
    chosen = (each for each in form.getlist("files") if isinstance(each, UploadFile))
    return [File(printable(f.filename)[-255:], await f.read()) for f in chosen if f.filename]
