"""Taking a step through its form."""

import re
from collections.abc import Mapping
from contextlib import suppress
from uuid import uuid4

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import ValidationError

from railcst.eventlog import progress
from railcst.explain.words import years
from railcst.formats.errors import BadValueError
from railcst.formats.second_set import second_set

from ..api.steps import STEPS
from ..desk import Receipt, lodge, receipt_of
from ..problems import ProblemError, problem_of
from ..queries import assessments
from ..view import View
from .entrance import local
from .forms import FORMS, Form, plan_form
from .rendering import page
from .visits import Posted, Visitor, files_of, texts_of

router = APIRouter()
WAIT = 20
_MOST_MEASURES = 200


async def carry_on(view: View, receipt: Receipt, back: str) -> Response:
    """To the page that shows what the step has done."""
    with suppress(TimeoutError):
        await progress.wait_until_idle(view.log.pool, 5 if receipt.status == "accepted" else 0)
    return RedirectResponse(f"{back}{'&' if '?' in back else '?'}done={receipt.id}", 303)


def _form(view: View, step: str, values: Mapping[str, str]) -> Form:
    view.require(*STEPS[f"/{step}"].roles)
    if step != "cases/plan":
        return FORMS[step]
    shown = sum(name.endswith(".owner") for name in values)
    return plan_form(min(max(shown + 3 * ("more" in values), 3), _MOST_MEASURES))


def _errors(error: Exception, form: Form) -> list[tuple[str, str]]:
    """Each with the field that it is about, where there is one."""
    labels, found = {field.name: field.label for field in form.flat}, []
    for line in problem_of(error).detail.splitlines():
        where, _, cause = line.partition(": ")
        # Where the step allows an accident or "none", pydantic reports on both.
        if "literal['none']" not in where:
            where = re.sub(r"\.(WorstAccident|function-\w+\[.*\])", "", where)
            found.append((where, f"{labels[where]}: {cause}") if where in labels else ("", line))
    return found


async def _show(
    request: Request,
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
    )


def _add_routes(step: str) -> None:
    async def show_form(request: Request, view: Visitor) -> Response:
        return await _show(request, view, step, request.query_params)

    async def take_step(request: Request, view: Visitor, posted: Posted) -> Response:
        form = _form(view, step, values := texts_of(posted))
        if "more" in values:
            return await _show(request, view, step, values)
        try:
            given, files = form.read(values), await files_of(posted)
            if given.pop("second_set", None):
                files.append(second_set())
            asked = STEPS[f"/{step}"].model_validate(given)
            # The form's own key, so that a double click takes the step once.
            lodged = await lodge(view.context, view.actor, asked, files, values.get("key"))
            (receipt := await receipt_of(view.log, lodged, WAIT)).raise_if_refused()
        except (ValidationError, BadValueError, ProblemError) as error:
            return await _show(request, view, step, values, error)
        return await carry_on(view, receipt, local(values.get("back")))

    router.get(f"/steps/{step}")(show_form)
    router.post(f"/steps/{step}")(take_step)


for _step in FORMS:
    _add_routes(_step)
