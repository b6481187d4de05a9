"""The language of each request."""

import re
from collections.abc import Iterator
from urllib.parse import quote

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from railcst.access import people
from railcst.access.tokens import Holder
from railcst.eventlog.database import Pool
from railcst.events import Role
from railcst.text.language import ENGLISH, languages, speak, speaking

from .switch import switch_address

COOKIE = "railcst_language"
FOR_PROGRAMS = ("/api/", "/healthz", "/readyz", "/metrics", "/openapi.json", "/asyncapi.json")
VARY = "Accept-Language, Cookie"
_NOT_CHOSEN = (*FOR_PROGRAMS, "/public/", "/console.css")
"""The public site has each language at an address of its own."""
_TRANSLATED_FOR = (Role.AUTHORITY, Role.CONSUMER)
_RANGE = re.compile(r"([a-z]+|\*)(?:-[a-z0-9-]+)?(?:;q=([01](?:\.[0-9]*)?))?")


def _accepted(header: str) -> Iterator[str]:
    """Best first, without regions. What cannot be read is passed over."""
    ranges = (_RANGE.fullmatch("".join(each.split())) for each in header.lower().split(","))
    weighed = [(each[1], float(each[2] or 1)) for each in ranges if each]
    return (code for code, weight in sorted(weighed, key=lambda each: -each[1]) if weight)


def may_choose(request: HTTPConnection) -> bool:
    return not getattr(request.state, "is_english_only", False)


def language_of(request: HTTPConnection) -> str:
    if not may_choose(request):
        return ENGLISH
    wishes = (
        request.cookies.get(COOKIE),
        getattr(request.state, "listed_language", None),
        *_accepted(",".join(request.headers.getlist("accept-language"))),
    )
    return next((each for each in wishes if each and each in languages()), ENGLISH)


async def speak_to(request: HTTPConnection, pool: Pool, holder: Holder) -> None:
    """Once it is known who is visiting."""
    request.state.is_english_only = holder.actor.role not in _TRANSLATED_FOR
    if holder.person and may_choose(request) and request.cookies.get(COOKIE) not in languages():
        person = await people.find(pool, holder.person)
        request.state.listed_language = person and person.language
    speak(language_of(request))


class Languages:
    """Sets it for every request and puts it back, so that none inherits another's."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"].startswith(_NOT_CHOSEN):
            with speaking(ENGLISH):
                return await self._app(scope, receive, send)

        async def varying(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).setdefault("Vary", VARY)
            await send(message)

        request, app = HTTPConnection(scope), self._app
        # A link in a mail can name a language, which works as the switch does.
        if scope["method"] == "GET" and (code := request.query_params.get("lang")) in languages():
            rest = request.url.remove_query_params("lang").query
            back = f"{quote(scope['path'], errors='replace')}?{rest}".rstrip("?")
            app = RedirectResponse(switch_address(str(code), back), 303)
        with speaking(language_of(request)):
            await app(scope, receive, varying)
