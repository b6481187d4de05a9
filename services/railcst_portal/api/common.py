"""Who is asking, and as of when."""

import re
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import Depends, Path, Query, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from railcst.access import tokens
from railcst.access.tokens import Holder
from railcst.eventlog import END
from railcst.events import Role
from railcst.messaging import Context
from railcst.text import say

from ..base.problems import ProblemError
from ..base.view import View
from ..sign_in import sessions

COOKIE = "railcst_session"
_bearer = HTTPBearer(auto_error=False)


def context_of(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


def count_failure(request: Request) -> None:
    """By address. A right token is never refused for it, so nobody can be locked out."""
    context_of(request).quotas.failed_sign_ins.take(request.client.host if request.client else "")


async def _holder(
    request: Request, sent: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> Holder:
    if operator := request.app.state.operator:
        return Holder(operator(request.headers))
    context = context_of(request)
    pool, now = context.log.pool, context.clock()
    if sent:
        if holder := await tokens.holder(pool, sent.credentials, now):
            return holder
        count_failure(request)
        raise ProblemError(401, say("portal.bad_token"))
    # The console links to downloads here. A cookie never authorises a change.
    cookie = request.cookies.get(COOKIE) if request.method == "GET" else None
    if cookie and (holder := await sessions.holder(pool, cookie, now)):
        return holder
    raise ProblemError(401, say("portal.no_token"))


async def _now(request: Request, holder: Annotated[Holder, Depends(_holder)]) -> View:
    return await View.open(context_of(request), holder)


async def _as_of(
    request: Request,
    holder: Annotated[Holder, Depends(_holder)],
    as_of: Annotated[str | None, Query(description="A log position, or an ISO 8601 time.")] = None,
) -> View:
    return await View.open(context_of(request), holder, as_of)


Now = Annotated[View, Depends(_now)]
Viewer = Annotated[View, Depends(_as_of)]
Year = Annotated[int, Path(ge=1900, le=2200)]
YearInQuery = Annotated[int | None, Query(ge=1900, le=2200)]
Number = Annotated[int, Path(ge=0, lt=END)]
Position = Annotated[int, Query(ge=0, le=END)]
Limit = Annotated[int, Query(ge=1, le=1000)]
Edition = Annotated[
    str | None,
    Query(pattern="^(draft|[0-9]{1,6})$", description="Default: the latest, or else the draft."),
]
Wait = Annotated[float, Query(ge=0, le=60, description="Seconds to wait for the answer.")]


def requiring(*roles: Role) -> Any:
    """For a route with a body, which would be validated before the route could refuse."""

    async def check(view: Now) -> None:
        view.require(*roles)

    return Depends(check)


def download(name: str, content: bytes, media_type: str = "application/octet-stream") -> Response:
    """Never shown in the page's origin, whatever it holds."""
    name = re.split(r"[/\\]", name)[-1] or "file"
    plain = re.sub(r"[^A-Za-z0-9._-]", "_", name)
    headers = {
        "Content-Disposition": f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name)}",
        "Content-Security-Policy": "default-src 'none'; sandbox",
    }
    return Response(content, media_type=media_type, headers=headers)
