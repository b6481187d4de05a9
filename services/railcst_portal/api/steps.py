"""One POST route for each step of the procedure, from its declaration."""

import json
import re
from typing import Annotated, Any

from fastapi import APIRouter, Header, Query, Response
from fastapi import Request as HttpRequest
from starlette.datastructures import UploadFile

from railcst.events import STEPS, Request, RequestWithFiles
from railcst.events.targets import LoadTargets
from railcst.formats import File, SetDetails
from railcst.formats.limits import MEGABYTE, MOST_FILES
from railcst.formats.second_set import second_set
from railcst.text import quote, say

from ..base.problems import ProblemError
from ..taking import requests
from ..taking.addressing import addressed
from ..taking.receipts import Receipt, receipt_of
from .common import Now, Wait

_QUERY_OPTIONS = ("source", "network", "decimal", "date_order", "encoding", "state")
_OF_A_SET = tuple(vars(SetDetails()))
router = APIRouter(tags=["steps"])
STORED: dict[int | str, dict[str, Any]] = {
    202: {"model": Receipt, "description": "Stored. It is not answered yet, or waits for approval."}
}
DryRun = Annotated[bool, Query(description="Give the receipt that it would get; store nothing.")]
ExpectedEffects = Annotated[
    str | None,
    Query(max_length=64, description="A dry run's `effects.digest`. Other effects give 409."),
]
WithEffects = Annotated[bool, Query(description="False leaves `effects` out, which is quicker.")]


def _takes_tables(kind: type[Request]) -> bool:
    return "options" in kind.model_fields


def check_safeguards(http: HttpRequest) -> None:
    """Ignoring a misspelt one would take the step for real."""
    for name in http.query_params:
        for meant in ("dry_run", "expect_effects"):
            if name != meant and re.sub("[^a-z]", "", name.lower()) == meant.replace("_", ""):
                cause = say("steps.misspelt_parameter", name=quote(name), meant=meant)
                raise ProblemError(422, cause)


def answered(response: Response, receipt: Receipt) -> Receipt:
    receipt.raise_if_refused()
    response.status_code = 200 if receipt.status in ("accepted", "approved") else 202
    response.headers["Location"] = f"/api/v1/requests/{receipt.id}"
    return receipt


async def read_step(http: HttpRequest, kind: type[Request]) -> tuple[Request, list[File]]:
    """Read by hand, so that nothing is parsed before the caller is known."""
    query, files, text = http.query_params, list[File](), "{}"
    check_safeguards(http)
    if http.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        async with http.form(max_files=MOST_FILES, max_fields=10) as form:
            for name, part in form.multi_items():
                if isinstance(part, UploadFile):
                    files.append(File(part.filename or name, await part.read()))
                elif name == "request":
                    text = part
                else:
                    raise ProblemError(422, say("steps.unknown_part", name=quote(name)))
    elif kind is LoadTargets and query.get("second_set") == "true":
        files = [second_set()]
    elif _takes_tables(kind):
        files = [File(query.get("name", "upload"), await http.body())]
    elif len(body := await http.body()) > MEGABYTE:
        raise ProblemError(413, say("steps.too_large"))
    else:
        return kind.model_validate_json(body), files
    if _takes_tables(kind) and text == "{}":
        options: dict[str, Any] = {name: query[name] for name in _QUERY_OPTIONS if name in query}
        options["prefer"] = query.getlist("prefer")
        details = {name: query[name] for name in _OF_A_SET if kind is LoadTargets and name in query}
        text = json.dumps({"options": options, "reason": query.get("reason", ""), **details})
    return kind.model_validate_json(text), files


def described(kind: type[Request]) -> dict[str, Any]:
    """The request's part of the OpenAPI document."""
    body = {"$ref": f"#/components/schemas/{kind.__name__}"}
    binary = {"type": "string", "format": "binary"}
    content: dict[str, Any] = {"application/json": {"schema": body}}
    names = []
    if _takes_tables(kind):
        content = {"*/*": {"schema": binary}}
        names += ["name", "reason", "prefer", *_QUERY_OPTIONS]
    if kind is LoadTargets:
        names += ["second_set", *_OF_A_SET]
    if issubclass(kind, RequestWithFiles):
        parts = {"request": body, "files": {"type": "array", "items": binary}}
        content["multipart/form-data"] = {"schema": {"type": "object", "properties": parts}}
    return {
        "requestBody": {"required": True, "content": content},
        "parameters": [
            {"name": name, "in": "query", "schema": {"type": "string"}} for name in names
        ],
    }


def _add_route(path: str, kind: type[Request]) -> None:
    async def take_step(
        http: HttpRequest,
        response: Response,
        view: Now,
        wait: Wait = 5,
        idempotency_key: Annotated[str | None, Header(max_length=255)] = None,
        dry_run: DryRun = False,
        expect_effects: ExpectedEffects = None,
        effects: WithEffects = True,
    ) -> Receipt:
        view.require(*kind.roles)
        step, files = await read_step(http, kind)
        step = await addressed(view, step)
        if dry_run:
            tried = await requests.dry_run(view.context, view.actor, step, files)
            tried.check(expect_effects)
            return tried.receipt
        request = await requests.append_request(
            view.context, view.actor, step, files, idempotency_key, expect_effects=expect_effects
        )
        return answered(response, await receipt_of(view, request, wait, effects=effects))

    router.post(
        path,
        name=kind.__name__,
        summary=kind.__doc__,
        description=f"For the {' or '.join(kind.roles)}.",
        responses=STORED,
        openapi_extra=described(kind),
    )(take_step)


for _path, _kind in STEPS.items():
    _add_route(_path, _kind)
