"""The page of a round."""

from fastapi import APIRouter, Request, Response

from railcst.formats.countries import state_name

from ..api.common import Year
from ..base.view import View
from ..queries.round_table import round_table
from ..queries.rounds import year_in_hand
from .rendering import page
from .visitor import Visitor

router = APIRouter()


async def _page(request: Request, view: View, year: int | None) -> Response:
    table, in_hand = await round_table(view, year), await year_in_hand(view)
    # Those who still owe something come first.
    rows = sorted(table.states, key=lambda each: (not each.missing, state_name(each.state)))
    years = sorted({table.year, in_hand - 1, in_hand, view.now.year - 1}, reverse=True)
    return page(request, "round", round=table, rows=rows, years=years)


@router.get("/round")
async def round_in_hand_page(request: Request, view: Visitor) -> Response:
    return await _page(request, view, None)


@router.get("/round/{year}")
async def round_page(request: Request, view: Visitor, year: Year) -> Response:
    return await _page(request, view, year)
