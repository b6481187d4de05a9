"""Taking a step through its form."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from fastapi import APIRouter, Response
from fastapi import Request as HttpRequest
from fastapi.responses import RedirectResponse
from pydantic import ValidationError

from railcst.events import Event, Request
from railcst.events.commentary import WriteCommentary
from railcst.events.targets import LoadTargets, TargetsRecord
from railcst.formats import File
from railcst.formats.errors import BadValueError
from railcst.formats.second_set import second_set
from railcst.runtime import progress

from ..base.problems import ProblemError, problem_of
from ..base.view import View
from ..queries import commentary
from ..taking import requests
from ..taking.addressing import addressed
from ..taking.receipts import Receipt, receipt_of
from ..taking.retries import request_id
from . import filling, saved_forms
from .accident_form import periods
from .field_errors import errors_of
from .filling import Filling
from .forms import FORMS, form_of, read_form
from .obstacles import obstacle
from .remarks import warnings_apart, without_repeats
from .rendering import page
from .set_preview import set_previews
from .sign_in import local
from .visitor import Posted, Visitor, files_of, texts_of

router = APIRouter()
REFUSALS = (ValidationError, BadValueError, ProblemError)
_WAIT = 20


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


async def confirmed_before(view: View, values: Mapping[str, str]) -> Receipt | None:
    """The step that an earlier click on the same check page took."""
    if "expect_effects" in values and (
        id_ := await request_id(view.log, view.actor, values.get("key"))
    ):
        for stored in (await view.log.history(Request, id_))[:1]:
            receipt = await receipt_of(view, stored, _WAIT, effects=False)
            return None if receipt.refusal else receipt
    return None


def after_failure(request: HttpRequest, values: Mapping[str, str], error: Exception) -> Response:
    """To the page that rehearses the step again, and so can say why it was not taken."""
    if isinstance(error, requests.EffectsChangedError):
        return filling.redirect(request, "changed" if "expect_effects" in values else "check")
    if problem_of(error).status >= 500:  # No rehearsal would show that.
        raise error
    return filling.redirect(request, "errors")


def nothing_to_check(request: HttpRequest, work: Filling) -> Response:
    return page(request, "nothing_to_check", work=work)


async def _values(request: HttpRequest, view: View, step: str, work: Filling) -> dict[str, str]:
    """What the person typed goes before their state's saved draft, and before the link."""
    linked, form = filling.linked(request), form_of(FORMS[step], {})
    if work.fields:
        values = dict(work.fields)
        if not work.show:  # They came by a link again, from a page that may show newer drafts.
            renewed = ("back", *(each.name for each in form.flat if each.kind == "hidden"))
            values |= {name: linked.get(name, "") for name in renewed}
    else:
        saved = (await saved_forms.of_case(view, linked.get("case", ""))).get(step)
        values = (saved.fields if saved else {}) | linked
        for period in await periods(view, step, linked):
            values = period.fields | values
        if FORMS[step] is WriteCommentary:
            values |= await commentary.form_values(
                view, linked.get("year", ""), linked.get("on", "")
            )
    if any(f.kind == "fixed" and f.required and not values.get(f.name) for f in form.flat):
        values["by_hand"] = "1"
    return values


async def _asked(
    view: View, step: str, values: Mapping[str, str], chosen: Sequence[File]
) -> tuple[Request, list[File]]:
    given = read_form(FORMS[step], values)
    files = [*chosen, second_set()] if given.pop("second_set", None) else list(chosen)
    return await addressed(view, FORMS[step].model_validate(given)), files


async def _rehearsed(
    view: View, step: str, values: Mapping[str, str], chosen: Sequence[File]
) -> requests.DryRun:
    tried = await requests.dry_run(
        view.context, view.actor, *await _asked(view, step, values, chosen)
    )
    tried.receipt.raise_if_refused()
    return tried


async def _form_page(
    request: HttpRequest, view: View, step: str, work: Filling, values: Mapping[str, str]
) -> Response:
    form = form_of(FORMS[step], values, more=work.show == "more")
    form = form.asking_only(request.query_params.get("only"))
    shown = {"form": form, "work": work, "values": values, "back": local(values.get("back"))}
    error = None
    if work.show == "errors" and work.typed:
        try:
            await _rehearsed(view, step, values, work.files)
        except REFUSALS as refusal:
            error = refusal
    elif problem := await obstacle(view, FORMS[step], form, values):
        return page(request, "obstacle", problem.status, problem=problem, **shown)
    shown["values"] = form.rewritten(values)
    return page(
        request,
        "form",
        problem_of(error).status if error else 200,
        facts=[(each.label, each.text) for each in await periods(view, step, values)],
        errors=errors_of(error, form),
        can_grow=step == "cases/plan",
        can_save=step in saved_forms.SAVABLE,
        saved=(await saved_forms.of_case(view, values.get("case", ""))).get(step),
        **shown,
    )


async def _check_page(
    request: HttpRequest, view: View, step: str, work: Filling, values: Mapping[str, str]
) -> Response:
    if not work.fields:
        return nothing_to_check(request, work)
    try:
        tried = await _rehearsed(view, step, values, work.files)
    except REFUSALS as error:
        return after_failure(request, values, error)
    sets = []
    if FORMS[step] is LoadTargets:
        records = sorted(await view.latest(TargetsRecord), key=lambda each: each.data.adoption or 0)
        adopted = [each.data.target_set for each in records if each.data.adoption]
        sets = set_previews(tried.rehearsed.events, adopted)
    warnings, notes = warnings_apart(without_repeats(tried.receipt.notes))
    return page(
        request,
        "review",
        409 if work.show == "changed" else 200,
        form=form_of(FORMS[step], values),
        work=work,
        values=values,
        receipt=tried.receipt,
        warnings=warnings,
        notes=notes,
        sets=sets,
        back=local(values.get("back")),
    )


async def _take(
    request: HttpRequest, view: View, step: str, values: Mapping[str, str], chosen: Sequence[File]
) -> Response:
    stored = await requests.append_request(
        view.context,
        view.actor,
        *await _asked(view, step, values, chosen),
        values.get("key"),
        expect_effects=values.get("expect_effects", requests.NOTHING_TO_REVIEW),
    )
    receipt = await unless_refused(view, stored)
    await filling.forget(request, view)
    if step in saved_forms.SAVABLE:
        await saved_forms.discard(view, step, values["case"].strip())
    return await carry_on(view, receipt, local(values.get("back")))


async def _save_or_discard(
    request: HttpRequest, view: View, step: str, values: Mapping[str, str], files: Sequence[File]
) -> Response:
    case, names = values.get("case", ""), {each.name for each in form_of(FORMS[step], values).flat}
    if "save" in values:
        await saved_forms.save(view, step, case, {n: values[n] for n in names & values.keys()})
    else:
        await saved_forms.discard(view, step, case)
    # The text is the state's now, and a colleague may change it. The documents stay this person's.
    if "save" in values and files:
        await filling.keep(request, view.holder, {})
    else:
        await filling.forget(request, view)
    return RedirectResponse(f"/cases/{case}", 303)


def _add_routes(step: str) -> None:
    async def show_form(request: HttpRequest, view: Visitor) -> Response:
        view.require(*FORMS[step].roles)
        work = await filling.resume(request, view)
        show = _check_page if work.wants_check else _form_page
        return await show(request, view, step, work, await _values(request, view, step, work))

    async def take_step(request: HttpRequest, view: Visitor, posted: Posted) -> Response:
        view.require(*FORMS[step].roles)
        values = texts_of(posted)
        if "start_again" in values:
            return await filling.start_again(request, view)
        if receipt := await confirmed_before(view, values):
            return await carry_on(view, receipt, local(values.get("back")))
        kept = await filling.keep(request, view.holder, values, await files_of(posted))
        if filling.TOO_MANY_FILES in kept.fields:
            return filling.redirect(request, "errors")
        if "more" in values:
            return filling.redirect(request, "more")
        try:
            if step in saved_forms.SAVABLE and values.keys() & {"save", "discard"}:
                return await _save_or_discard(request, view, step, values, kept.files)
            return await _take(request, view, step, values, kept.files)
        except REFUSALS as error:
            return after_failure(request, values, error)

    router.get(f"/steps/{step}")(show_form)
    router.post(f"/steps/{step}")(take_step)


for _step in FORMS:
    _add_routes(_step)
