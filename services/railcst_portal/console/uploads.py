"""Uploading returns: first a preview, then the confirmation."""

from collections.abc import Mapping, Sequence

from fastapi import APIRouter, Request, Response

from railcst.events.returns import Submit
from railcst.formats import File, Network
from railcst.formats.columns import MEANINGS, UNITS, is_for_the_command
from railcst.formats.template import template
from railcst.method import FIGURES, Source

from ..api.common import download
from ..base.view import View
from ..queries.steps import remembered_columns
from ..sign_in import sessions
from ..taking.preview import preview
from ..taking.requests import EffectsChangedError, append_request
from . import columns
from .forms import Field, Form, Group
from .rendering import page
from .steps import carry_on, held_files, unless_refused
from .visitor import Posted, Visitor, files_of, secret_of, texts_of

router = APIRouter()
_FORM = Form(
    "Submit returns or accidents",
    "Check the files",
    (
        Field(
            "files",
            "Files",
            "files",
            "CSV, xlsx, xls, ods, JSON, zip or Eurostat files; 20 MB in all.",
            True,
        ),
        Field("reason", "Note", hint="Such as why a figure is corrected. It is kept in the log."),
        Group(
            "Only if a file does not say",
            (
                Field("options.state", "State"),
                Field("options.source", "Source", "select", options=list(Source)),
                Field("options.network", "Network (Article 2)", "select", options=list(Network)),
                Field("options.decimal", "Decimal mark", "select", options=("point", "comma")),
                Field("options.date_order", "Date order", "select", options=("dmy", "mdy")),
                Field("options.encoding", "Encoding, such as cp1250"),
                Field("options.prefer", "Name of the file to prefer"),
            ),
        ),
    ),
)


def _step(values: Mapping[str, str]) -> Submit:
    given = _FORM.read(values)
    options = given.setdefault("options", {})
    options["columns"] = columns.from_fields(values)
    if "prefer" in options:
        options["prefer"] = [options["prefer"]]
    return Submit.model_validate(given)


@router.get("/upload")
async def upload_page(request: Request, view: Visitor) -> Response:
    view.require(*Submit.roles)
    return page(request, "upload", form=_FORM, values={}, refusal=None)


@router.get("/upload/form.xlsx")
def blank_form(_: Visitor) -> Response:
    return download("railcst-return.xlsx", template())


async def preview_page(
    request: Request,
    view: View,
    values: Mapping[str, str],
    files: Sequence[File],
    typed: Mapping[str, str] | None = None,
) -> Response:
    """`typed` is the form that the file was made of, to go back to."""
    step = _step(values)
    found = await preview(view, step, files)
    kept = {field.name: values.get(field.name, "") for field in _FORM.flat if field.kind != "files"}
    kept["upload"] = await sessions.hold(view.log.pool, secret_of(request), files)
    mapping = {
        "rows": columns.rows_of(found.contents.questions, step.options.columns),
        "is_open": bool(found.contents.questions),
        "kept": kept,
        "meanings": MEANINGS,
        "units": UNITS,
    }
    if found.receipt.refusal:
        problems = [each for each in found.receipt.problems if not is_for_the_command(each)]
        refusal = found.receipt.model_copy(update={"problems": problems})
        return page(
            request, "upload", 422, form=_FORM, values=values, refusal=refusal, mapping=mapping
        )
    read = {entry.figure for entries in found.contents.returns.values() for entry in entries}
    changed = "expect_effects" in values
    return page(
        request,
        "preview",
        409 if changed else 200,
        found=found,
        kept=kept | columns.as_fields(step.options.columns),
        mapping=mapping,
        changed=changed,
        typed=typed,
        figures=[each for each in FIGURES if each in read],
    )


@router.post("/upload")
async def check_upload(request: Request, view: Visitor, posted: Posted) -> Response:
    view.require(*Submit.roles)
    values = texts_of(posted)
    if upload := values.get("upload"):  # From the form on columns.
        return await preview_page(request, view, values, await held_files(request, view, upload))
    values |= columns.as_fields(await remembered_columns(view))
    return await preview_page(request, view, values, await files_of(posted))


@router.post("/upload/confirm")
async def confirm_upload(request: Request, view: Visitor, posted: Posted) -> Response:
    view.require(*Submit.roles)
    values = texts_of(posted)
    upload, expected = values.get("upload", ""), values.get("expect_effects", "")
    files = await held_files(request, view, upload)
    try:
        stored = await append_request(
            view.context, view.actor, _step(values), files, upload, expect_effects=expected
        )
    except EffectsChangedError:
        return await preview_page(request, view, values, files)
    receipt = await unless_refused(view, stored)
    return await carry_on(view, receipt, "/")
