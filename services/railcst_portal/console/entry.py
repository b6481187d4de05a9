"""Typing a return. It becomes a file, and goes the way of any other."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction

from fastapi import APIRouter, Request, Response

from railcst.events.returns import IndicatorsComputed, Submit
from railcst.explain.words import name, number
from railcst.formats import File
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

from ..base.view import View
from .rendering import page
from .uploads import preview_page
from .visitor import Posted, Visitor, texts_of

router = APIRouter()
_Typed = dict[str, Fraction | None]


def _chosen(view: View, values: Mapping[str, str]) -> tuple[str | None, int]:
    view.require(*Submit.roles)
    text = values.get("year", "").strip() or str(view.now.year - 2)
    if not re.fullmatch("[0-9]{4}", text) or not YEARS[0] <= int(text) <= view.now.year:
        raise BadValueError(say("portal.year_out_of_range", first=YEARS[0], last=view.now.year))
    return view.scope(values.get("state", "").strip()), int(text)


async def _held(view: View, state: str | None, year: int) -> Figures:
    found = await view.latest(IndicatorsComputed, state, year) if state else []
    return found[0].data.figures if found else {}


def _number(figure: str, text: str) -> Fraction | None:
    """Nothing that could be read in two ways, such as 1,270 or 12.345."""
    digits = "".join(text.split())
    if re.fullmatch(r"[0-9]{1,3}(,[0-9]{3}){2,5}", digits):
        digits = digits.replace(",", "")
    decimals = "" if figure in COUNTS else r"(\.([0-9]{1,2}|[0-9]{4,6}))?"
    if digits and not re.fullmatch(f"[0-9]{{1,16}}{decimals}", digits):
        code = "portal.write_whole_number" if figure in COUNTS else "portal.write_kilometres"
        raise BadValueError(say(code, figure=name(figure)))
    return Fraction(digits) if digits else None


def _spaced(value: Fraction) -> str:
    """In threes, so that a zero too many shows."""
    whole, point, decimals = exact_text(value).partition(".")
    return f"{int(whole):,}".replace(",", " ") + point + decimals if whole.isdigit() else whole


def _check_totals(held: Figures, changed: _Typed) -> Iterator[tuple[str, str]]:
    """A total may hold persons of unknown category, but can never be less than its parts."""
    after = {**held, **changed, **following_totals(held, changed)}
    figures = {figure: value for figure, value in after.items() if value is not None}
    for doubt in doubts_of_year("", {0: figures}, 0):
        whole, *parts = doubt.figures
        is_short = (
            doubt.cause is Cause.SUM and sum(figures[each] for each in parts) > figures[whole]
        )
        if (is_short or doubt.cause is Cause.PART) and changed.keys() & {*doubt.figures}:
            yield whole, doubt.detail


async def _form(
    request: Request, view: View, values: Mapping[str, str], errors: Mapping[str, str]
) -> Response:
    state, year = _chosen(view, values)
    held = {figure: _spaced(value) for figure, value in (await _held(view, state, year)).items()}
    before = await _held(view, state, year - 1)
    return page(
        request,
        "entry",
        422 if errors else 200,
        state=state,
        year=year,
        groups=BY_KIND,
        definitions=DEFINITIONS,
        before={figure: number(value, 12) for figure, value in before.items()},
        shown={figure: values.get(f"was.{figure}", held.get(figure, "")) for figure in FIGURES},
        values=held | dict(values),
        errors=errors,
    )


@router.get("/enter")
async def entry_page(request: Request, view: Visitor) -> Response:
    return await _form(request, view, request.query_params, {})


@router.post("/enter")
async def check_entry(request: Request, view: Visitor, posted: Posted) -> Response:
    values, errors, changed = texts_of(posted), dict[str, str](), _Typed()
    state, year = _chosen(view, values)
    if "again" in values:  # Back from the preview.
        return await _form(request, view, values, {})
    # Only what was changed in the form, so that a colleague's correction meanwhile is not undone.
    for figure in FIGURES:
        typed, shown = values.get(figure, ""), values.get(f"was.{figure}", "")
        if "".join(typed.split()) == "".join(shown.split()):
            continue
        try:
            changed[figure] = _number(figure, typed)
        except BadValueError as error:
            errors[figure] = str(error)
    errors = errors or dict(_check_totals(await _held(view, state, year), changed))
    if errors or not changed or not state:
        return await _form(request, view, values, errors or {"": say("portal.nothing_entered")})
    row: dict[str, object] = {"state": state, "year": year, "source": "csi"}
    row |= {
        figure: None if value is None else exact_text(value) for figure, value in changed.items()
    }
    file = File(f"typed return {state} {year}.csv", to_csv(list(row), [row]).encode())
    given = {"reason": values.get("reason", ""), "options.decimal": "point"}
    return await preview_page(request, view, given, [file], typed=values)
