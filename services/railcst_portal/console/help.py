"""Short help. Only the calendar needs a sign-in, as it comes from the log's rules."""

from fastapi import APIRouter, Request, Response

from railcst.access import people
from railcst.events import Role
from railcst.events.assessments import publication_due
from railcst.method import window
from railcst.rounds import assessment_year

from ..api.common import context_of
from ..base.view import INSIDERS
from ..queries import rounds, targets
from .rendering import page
from .visitor import Anybody, Visitor

router = APIRouter(prefix="/help")


@router.get("")
async def help_page(request: Request, _: Anybody) -> Response:
    return page(request, "help/index")


@router.get("/calendar")
async def calendar_page(request: Request, view: Visitor) -> Response:
    rules, of_figures = await targets.rules(view), await rounds.year_in_hand(view)
    year = assessment_year(of_figures)
    return page(
        request,
        "help/calendar",
        rules=rules,
        year=year,
        window=window(year),
        returns_due=rules.return_due(of_figures),
        publication_due=publication_due(year),
    )


@router.get("/terms")
async def terms_page(request: Request, _: Anybody) -> Response:
    return page(request, "help/terms")


@router.get("/steps")
async def four_steps_page(request: Request, _: Anybody) -> Response:
    return page(request, "help/steps")


@router.get("/contact")
async def contact_page(request: Request, view: Anybody) -> Response:
    listed = []
    if view and view.actor.role in (*INSIDERS, Role.ADMINISTRATOR):
        listed = [each for each in await people.list_people(view.log.pool) if each.email]
    return page(
        request,
        "help/contact",
        contact=context_of(request).settings.contact,
        agency=[each for each in listed if each.role is Role.AGENCY],
        administrators=[each for each in listed if each.role is Role.ADMINISTRATOR],
    )


@router.get("/accessibility")
async def accessibility_page(request: Request, _: Anybody) -> Response:
    return page(request, "help/accessibility")


@router.get("/bundles")
async def bundles_page(request: Request, _: Anybody) -> Response:
    return page(request, "help/bundles")
