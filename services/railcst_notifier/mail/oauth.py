"""Access tokens for the mail server, by OAuth's client credentials grant."""

import time
from contextlib import suppress
from ssl import SSLContext
from typing import Any
from urllib.parse import urlsplit

import httpx

from railcst.connections import NotWorkingError, certificate_problem
from railcst.settings import Settings
from railcst.text import say

from .answers import quotable

_TIMEOUT_SECONDS = 30
_MARGIN_SECONDS = 60


def _fields(response: httpx.Response) -> dict[str, Any]:
    with suppress(ValueError):
        if isinstance(found := response.json(), dict):
            return found
    return {}


class Tokens:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._token, self._expires = settings, "", 0.0

    def forget(self) -> None:
        self._token = ""

    async def current(self, trusted: SSLContext) -> str:
        if not self._token or time.monotonic() >= self._expires:
            given = await self._ask(trusted)
            # The field is optional, and some providers send it as text.
            lasts = str(given.get("expires_in"))
            self._token = given["access_token"]
            self._expires = time.monotonic() - _MARGIN_SECONDS
            self._expires += int(lasts) if lasts.isdecimal() else 0
        return self._token

    async def _ask(self, trusted: SSLContext) -> dict[str, Any]:
        settings, url = self._settings, self._settings.smtp_oauth_token_url or ""
        server, secret = urlsplit(url).hostname, settings.smtp_oauth_client_secret
        form = {
            "grant_type": "client_credentials",
            "client_id": settings.smtp_oauth_client_id,
            "client_secret": secret.get_secret_value(),
            "scope": settings.smtp_oauth_scope,
        }
        try:
            async with httpx.AsyncClient(verify=trusted, timeout=_TIMEOUT_SECONDS) as http:
                response = await http.post(url, data=form)
        except (httpx.HTTPError, httpx.InvalidURL, OSError) as error:
            if problem := certificate_problem(error, "RAILCST_SMTP_CA_FILE"):
                cause = say("mail_server.untrusted", server=server, problem=problem)
                raise NotWorkingError(cause) from None
            answer = str(error) or type(error).__name__
        else:
            given = _fields(response)
            if response.is_success and isinstance(given.get("access_token"), str):
                return given
            said = (response.status_code, given.get("error"), given.get("error_description"))
            answer = " ".join(str(each) for each in said if each)
        answer = quotable(answer, [secret.get_secret_value()])
        raise NotWorkingError(say("mail_server.no_token", server=server, answer=answer))
