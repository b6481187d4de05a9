"""An ETag on every answer about a year's results, so that nobody fetches the same bytes twice."""

from hashlib import sha256

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send


class ETags:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["method"] != "GET" or not scope["path"].startswith("/api/v1/assessments/"):
            return await self._app(scope, receive, send)
        held = Headers(scope=scope).get("if-none-match", "")
        start: Message = {}

        async def tagged(message: Message) -> None:
            if message["type"] == "http.response.start":
                start.update(message)
                return
            if start["status"] == 200:
                headers = MutableHeaders(scope=start)
                headers["ETag"] = tag = f'"{sha256(message["body"]).hexdigest()[:32]}"'
                # Asked again each time: access may end, and an edition may be retracted.
                headers["Cache-Control"] = "private, no-cache"
                if tag in held or held == "*":
                    del headers["content-length"]
                    start["status"], message["body"] = 304, b""
            await send(start)
            await send(message)

        await self._app(scope, receive, tagged)
