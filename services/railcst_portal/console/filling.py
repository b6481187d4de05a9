"""A form while it is filled in.

Each POST keeps what was typed under the form's address, and redirects. Each GET of that address
starts from what is kept. So Back, a reload and a new sign-in all find the work, and repeat nothing.
The address's `show` says which page of the form is wanted.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal
from urllib.parse import urlencode
from uuid import uuid4

from fastapi import Request
from fastapi.responses import RedirectResponse

from railcst.access.tokens import Holder
from railcst.formats import File
from railcst.formats.limits import MOST_BYTES, MOST_FILES

from ..api.common import context_of
from ..base.view import View
from ..sign_in import unsent
from . import switch

Show = Literal["", "errors", "check", "changed", "more", "kept", "moved"]
"""`changed` is the check page after a failed confirmation. `kept` follows an ended session.
`moved` follows work that came from another form."""

TOO_MANY_FILES = "too_many_files"
_CONTROLS = {
    *("csrf", "author", "key", "expect_effects", "replace_files", TOO_MANY_FILES),
    *("more", "save", "discard", "other_year", switch.FIELD),
}
_DROP = "drop."


@dataclass(frozen=True)
class Filling:
    url: str
    """Of the form, with all that its link gave."""
    show: str
    fields: dict[str, str]
    files: list[File]
    typed: datetime | None
    """None if nothing is kept."""
    author: str
    key: str
    """New on each page, so that a double click takes the step once."""

    @property
    def wants_check(self) -> bool:
        return self.show in ("check", "changed")


def linked(request: Request) -> dict[str, str]:
    """What the link to the form gave."""
    return {k: v for k, v in request.query_params.items() if k not in ("show", "done", "as_of")}


def url_of(request: Request, show: Show = "") -> str:
    query = linked(request) | ({"show": show} if show else {})
    return f"{request.url.path}?{urlencode(query, errors='replace')}".rstrip("?")


def kept_under(path: str, query: Mapping[str, str]) -> str:
    """The same whichever page links to the form, and whichever draft that page showed."""
    about = [(k, v) for k, v in query.items() if k != "back" and not k.endswith("digest")]
    return ascii((path, sorted(about)))


def _address(request: Request) -> str:
    return kept_under(request.url.path, linked(request))


def redirect(request: Request, show: Show = "") -> RedirectResponse:
    return RedirectResponse(url_of(request, show), 303)


async def resume(request: Request, view: View) -> Filling:
    pool, now = view.log.pool, view.context.clock()
    found = await unsent.find(pool, view.holder, _address(request), now)
    return Filling(
        url=url_of(request),
        show=request.query_params.get("show", ""),
        fields=found.fields if found else {},
        files=found.files if found else [],
        typed=found.typed if found else None,
        author=await unsent.author_mark(pool, view.holder, now),
        key=uuid4().hex,
    )


async def keep(
    request: Request, holder: Holder, values: Mapping[str, str], chosen: Sequence[File] = ()
) -> unsent.Unsent:
    """Files that were attached before stay, unless they are removed or replaced."""
    context, address = context_of(request), _address(request)
    pool, now = context.log.pool, context.clock()
    before = await unsent.find(pool, holder, address, now)
    held = [f for f in (before.files if before else ()) if _DROP + f.name not in values]
    fields = {k: v for k, v in values.items() if k not in _CONTROLS and not k.startswith(_DROP)}
    if chosen and "replace_files" in values:
        files = list(chosen)
    else:
        names = {each.name for each in chosen}
        files = [*(each for each in held if each.name not in names), *chosen]
    if len(files) > MOST_FILES or sum(len(each.content) for each in files) > MOST_BYTES:
        files, fields[TOO_MANY_FILES] = held, "true"
    await unsent.keep(pool, holder, address, fields, files, now)
    return unsent.Unsent(fields, files, now)


async def forget(request: Request, view: View) -> None:
    await unsent.forget(view.log.pool, view.holder, _address(request))


async def start_again(request: Request, view: View) -> RedirectResponse:
    await forget(request, view)
    return redirect(request)
