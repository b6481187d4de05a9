"""Uploading returns: the form, any question on the headings, the check page and the sending."""

from collections.abc import Mapping, Sequence
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from railcst.events.returns import Submit
from railcst.formats import File, Network
from railcst.formats.columns import is_for_the_command
from railcst.formats.template import template
from railcst.method import FIGURES, Source
from railcst.method.doubts import Cause
from railcst.rounds import owed_return
from railcst.text import say
from railcst.text.translation import tr_later

from ..api.common import download
from ..base.problems import problem_of
from ..base.view import View
from ..queries.steps import remembered_columns
from ..taking.preview import Preview, explained_headings, preview
from ..taking.requests import append_request
from . import columns, filling
from .answers import Answer
from .field_errors import errors_of
from .filling import Filling
from .forms import DECIMAL_MARK, ENCODING, Field, Form, Group, WrongFieldsError
from .remarks import owed_besides, warnings_apart, weighed, without_repeats
from .rendering import page
from .steps import (
    REFUSALS,
    after_failure,
    carry_on,
    confirmed_before,
    nothing_to_check,
    unless_refused,
)
from .visitor import Posted, Visitor, files_of, texts_of
from .wording import choice

router = APIRouter()
NOTE = Field(
    "reason",
    tr_later("Note"),
    hint=tr_later("Such as why a figure is corrected. It is kept in the log."),
)
_FORM = Form(
    tr_later("Submit returns or accidents"),
    tr_later("Check the files"),
    (
        Field(
            "files",
            tr_later("Files"),
            "tables",
            tr_later("CSV, xlsx, xls, ods, JSON, zip or Eurostat files; 20 MB in all."),
            True,
        ),
        NOTE,
        Group(
            tr_later("Only if a file does not say"),
            (
                Field("options.state", tr_later("State")),
                Field("options.source", tr_later("Source"), "select", options=list(Source)),
                Field(
                    "options.network",
                    tr_later("Network (Article 2)"),
                    "select",
                    options=list(Network),
                ),
                DECIMAL_MARK,
                Field(
                    "options.date_order", tr_later("Date order"), "select", options=("dmy", "mdy")
                ),
                ENCODING,
                Field("options.prefer", tr_later("Name of the file to prefer")),
            ),
        ),
    ),
)
_MOST_OWED = 3


def _step(values: Mapping[str, str], files: Sequence[File]) -> Submit:
    given = _FORM.read(values)
    if not files:
        raise WrongFieldsError({"files": say("form.no_file")})
    options = given.setdefault("options", {})
    options["columns"] = columns.from_fields(values)
    if "prefer" in options:
        options["prefer"] = [options["prefer"]]
    return Submit.model_validate(given)


def _options(values: Mapping[str, str]) -> list[Answer]:
    return [
        Answer(f.label, choice(values[f.name]) if f.options else values[f.name], f.name)
        for f in _FORM.translated().flat
        if f.name.startswith("options.") and values.get(f.name)
    ]


async def check_page(
    request: Request,
    view: View,
    work: Filling,
    values: Mapping[str, str],
    found: Preview,
    **more: Any,
) -> Response:
    """For uploaded files, and for a typed return. `values` are sent again on confirmation."""
    returns, unread = found.contents.returns, found.contents.unread
    read = {entry.figure for entries in returns.values() for entry in entries}
    # The table of texts shows these doubts, with the text itself.
    doubts = [d for d in found.receipt.doubts if not (unread and d.cause is Cause.UNREAD_TEXT)]
    few = list(returns) if len(returns) <= _MOST_OWED else []
    owed = (owed_return(found.after, state, year) for state, year in few if year < view.now.year)
    warnings, notes = warnings_apart(without_repeats(found.receipt.notes, unread))
    return page(
        request,
        "preview",
        409 if work.show == "changed" else 200,
        found=found,
        work=work,
        values=values,
        warnings=warnings,
        notes=notes,
        owed_besides=await owed_besides(view, few),
        doubts=await weighed(view, doubts, found.after),
        owed=[each for each in owed if each],
        figures=[each for each in FIGURES if each in read],
        **more,
    )


async def submit(
    request: Request, view: View, values: Mapping[str, str], step: Submit, files: Sequence[File]
) -> Response:
    key, expected = values.get("key"), values["expect_effects"]
    stored = await append_request(
        view.context, view.actor, step, files, key, expect_effects=expected
    )
    receipt = await unless_refused(view, stored)
    await filling.forget(request, view)
    return await carry_on(view, receipt, "/")


def _form_page(
    request: Request,
    work: Filling,
    values: Mapping[str, str],
    error: Exception | None = None,
    found: Preview | None = None,
) -> Response:
    questions = found.contents.questions if found else []
    problems = found.receipt.problems if found else ()
    is_question = any(map(is_for_the_command, problems))
    return page(
        request,
        "upload",
        problem_of(error).status if error and not is_question else 200,
        form=_FORM.translated(),
        work=work,
        values=values,
        errors=[] if is_question else errors_of(error, _FORM.translated()),
        is_question=is_question,
        problems=[each for each in problems if not is_for_the_command(each)],
        mapping=columns.form_of(questions, values) if found else None,
        answered=columns.only_answers(work.fields),
    )


@router.get("/upload")
async def upload_page(request: Request, view: Visitor) -> Response:
    view.require(*Submit.roles)
    work = await filling.resume(request, view)
    if work.wants_check and not work.typed:
        return nothing_to_check(request, work)
    if not work.typed or not (work.wants_check or work.show == "errors"):
        return _form_page(request, work, work.fields)
    remembered, values, found = await remembered_columns(view), dict(work.fields), None
    if not columns.only_answers(values):
        values |= columns.as_fields(remembered)
    try:
        step = _step(values, work.files)
        found = await preview(view, step, work.files)
        found.receipt.raise_if_refused()
    except REFUSALS as error:
        if work.wants_check:
            return after_failure(request, values, error)
        return _form_page(request, work, values, error, found)
    if not work.wants_check:
        return _form_page(request, work, values)
    reused = columns.still_said(remembered, step.options.columns)
    if reused:
        reused = {h: reused[h] for h in await explained_headings(found, work.files, reused)}
    return await check_page(
        request,
        view,
        work,
        values,
        found,
        typed=None,
        options=_options(values),
        mapping=columns.form_of(found.contents.questions, values),
        reused=columns.rows_of((), reused),
    )


@router.post("/upload")
async def send_upload(request: Request, view: Visitor, posted: Posted) -> Response:
    view.require(*Submit.roles)
    values = texts_of(posted)
    if "start_again" in values:
        return await filling.start_again(request, view)
    if receipt := await confirmed_before(view, values):
        return await carry_on(view, receipt, "/")
    kept = await filling.keep(request, view.holder, values, await files_of(posted))
    if "expect_effects" not in values:
        return filling.redirect(request, "check")
    try:
        return await submit(request, view, values, _step(values, kept.files), kept.files)
    except REFUSALS as error:
        return after_failure(request, values, error)


@router.post("/upload/confirm")
async def confirm_on_an_old_page(view: Visitor, _: Posted) -> Response:
    """A check page of an earlier release may still be open. Its files were not kept."""
    view.require(*Submit.roles)
    return RedirectResponse("/upload?show=check", 303)


@router.get("/upload/form.xlsx")
def blank_form(_: Visitor) -> Response:
    return download("railcst-return.xlsx", template())
