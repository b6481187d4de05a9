"""Where webhooks may go."""

from collections.abc import Iterable

import httpx

from railcst.formats.errors import BadValueError
from railcst.text import say

_PORTS = {"http": 80, "https": 443}


def _covers(entry: str, url: httpx.URL) -> bool:
    """An entry is a host, a host and port, or the start of a URL up to a slash."""
    try:
        allowed = httpx.URL(entry if "://" in entry else f"any://{entry}")
    except httpx.InvalidURL:
        return False
    port = url.port or _PORTS[url.scheme]
    return (
        allowed.scheme in ("any", url.scheme)
        and allowed.host == url.host
        and (allowed.port or _PORTS.get(allowed.scheme, port)) == port
        and f"{url.path}/".startswith(allowed.path.rstrip("/") + "/")
    )


def check_destination(text: str, allow: Iterable[str]) -> httpx.URL:
    """Parsed by the library that will connect, so that the two cannot read it differently."""
    try:
        url = httpx.URL(text)
        plain = url.scheme in _PORTS and url.host and 0 <= (url.port or 0) < 2**16
    except (httpx.InvalidURL, ValueError):
        raise BadValueError(say("access.destination_no_url")) from None
    if not plain or url.userinfo or ".." in url.path or "\\" in url.path:
        raise BadValueError(say("access.destination_not_plain"))
    if not any(_covers(entry, url) for entry in allow):
        raise BadValueError(say("access.destination_not_allowed"))
    return url
