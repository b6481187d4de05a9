"""Reading a password from a URL, and keeping every secret out of errors and logs."""

import re
from base64 import b64encode
from collections.abc import Collection
from contextlib import suppress
from urllib.parse import parse_qsl, quote, quote_plus, unquote, urlsplit

MASK = "***"
_HOST = r"(?:\[[0-9A-Fa-f:.]+(?:%\w+)?\]|[^\s@/?#:,\[\]]*)(?::[0-9]{0,5})?"
# Only these options of PostgreSQL may hold an @. Any other @ is part of the login.
_FREE = "user|password|host|dbname|database|application_name|options|passfile|ssl[a-z]+"
_OPTION = rf"(?:(?:{_FREE})=[^&]*|[\w.]+=[^&@#]*)"
_SERVER = re.compile(rf"{_HOST}(?:,{_HOST})*(?:/[^@?#]*)?(?:\?(?:{_OPTION}(?:&{_OPTION})*)?)?")
_PASSWORD_IN_URL = re.compile(r"(://[^\s:/@]*:)(?!PASSWORD@)[^\s/]+@")
_OUR_WORDS = ("railcst", "postgres")
"""To mask these would spoil most lines, and give the password away."""

_hidden: set[str] = set()


def _escaped(text: str) -> str:
    with suppress(UnicodeError):  # Else its % signs stand for themselves.
        text = unquote(text, errors="strict")
    return quote(text, safe="")


def with_escaped_login(url: str, schemes: Collection[str]) -> str | None:
    """So that every library reads the same password from it. None if it is no such URL."""
    scheme, _, rest = url.strip().partition("://")
    starts = (0, *(each.end() for each in re.finditer("@", rest)))
    start = next((each for each in starts if _SERVER.fullmatch(rest, each)), None)
    if scheme.lower() not in schemes or start is None:
        return None
    try:
        login = ":".join(map(_escaped, rest[: start - 1].split(":", 1))) + "@" if start else ""
        found = f"{scheme}://{login}{rest[start:].replace('#', '%23')}"
        urlsplit(found)
    except ValueError:  # Its text may quote the password.
        return None
    return found


def hide(secret: str) -> None:
    """From now on this process masks it, also in the forms that libraries and servers give it."""
    if len(secret := secret.strip()) < 4 or secret in _OUR_WORDS:
        return
    raw = secret.encode(errors="replace")
    _hidden.update((secret, repr(secret)[1:-1], repr(raw)[2:-1], b64encode(raw).decode()))
    _hidden.update((quote(raw, safe=""), quote_plus(raw)))


def hide_passwords_of(url: str) -> None:
    parts = urlsplit(url)
    hide(unquote(parts.password or ""))
    for name, value in parse_qsl(parts.query):
        if name.endswith("password"):
            hide(value)


def without_secrets(text: str) -> str:
    for secret in sorted((each for each in tuple(_hidden) if each in text), key=len, reverse=True):
        # A short one may also be a part of an ordinary word.
        pattern = re.escape(secret) if len(secret) >= 8 else rf"(?<!\w){re.escape(secret)}(?!\w)"
        text = re.sub(pattern, MASK, text)
    return _PASSWORD_IN_URL.sub(rf"\1{MASK}@", text)
