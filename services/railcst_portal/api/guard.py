"""What holds for every request and response."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from railcst.events.envelope import PROCEDURE_VERSION
from railcst.formats.limits import MEGABYTE, MOST_BYTES
from railcst.text import say

from ..base.problems import problem_of, respond
from ..base.shared_work import client_gone

_MOST_BODY = MOST_BYTES + MEGABYTE
_TOO_LARGE = say("portal.request_too_large", megabytes=MOST_BYTES // MEGABYTE)
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; img-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
    "Railcst-Procedure": str(PROCEDURE_VERSION),
}


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        stated, received = Headers(scope=scope).get("content-length", ""), 0

        async def counting() -> Message:
            nonlocal received
            if stated.isdecimal() and int(stated[:20]) > _MOST_BODY:
                raise HTTPException(413, _TOO_LARGE)
            message = await receive()
            received += len(message.get("body", b""))
            if received > _MOST_BODY:
                raise HTTPException(413, _TOO_LARGE)
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        async def gone() -> None:
            while (await receive())["type"] != "http.disconnect":
                pass

        # Only where no body is to be read, which the watch would take away.
        client_gone.set(gone if scope["method"] == "GET" else None)
        app = self._app
        if "\0" in scope["path"] or b"%00" in scope["query_string"]:
            app = respond(problem_of(HTTPException(400, say("portal.nul_in_address"))))
        elif any(b"\0" in name + value for name, value in scope["headers"]):
            app = respond(problem_of(HTTPException(400, say("portal.nul_in_header"))))
        await app(scope, counting, with_headers)
