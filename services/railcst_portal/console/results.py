"""The overview, one result, and editions."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from fastapi import APIRouter, Request, Response

from railcst.advice import LABEL
from railcst.advice.chance import MODEL, Sampling, chance_of
from railcst.advice.dependence import other_outcomes
from railcst.advice.headroom import outlook_of
from railcst.advice.what_if import Move
from railcst.explain import result as explained
from railcst.explain import summary
from railcst.explain.headroom import why_it_passes
from railcst.formats.countries import state_name
from railcst.formats.errors import BadValueError
from railcst.method import FIGURES, Category, Evidence, MethodError, Readings, Result, Step4Reading
from railcst.method.exact import exact_text
from railcst.method.periods import FIRST_ASSESSMENT_YEAR, LAST_YEAR
from railcst.text import quote, say

from ..api.common import Edition, Year
from ..base.problems import ProblemError
from ..base.view import INSIDERS, View
from ..queries import assessments, cases, changes, commentary, diffs, doubts, editions, explanations
from ..queries.advice import advise
from ..queries.readiness import readiness
from ..queries.what_if import read_scenario, what_if
from .numbers import read_number
from .rendering import page
from .visitor import Visitor

router = APIRouter()


@router.get("/overview")
async def overview(
    request: Request, view: Visitor, year: int | None = None, edition: Edition = None
) -> Response:
    years, found = await editions.years(view), None
    if shown := year or editions.usual_year(view, {each.year: each.edition for each in years}):
        try:
            found = await assessments.assessment(view, shown, edition)
        except ProblemError:
            if year:
                raise
    grid: dict[str, dict[Category, Any]] = {}
    for each in sorted(found.results if found else (), key=lambda each: state_name(each.state)):
        grid.setdefault(each.state, {})[each.category] = each
    marked = (each for row in grid.values() for each in row.values() if each.doubt_matters)
    return page(
        request,
        "overview",
        shown_as="/overview",
        years=years,
        found=found,
        grid=grid,
        hanging=summary.hanging((each.state, each.category) for each in marked),
    )


def _advice(evidence: Evidence, year: int, readings: Readings, result: Result) -> dict[str, Any]:
    state, category = result.state, result.category
    both = range(year, min(year + 1, LAST_YEAR) + 1)
    return {
        "outlooks": [outlook_of(evidence, state, each, category, readings) for each in both],
        "above_headroom": why_it_passes(evidence, result),
        "chance": chance_of(evidence, state, year, category, readings),
        "model": MODEL,
        "sampling": Sampling,
    }


def _typed_number(text: str) -> str:
    if (value := read_number(text)) is None:
        raise BadValueError(say("what_if.not_a_number", text=quote(text), small=24.6, large=1500))
    return exact_text(value)


async def _what_if(view: View, asked: Mapping[str, str], year: int, state: str) -> list[Move]:
    figures, targets, readings = [], [], {}
    if value := asked.get("value", "").strip():
        if not re.fullmatch(r"[0-9.]+[eE][-+]?[0-9]+", value):  # An earlier release took these.
            value = _typed_number(value)
        figures.append(f"{state}:{asked.get('of_year')}:{asked.get('figure')}={value}")
    limit = asked.get("nrv", "").strip()  # Per km, as addresses of an earlier release give it.
    if per_billion := asked.get("nrv_per_billion", "").strip():
        limit = f"{_typed_number(per_billion)}e-9"
    if limit:
        targets.append(f"{state}:{asked.get('unit')}={limit}")
    if asked.get("step4") in list(Step4Reading):
        readings["step4"] = asked["step4"]
    recalculate_in = year - 1 if asked.get("recalculate", "").strip() else None
    scenario = read_scenario(figures, targets, recalculate_in)
    return await what_if(view, range(year, year + 1), state, scenario, readings)


@router.get("/results/{year}/{state}/{category}")
async def result_page(
    request: Request,
    view: Visitor,
    year: Year,
    state: str,
    category: Category,
    edition: Edition = None,
) -> Response:
    published, draft = await assessments.workings(view, year, state, edition)
    result = draft.data.result(category)
    figures, events = await explanations.sources(view, published, draft, result)
    own, asked, moves, error = view.sees(result.state), request.query_params, None, None
    if own and "what_if" in asked:
        try:
            moves = await _what_if(view, asked, year, state)
        except (BadValueError, MethodError) as cause:
            error = str(cause)
    advice = None
    if own and result.trace.units:
        advice = await advise(view, result.state, _advice, year, result, apart=False)
    shown = await assessments.assessment(
        view, year, str(published.number) if published else "draft", state
    )
    notes = await doubts.notes_on(view, published.event if published else None)
    related = await cases.listed(view, state, year) if own else []
    return page(
        request,
        "result",
        result=result,
        marked=next((each for each in shown.results if each.category is category), result),
        explanations=[(each, doubts.explanation_of(each, notes)) for each in result.doubts],
        edition=published.number if published else None,
        retracted=published.retracted if published else None,
        explained=explained,
        standing=await explanations.standing_of(view, year, published),
        target_sources=await explanations.target_sources(view, published, result),
        figures=figures,
        events=events,
        own=own,
        case=next((each for each in related if each.category is category), None),
        label=LABEL,
        others=other_outcomes(result),
        advice=advice,
        what_if={
            "moves": moves,
            "error": error,
            "figures": FIGURES,
            "readings": list(Step4Reading),
        },
    )


@router.get("/editions")
async def years_page(request: Request, view: Visitor) -> Response:
    return page(request, "years", years=(await editions.years(view))[::-1])


@router.get("/editions/{year}")
async def editions_page(
    request: Request, view: Visitor, year: Year, before: Edition = None, after: Edition = None
) -> Response:
    published, draft, pending, compared = await editions.editions(view, year), None, [], None
    if view.actor.role in INSIDERS:
        with suppress(ProblemError):
            draft = await assessments.assessment(view, year, "draft")
        pending = await changes.pending(view, year, None) if published else []
    # Without a draft too, the staff are told what the year lacks.
    shows_readiness = view.is_staff and FIRST_ASSESSMENT_YEAR <= year <= LAST_YEAR
    if not published and not draft and not shows_readiness:
        raise ProblemError(404, say("portal.no_results", year=year))
    if before and after:
        compared = await diffs.between(view, f"edition:{before}", f"edition:{after}", year, None)
    return page(
        request,
        "editions",
        year=year,
        editions=published,
        draft=draft,
        ready=await readiness(view, year) if shows_readiness else None,
        commentary=await commentary.parts(view, year) if shows_readiness and draft else [],
        is_issuer_unpublished=shows_readiness
        and bool(draft)
        and await commentary.is_issuer_unpublished(view, year),
        pending=pending,
        compared=compared,
    )
