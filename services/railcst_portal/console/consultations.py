"""A state's draft for comment, and who has answered."""

from fastapi import APIRouter, Request, Response

from railcst.explain import findings

from ..api.common import Year
from ..queries import assessments, consultations, targets
from .rendering import page
from .visitor import Visitor

router = APIRouter()


@router.get("/consultations/{year}")
async def consultation_page(
    request: Request, view: Visitor, year: Year, state: str | None = None
) -> Response:
    if only := view.scope(state):
        found = await consultations.of_state(view, year, only)
        is_history = (await targets.rules(view)).is_history(year)
        drafted = await assessments.draft_year(view, year, only) if found.findings else None
        return page(
            request,
            "consultation",
            found=found,
            verdicts={each.category: each for each in drafted.verdicts} if drafted else {},
            is_history=is_history,
            explained=findings,
        )
    return page(request, "consultations", year=year, rows=await consultations.of_year(view, year))
