"""Signing out, here and at the provider."""

import hmac

import structlog
from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from railcst.access import tokens
from railcst.events.access import TokenRecord
from railcst.text import say

from ..api.common import COOKIE, context_of, count_failure
from ..base.problems import ProblemError
from ..sign_in import sessions
from .rendering import page
from .sign_in import SIGNED_OUT
from .visitor import check_site, csrf_of, secret_of, texts_of

logger = structlog.get_logger()
router = APIRouter()


async def _on_to_provider(request: Request, id_token: str | None) -> Response:
    # Late: Authlib is slow to load, and most commands never need it.
    from ..sign_in import logout, remote

    try:
        url = await logout.end_session_url(context_of(request).settings, id_token)
    except (ProblemError, remote.SignInError):
        url = None
    response = page(request, "signed_out", onward=url)
    if url:
        # No redirect: our policy's form-action would stop that, and each one that follows it.
        response.headers["Refresh"] = f"0; url={url}"
    return response


async def _end_session(request: Request) -> bool:
    """Whether it may have begun at the provider. Of one that has run out, we cannot tell."""
    context, secret = context_of(request), secret_of(request)
    pool, now = context.log.pool, context.clock()
    holder = await sessions.holder(pool, secret, now)
    await sessions.end(pool, secret)
    if holder is None:
        return True
    issued = await context.log.history(TokenRecord, holder.token)
    if not (issued and issued[0].data.is_sign_in):
        return False
    await tokens.revoke(pool, issued[0].data.token, now, holder.actor)
    return True


@router.post("/sign-out")
async def sign_out(request: Request) -> Response:
    """It needs no live session, as the provider's can last longer than ours."""
    context, response = context_of(request), Response(None, 303, {"Location": SIGNED_OUT})
    if not secret_of(request):
        return response
    check_site(request)
    async with request.form(max_files=0, max_fields=5) as form:
        if not hmac.compare_digest(ascii(form.get("csrf")), ascii(csrf_of(request))):
            raise ProblemError(403, say("portal.form_out_of_date"))
    id_token = await sessions.id_token(context.log.pool, secret_of(request))
    if await _end_session(request) and context.settings.oidc_issuer:
        response = await _on_to_provider(request, id_token)
    response.delete_cookie(COOKIE)
    return response


@router.post("/sign-out/back-channel")
async def sign_out_by_provider(request: Request) -> Response:
    from ..sign_in import logout, remote

    context = context_of(request)
    async with request.form(max_files=0, max_fields=5) as form:
        token = texts_of(form).get("logout_token", "")
    try:
        asked = await logout.read_logout(context.settings, token)
    except remote.SignInError as error:
        count_failure(request)
        logger.warning("logout token refused", service="portal", cause=str(error))
        return JSONResponse({"error": "invalid_request", "error_description": str(error)}, 400)
    await sessions.end_by_provider(context.log.pool, asked, context.clock())
    return Response()
