"""Signing in and out, the style sheet, and errors as pages."""

from importlib.resources import files

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from railcst.access import tokens

from .. import sessions
from ..api.common import COOKIE, context_of, count_failure
from ..problems import Problem, headers_of
from .rendering import address, page
from .visitor import Posted, check_site, secret_of, texts_of

router = APIRouter()


def local(target: str | None) -> str:
    """Only a page of ours, so that no link can send a visitor elsewhere."""
    plain = target and target[:1] == "/" and target[1:2] not in ("/", "\\") and target.isprintable()
    return target if target and plain else "/"


def error_page(request: Request, problem: Problem) -> Response:
    if problem.status == 401:
        wanted = f"{request.url.path}?{request.url.query}".rstrip("?")
        back = wanted if request.method == "GET" and wanted != "/" else None
        return RedirectResponse(address("sign-in", back=back), 303)
    response = page(request, "error", problem.status, problem=problem)
    response.headers.update(headers_of(problem) or {})
    return response


async def _admit(request: Request, token: str, back: str | None) -> Response:
    context = context_of(request)
    if not (holder := await tokens.holder(context.log.pool, token.strip(), context.clock())):
        count_failure(request)
        return page(request, "sign_in", 401, back=local(back), failed=True)
    await sessions.end(context.log.pool, secret_of(request))
    response = RedirectResponse(local(back), 303)
    # Safari drops a Secure cookie that comes over plain HTTP, even from this machine.
    here = request.url.scheme == "http" and request.url.hostname in (
        "127.0.0.1",
        "::1",
        "localhost",
    )
    secret = await sessions.begin(context.log.pool, holder, context.clock())
    response.set_cookie(COOKIE, secret, secure=not here, httponly=True, samesite="lax")
    return response


@router.get("/sign-in")
async def sign_in_page(request: Request, token: str = "", back: str | None = None) -> Response:
    if token:
        return await _admit(request, token, back)
    return page(request, "sign_in", back=local(back), failed=False)


@router.post("/sign-in")
async def sign_in(request: Request) -> Response:
    check_site(request)
    async with request.form(max_files=0, max_fields=5) as form:
        sent = texts_of(form)
    return await _admit(request, sent.get("token", ""), sent.get("back"))


@router.post("/sign-out")
async def sign_out(request: Request, _: Posted) -> Response:
    await sessions.end(context_of(request).log.pool, secret_of(request))
    response = RedirectResponse("/sign-in", 303)
    response.delete_cookie(COOKIE)
    return response


@router.get("/console.css")
async def style_sheet() -> Response:
    return Response((files(__package__) / "console.css").read_bytes(), media_type="text/css")
