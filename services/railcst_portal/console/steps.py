"""Taking a step through its form."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from uuid import uuid4

from fastapi import APIRouter, Response
from fastapi import Request as HttpRequest
from fastapi.responses import RedirectResponse
from pydantic import ValidationError
from starlette.datastructures import FormData

from railcst.events import Event, Request
from railcst.events.targets import LoadTargets, TargetsRecord
from railcst.explain.words import years
from railcst.formats import File
from railcst.formats.errors import BadValueError
from railcst.formats.second_set import second_set
from railcst.runtime import progress
from railcst.text import Message, say

from ..base.problems import ProblemError, problem_of
from ..base.view import View
from ..queries import assessments
from ..sign_in import sessions
from ..taking import requests
from ..taking.addressing import addressed
from ..taking.receipts import Receipt, receipt_of
from . import saved_forms
from .forms import FORMS, Form, form_of, read_form
from .rendering import page
from .set_preview import set_previews
from .sign_in import local
from .visitor import Posted, Visitor, files_of, secret_of, texts_of

router = APIRouter()
_WAIT = 20
_OF_THE_REVIEW = ("csrf", "upload", "expect_effects", "files")


async def unless_refused(view: View, stored: Event[Request]) -> Receipt:
    """Waits for a step's answer, and raises if it is a refusal."""
    receipt = await receipt_of(view, stored, _WAIT, effects=False)
    receipt.raise_if_refused()
    return receipt


async def carry_on(view: View, receipt: Receipt, back: str) -> Response:
    """To the page that shows what the step has done."""
    with suppress(TimeoutError):
        await progress.wait_until_idle(view.log.pool, 5 if receipt.status == "accepted" else 0)
    return RedirectResponse(f"{back}{'&' if '?' in back else '?'}done={receipt.id}", 303)


def _form(view: View, step: str, values: Mapping[str, str]) -> Form:
    view.require(*FORMS[step].roles)
    return form_of(FORMS[step], values)


def _errors(error: Exception, form: Form) -> list[tuple[str, str]]:
    """Each with the field that it is about, where there is one."""
    detail = problem_of(error).detail
    if not isinstance(detail, Message) or detail.code != "portal.invalid_request":
        return [("", line) for line in detail.splitlines()]
    labels = {field.name: field.label for field in form.flat}
    found: list[tuple[str, str]] = []
    for fault in (Message(**each) for each in detail.parameters["faults"]):
        where = fault.parameters.get("field", "")
        # Where the step allows an accident or "none", pydantic reports on both.
        if "literal['none']" in where:
            continue
        where = re.sub(r"\.(WorstAccident|function-\w+\[.*\])", "", where)
        if where in labels:
            found.append((where, Message(fault.code, fault.parameters | {"field": labels[where]})))
        else:
            found.append(("", fault))
    return found


async def _show(
    request: HttpRequest,
    view: View,
    step: str,
    values: Mapping[str, str],
    error: Exception | None = None,
) -> Response:
    form, facts = _form(view, step, values), []
    if step == "accident-requests/answer" and re.fullmatch("[0-9]{4}", values.get("year", "")):
        for asked in await assessments.accident_requests(view, None, int(values["year"])):
            facts = [
                ("Recent years", years(asked.recent_years)),
                ("Base years", years(asked.base_years)),
            ]
    return page(
        request,
        "form",
        problem_of(error).status if error else 200,
        form=form,
        facts=facts,
        values=values,
        errors=_errors(error, form) if error else [],
        back=local(values.get("back")),
        key=uuid4().hex,
        can_grow=step == "cases/plan",
        can_save=step in saved_forms.SAVABLE,
        saved=(await saved_forms.of_case(view, values.get("case", ""))).get(step),
    )


async def held_files(request: HttpRequest, view: View, upload: str) -> list[File]:
    pool, secret = view.log.pool, secret_of(request)
    files = await sessions.held(pool, secret, upload) if upload.isalnum() else []
    if not files:
        raise ProblemError(409, say("steps.upload_replaced"))
    return files


async def _review(
    request: HttpRequest,
    view: View,
    form: Form,
    values: Mapping[str, str],
    files: Sequence[File],
    tried: requests.EffectsChangedError,
) -> Response:
    """The step's effects, with its fields kept for the confirmation."""
    kept = {name: value for name, value in values.items() if name not in _OF_THE_REVIEW}
    if files:
        kept["upload"] = await sessions.hold(view.log.pool, secret_of(request), files)
    changed, sets = "expect_effects" in values, []
    if tried.receipt.type == LoadTargets.kind:
        records = sorted(await view.latest(TargetsRecord), key=lambda each: each.data.adoption or 0)
        sets = set_previews(tried.events, [r.data.target_set for r in records if r.data.adoption])
    return page(
        request,
        "review",
        409 if changed else 200,
        form=form,
        receipt=tried.receipt,
        sets=sets,
        kept=kept,
        changed=changed,
        back=local(values.get("back")),
    )


async def _take(
    request: HttpRequest, view: View, step: str, values: Mapping[str, str], posted: FormData
) -> Response:
    form = _form(view, step, values)
    given, upload = read_form(FORMS[step], values), values.get("upload")
    # Files that wait for their confirmation, or those just chosen.
    chosen = await held_files(request, view, upload) if upload else await files_of(posted)
    files = [*chosen, second_set()] if given.pop("second_set", None) else chosen
    asked = await addressed(view, FORMS[step].model_validate(given))
    expected = values.get("expect_effects", requests.NOTHING_TO_REVIEW)
    try:
        # The form's own key, so that a double click takes the step once.
        stored = await requests.append_request(
            view.context, view.actor, asked, files, values.get("key"), expect_effects=expected
        )
    except requests.EffectsChangedError as error:
        return await _review(request, view, form, values, chosen, error)
    receipt = await unless_refused(view, stored)
    if step in saved_forms.SAVABLE:
        await saved_forms.discard(view, step, values["case"].strip())
    return await carry_on(view, receipt, local(values.get("back")))


async def _save_or_discard(view: View, step: str, values: Mapping[str, str]) -> Response:
    case, names = values.get("case", ""), {each.name for each in _form(view, step, values).flat}
    if "save" in values:
        await saved_forms.save(view, step, case, {n: values[n] for n in names & values.keys()})
    else:
        await saved_forms.discard(view, step, case)
    return RedirectResponse(f"/cases/{case}", 303)


def _add_routes(step: str) -> None:
    async def show_form(request: HttpRequest, view: Visitor) -> Response:
        saved = (await saved_forms.of_case(view, request.query_params.get("case", ""))).get(step)
        return await _show(
            request, view, step, {**(saved.fields if saved else {}), **request.query_params}
        )

    async def take_step(request: HttpRequest, view: Visitor, posted: Posted) -> Response:
        view.require(*FORMS[step].roles)
        values = texts_of(posted)
        if "more" in values or "edit" in values:
            return await _show(request, view, step, values)
        try:
            if step in saved_forms.SAVABLE and values.keys() & {"save", "discard"}:
                return await _save_or_discard(view, step, values)
            return await _take(request, view, step, values, posted)
        except (ValidationError, BadValueError, ProblemError) as error:
            return await _show(request, view, step, values, error)

    router.get(f"/steps/{step}")(show_form)
    router.post(f"/steps/{step}")(take_step)


for _step in FORMS:
    _add_routes(_step)
