"""Signing in, choosing a language, the style sheet, and errors as pages."""

from dataclasses import asdict
from importlib.resources import files
from typing import TYPE_CHECKING
from urllib.parse import parse_qsl, urlencode

import structlog
from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from railcst.access import bindings, tokens
from railcst.access.people import Person
from railcst.formats.errors import BadValueError
from railcst.text import say
from railcst.text.language import languages

from ..api.common import COOKIE, context_of, count_failure
from ..base.characters import check_form
from ..base.problems import ProblemError, headers_of, problem_of
from ..sign_in import sessions, unsent
from . import filling
from .languages import COOKIE as LANGUAGE_COOKIE
from .rendering import address, page
from .visitor import (
    SwitchedError,
    WorkKeptError,
    check_site,
    cookie_rules,
    recognise,
    secret_of,
    texts_of,
)

if TYPE_CHECKING:
    from ..sign_in.provider import Identity

logger = structlog.get_logger()
router = APIRouter()
_ATTEMPT = "railcst_sign_in"
_YEAR = 365 * 24 * 3600
SIGNED_OUT = "/sign-in?signed_out=1"


def local(target: str | None) -> str:
    """Only a page of ours, so that no link can send a visitor elsewhere."""
    plain = target and target[:1] == "/" and target[1:2] not in ("/", "\\") and target.isprintable()
    return target if target and plain else "/"


def error_page(request: Request, error: Exception) -> Response:
    if isinstance(error, SwitchedError):
        return RedirectResponse(local(error.onward), 303)
    if isinstance(error, WorkKeptError):
        form = filling.url_of(request, "kept")
        target = form if error.is_signed_in else address("sign-in", back=form, kept=1)
        return RedirectResponse(target, 303)
    problem = problem_of(error)
    wanted = f"{request.url.path}?{request.url.query}".rstrip("?")
    # But for signing out, each form is sent to the address of its own page.
    back = wanted if wanted not in ("/", "/sign-out") else None
    if problem.status == 401:
        return RedirectResponse(address("sign-in", back=back), 303)
    is_form = back and request.method == "POST" and problem.status not in (404, 405)
    response = page(
        request, "error", problem.status, problem=problem, form=local(back) if is_form else None
    )
    response.headers.update(headers_of(problem) or {})
    return response


def _refuse(
    request: Request, back: str | None, cause: str, invitation: str | None = None
) -> Response:
    count_failure(request)
    logger.warning("sign-in refused", service="portal", cause=cause)
    return page(
        request,
        "sign_in",
        401,
        back=local(back),
        failed=cause,
        is_kept=False,
        is_signed_out=False,
        invitation=invitation,
        # Not this address, which may hold a token or a provider's answer.
        again=address("sign-in", "invitation", code=invitation)
        if invitation
        else address("sign-in", back=back),
    )


async def _admit(
    request: Request, token: str, back: str | None, at: sessions.AtProvider | None = None
) -> Response:
    context = context_of(request)
    if not (holder := await tokens.holder(context.log.pool, token.strip(), context.clock())):
        return _refuse(request, back, say("portal.sign_in_bad_token"))
    await sessions.end(context.log.pool, secret_of(request))
    await unsent.forget_old(context.log.pool, context.clock())
    response = RedirectResponse(local(back), 303)
    secret = await sessions.begin(context.log.pool, holder, context.clock(), at)
    response.set_cookie(COOKIE, secret, **cookie_rules(request))
    return response


@router.get("/sign-in/invitation")
async def invitation_page(request: Request, code: str = "") -> Response:
    """Only a sign-in uses the link up, so a mail scanner may open it."""
    context = context_of(request)
    if not context.settings.oidc_issuer:
        raise ProblemError(404, say("portal.no_provider"))
    if person := await bindings.invited(context.log.pool, code, context.clock()):
        return page(request, "invitation", person=person, code=code)
    return _refuse(request, None, say("access.invitation_ended"))


@router.get("/sign-in/provider")
async def begin_at_provider(
    request: Request, back: str | None = None, invitation: str = ""
) -> Response:
    # Late: Authlib is slow to load, and most commands never need it.
    from ..sign_in import provider, remote

    settings, attempt = context_of(request).settings, provider.Attempt.new()
    try:
        url = await provider.authorization_url(settings, attempt, is_invited=bool(invitation))
    except remote.SignInError as error:
        return _refuse(request, back, str(error), invitation or None)
    response = RedirectResponse(url, 303)
    kept = urlencode(asdict(attempt) | {"back": local(back)[:1000], "invitation": invitation[:100]})
    response.set_cookie(_ATTEMPT, kept, max_age=900, path="/sign-in", **cookie_rules(request))
    return response


async def _person(request: Request, identity: "Identity", invitation: str | None) -> Person:
    from ..sign_in import provider, remote

    context, account = context_of(request), identity.account
    pool, now = context.log.pool, context.clock()
    if invitation:
        return await bindings.by_invitation(pool, account, invitation, now)
    if person := await bindings.known(pool, account):
        return person
    if not (vouched := await provider.vouched_address(context.settings, identity)):
        raise remote.SignInError(say("portal.address_not_verified"))
    if person := await bindings.by_address(pool, account, vouched, now):
        return person
    raise remote.SignInError(say("portal.not_listed"))


@router.get("/sign-in/callback")
async def return_from_provider(request: Request) -> Response:
    from ..sign_in import provider, remote

    context, kept = context_of(request), dict(parse_qsl(request.cookies.get(_ATTEMPT, "")))
    if context.settings.oidc_issuer and not request.query_params:  # Back from signing out there.
        return RedirectResponse(SIGNED_OUT, 303)
    back, invitation = kept.pop("back", None), kept.pop("invitation", None)
    if kept.keys() != {"state", "nonce", "verifier"}:
        return _refuse(request, back, say("portal.sign_in_expired"))
    try:
        identity = await provider.identify(
            context.settings, provider.Attempt(**kept), request.query_params
        )
        person = await _person(request, identity, invitation)
    except (remote.SignInError, BadValueError) as error:
        works = invitation and await bindings.invited(context.log.pool, invitation, context.clock())
        return _refuse(request, back, str(error), invitation if works else None)
    pool, now = context.log.pool, context.clock()
    _, token = await tokens.issue(
        pool, person.actor, now + sessions.LIFETIME, now=now, person=person.id, is_sign_in=True
    )
    response = await _admit(request, token, back, identity.session)
    response.delete_cookie(_ATTEMPT, "/sign-in")
    return response


@router.get("/sign-in")
async def sign_in_page(request: Request, token: str = "", back: str | None = None) -> Response:
    if token:
        return await _admit(request, token, back)
    await recognise(request)
    return page(
        request,
        "sign_in",
        back=local(back),
        failed="",
        is_kept="kept" in request.query_params,
        is_signed_out="signed_out" in request.query_params and not secret_of(request),
        invitation=None,
    )


@router.post("/sign-in")
async def sign_in(request: Request) -> Response:
    check_site(request)
    async with request.form(max_files=0, max_fields=5) as form:
        check_form(form)
        sent = texts_of(form)
    return await _admit(request, sent.get("token", ""), sent.get("back"))


@router.get("/language")
async def choose_language(request: Request, code: str = "", back: str | None = None) -> Response:
    if code not in languages():
        raise ProblemError(404, say("portal.no_such_language", known=list(languages())))
    response = RedirectResponse(local(back), 303)
    response.set_cookie(LANGUAGE_COOKIE, code, max_age=_YEAR, **cookie_rules(request))
    return response


@router.get("/console.css")
async def style_sheet() -> Response:
    return Response((files(__package__) / "console.css").read_bytes(), media_type="text/css")
