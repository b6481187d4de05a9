"""Refusing text that the database, or a file in UTF-8, cannot hold."""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress

from fastapi import Request
from starlette.datastructures import FormData

from railcst.text import say

from .problems import ProblemError

_UNFIT = re.compile("[\0\ud800-\udfff]")


def check_characters(fields: Iterable[tuple[str, object]]) -> None:
    """Looks into lists and mappings, and at the names too."""
    left = list(fields)
    while left:
        name, value = left.pop()
        if _UNFIT.search(name) or (isinstance(value, str) and _UNFIT.search(value)):
            about = {"field": _UNFIT.sub("\ufffd", name[:80]), "kind": "unfit_character"}
            fault = say("portal.invalid_field", **about, cause=say("portal.unfit_character"))
            raise ProblemError(422, say("portal.invalid_request", faults=[fault]))
        if isinstance(value, Mapping):
            left += ((f"{name[:80]}.{key}", each) for key, each in value.items())
        elif isinstance(value, list | tuple):
            left += ((name, each) for each in value)


def check_form(form: FormData) -> None:
    """Of a file, only the name: its content is the reader's to judge."""
    parts = form.multi_items()
    check_characters((name, v if isinstance(v, str) else v.filename) for name, v in parts)


async def check_json_body(request: Request) -> None:
    """For every route whose body FastAPI reads. Steps are checked when they are taken."""
    if getattr(request.scope.get("route"), "body_field", None):
        sent = None
        with suppress(ValueError, RecursionError):  # The route itself says what is wrong then.
            sent = json.loads(await request.body())
        check_characters([("body", sent)])
