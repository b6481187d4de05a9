"""Something to show once, on the page that a POST redirects to. The server does not store it."""

import hmac
import json
from base64 import urlsafe_b64decode, urlsafe_b64encode
from typing import Any

from fastapi import Request, Response
from fastapi.responses import RedirectResponse

from .visitor import cookie_rules, secret_of

_COOKIE = "railcst_once"


def _seal(request: Request, text: str) -> str:
    return hmac.digest(secret_of(request).encode(), f"once {text}".encode(), "sha256").hex()


def redirect_with(request: Request, **shown: Any) -> Response:
    text = urlsafe_b64encode(json.dumps(shown).encode()).decode().rstrip("=")
    response, path = RedirectResponse(request.url.path, 303), request.url.path
    sealed = f"{text}.{_seal(request, text)}"
    response.set_cookie(_COOKIE, sealed, max_age=60, path=path, **cookie_rules(request))
    return response


def to_show(request: Request) -> dict[str, Any]:
    text, _, seal = request.cookies.get(_COOKIE, "").partition(".")
    if not hmac.compare_digest(ascii(seal), ascii(_seal(request, text))):
        return {}
    return dict(json.loads(urlsafe_b64decode(f"{text}==")))


def as_shown(request: Request, response: Response) -> Response:
    if _COOKIE in request.cookies:
        response.delete_cookie(_COOKIE, request.url.path)
    return response
