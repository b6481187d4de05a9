"""Typing a return. It becomes a file, and goes the way of any other."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from railcst.events.returns import IndicatorsComputed, Submit
from railcst.explain.words import label
from railcst.formats import File, ReadOptions
from railcst.formats.definitions import DEFINITIONS
from railcst.formats.errors import BadValueError
from railcst.formats.limits import YEARS
from railcst.formats.output import to_csv
from railcst.method import FIGURES, Figures
from railcst.method.doubts import Cause, doubts_of_year
from railcst.method.exact import exact_text
from railcst.method.figures import BY_KIND, COUNTS
from railcst.method.totals import following_totals
from railcst.text import say
from railcst.text.language import current
from railcst.text.translation import tr, tr_later

from ..base.problems import problem_of
from ..base.view import View
from ..queries import rounds
from ..sign_in import unsent
from ..taking.preview import preview
from . import filling, uploads
from .field_errors import errors_of
from .filling import Filling
from .forms import Field, Form, WrongFieldsError
from .numbers import WRITTEN_IN, language_of, read_count, read_kilometres, write_number
from .remarks import owed_besides
from .rendering import address, page
from .steps import REFUSALS, after_failure, carry_on, confirmed_before, nothing_to_check
from .visitor import Posted, Visitor, texts_of
from .wording import TYPED_RETURN

router = APIRouter()
_Typed = dict[str, Fraction | None]
_STATE = Field("state", tr_later("State"), hint=tr_later("Its code or name."), required=True)
_YEAR = Field("year", tr_later("Year of the figures"), "number", required=True)


def _figures_form() -> Form:
    return Form(
        "", "", (*(Field(each, label(each)) for each in FIGURES), uploads.NOTE.translated())
    )


def _chosen(view: View, values: Mapping[str, str]) -> tuple[str, int]:
    state, year, wrong = None, values.get("year", "").strip(), dict[str, str]()
    try:
        if not (state := view.scope(values.get("state", "").strip())):
            wrong["state"] = say("form.missing")
    except BadValueError as error:
        wrong["state"] = str(error)
    if not re.fullmatch("[0-9]{4}", year) or not YEARS[0] <= int(year) <= view.now.year:
        wrong["year"] = say("portal.year_out_of_range", first=YEARS[0], last=view.now.year)
    if wrong or not state:
        raise WrongFieldsError(wrong)
    return state, int(year)


def _query(view: View, state: str, year: object) -> dict[str, str]:
    """A return has one address, under which its unsent figures are kept."""
    return {"year": str(year)} | ({} if view.actor.state else {"state": state})


def _other_year(view: View, state: str, year: int) -> str:
    return address("enter", from_year=year, state=None if view.actor.state else state)


def _left_form(request: Request, view: View) -> str:
    """Where the work is kept whose year is being chosen again."""
    given = request.query_params
    query = _query(view, given.get("state", ""), given.get("from_year", ""))
    return filling.kept_under("/enter", query)


async def _unsent_fields(view: View, kept_under: str) -> dict[str, str]:
    found = await unsent.find(view.log.pool, view.holder, kept_under, view.context.clock())
    return found.fields if found else {}


def _movable(fields: Mapping[str, str]) -> dict[str, str]:
    """Not what the form showed from the record, and no withdrawal."""
    return {f: fields[f] for f in _touched(fields) if fields.get(f, "").strip()}


async def _move(view: View, source: str, target: str, held: Figures) -> None:
    if _touched(await _unsent_fields(view, target)):
        raise WrongFieldsError({"year": say("form.year_has_unsent_figures")})
    left = await _unsent_fields(view, source)
    fields = _rewritten(left, _movable(left))
    fields |= {f"was.{f}": write_number(held[f]) for f in fields if f in held}
    fields |= {"reason": left.get("reason", ""), WRITTEN_IN: current().code}
    await unsent.keep(view.log.pool, view.holder, target, fields, [], view.context.clock())
    await unsent.forget(view.log.pool, view.holder, source)


async def _change_year(request: Request, view: View, values: Mapping[str, str]) -> Response:
    source, show = _left_form(request, view), None
    try:
        state, year = _chosen(view, values)
        target = filling.kept_under("/enter", query := _query(view, state, year))
        if "move" in values and target != source and _movable(await _unsent_fields(view, source)):
            await _move(view, source, target, await _held(view, state, year))
            show = "moved"
    except WrongFieldsError as error:
        return await _year_page(request, view, values, error)
    return RedirectResponse(address("enter", **query, show=show), 303)


async def _year_page(
    request: Request, view: View, values: Mapping[str, str], error: Exception | None = None
) -> Response:
    """The year is chosen on a page of its own, so that no figures are typed under another one."""
    state = view.actor.state
    with suppress(BadValueError):
        state = view.scope(values.get("state", "").strip())
    owed = [
        each
        for each in await rounds.open_rounds(view)
        if any(state in (None, owing.state) for owing in each.outstanding)
    ]
    year = owed[0].year if owed else await rounds.year_in_hand(view)
    asked = (_YEAR,) if view.actor.state else (_STATE, _YEAR)
    form = Form(tr("Enter a return"), tr("Continue"), [each.translated() for each in asked])
    return page(
        request,
        "entry_year",
        422 if error else 200,
        form=form,
        values={"year": str(min(year, view.now.year)), **values},
        movable=_movable(await _unsent_fields(view, _left_form(request, view))),
        owed=owed,
        errors=errors_of(error, form),
    )


async def _held(view: View, state: str, year: int) -> Figures:
    found = await view.latest(IndicatorsComputed, state, year)
    return found[0].data.figures if found else {}


def _check_totals(held: Figures, changed: _Typed) -> Iterator[tuple[str, str]]:
    """A total may hold persons of unknown category, but can never be less than its parts."""
    after = {**held, **changed, **following_totals(held, changed)}
    figures = {figure: value for figure, value in after.items() if value is not None}
    for doubt in doubts_of_year("", {0: figures}, 0):
        if not changed.keys() & {*doubt.figures}:
            continue
        if doubt.cause is Cause.PART:  # Either of the two may be the wrong one.
            *parts, whole = doubt.figures
            cause = doubt.detail if whole in COUNTS else say("form.check_km", cause=doubt.detail)
            yield from ((each, cause) for each in (whole, parts[0]))
        elif doubt.cause is Cause.SUM:
            whole, *parts = doubt.figures
            if sum(figures[each] for each in parts) > figures[whole]:
                yield whole, doubt.detail


def _touched(values: Mapping[str, str]) -> list[str]:
    """Only these are sent, so that a colleague's correction meanwhile is not undone."""
    return [f for f in FIGURES if values.get(f, "").strip() != values.get(f"was.{f}", "")]


def _read(figure: str, text: str, language: str) -> Fraction | None:
    if not text.strip():
        return None
    return (
        Fraction(read_count(text, language))
        if figure in COUNTS
        else read_kilometres(text, language)
    )


def _rewritten(values: Mapping[str, str], figures: Iterable[str]) -> dict[str, str]:
    """As typed; but if that was in another language, with the marks of this one."""
    typed, language = {each: values.get(each, "") for each in figures}, language_of(values)
    if language != current().code:
        for figure, text in typed.items():
            with suppress(BadValueError):
                if (value := _read(figure, text, language)) is not None:
                    typed[figure] = write_number(value)
    return typed


def _changed(held: Figures, values: Mapping[str, str]) -> _Typed:
    changed, wrong = _Typed(), dict[str, str]()
    for figure in _touched(values):
        try:
            changed[figure] = _read(figure, values.get(figure, ""), language_of(values))
        except BadValueError as error:
            wrong[figure] = str(error)
    if wrong := wrong or dict(_check_totals(held, changed)):
        raise WrongFieldsError(wrong)
    if not changed:
        raise BadValueError(say("portal.nothing_entered"))
    return changed


def _submission(
    state: str, year: int, changed: _Typed, values: Mapping[str, str]
) -> tuple[Submit, list[File]]:
    row: dict[str, object] = {"state": state, "year": year, "source": "csi"}
    row |= {
        figure: None if value is None else exact_text(value) for figure, value in changed.items()
    }
    file = File(TYPED_RETURN.format(state, year), to_csv(list(row), [row]).encode())
    return Submit(reason=values.get("reason", "").strip(), options=ReadOptions(decimal="point")), [
        file
    ]


async def _form_page(
    request: Request,
    view: View,
    work: Filling,
    state: str,
    year: int,
    error: Exception | None = None,
) -> Response:
    held = {figure: write_number(v) for figure, v in (await _held(view, state, year)).items()}
    typed = _rewritten(work.fields, _touched(work.fields))
    before = await _held(view, state, year - 1)
    return page(
        request,
        "entry",
        problem_of(error).status if error else 200,
        work=work,
        state=state,
        year=year,
        groups=BY_KIND,
        definitions=DEFINITIONS,
        note=uploads.NOTE.translated(),
        before={figure: write_number(value) for figure, value in before.items()},
        held=held,
        owed_besides=await owed_besides(view, [(state, year)]),
        values=held | typed | {"reason": work.fields.get("reason", "")},
        errors=errors_of(error, _figures_form()),
    )


@router.get("/enter")
async def entry_page(request: Request, view: Visitor) -> Response:
    view.require(*Submit.roles)
    needed = {"year"} if view.actor.state else {"state", "year"}
    if not needed <= request.query_params.keys():
        return await _year_page(request, view, filling.linked(request))
    try:
        state, year = _chosen(view, request.query_params)
    except WrongFieldsError as error:
        return await _year_page(request, view, filling.linked(request), error)
    own = address("enter", **_query(view, state, year))
    if filling.url_of(request) != own:
        return RedirectResponse(own, 303)
    work = await filling.resume(request, view)
    if work.wants_check and not work.typed:
        return nothing_to_check(request, work)
    if not work.typed or not (work.wants_check or work.show == "errors"):
        return await _form_page(request, view, work, state, year)
    held = await _held(view, state, year)
    try:
        changed = _changed(held, work.fields)
        found = await preview(view, *_submission(state, year, changed, work.fields))
        found.receipt.raise_if_refused()
    except REFUSALS as error:
        if work.wants_check:
            return after_failure(request, work.fields, error)
        return await _form_page(request, view, work, state, year, error)
    if not work.wants_check:
        return await _form_page(request, view, work, state, year)
    typed = {"state": state, "year": year, "held": held, "changed": changed}
    typed["other_year"] = _other_year(view, state, year)
    return await uploads.check_page(request, view, work, work.fields, found, typed=typed)


@router.post("/enter")
async def send_entry(request: Request, view: Visitor, posted: Posted) -> Response:
    view.require(*Submit.roles)
    values = texts_of(posted)
    if "from_year" in request.query_params:
        return await _change_year(request, view, values)
    state, year = _chosen(view, request.query_params)
    if "start_again" in values:
        return await filling.start_again(request, view)
    if receipt := await confirmed_before(view, values):
        return await carry_on(view, receipt, "/")
    await filling.keep(request, view.holder, values)
    if "other_year" in values:
        return RedirectResponse(_other_year(view, state, year), 303)
    if "expect_effects" not in values:
        return filling.redirect(request, "" if "save" in values else "check")
    try:
        changed = _changed(await _held(view, state, year), values)
        step, files = _submission(state, year, changed, values)
        return await uploads.submit(request, view, values, step, files)
    except REFUSALS as error:
        return after_failure(request, values, error)
