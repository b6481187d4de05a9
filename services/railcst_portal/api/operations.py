"""The state of the services."""

from fastapi import APIRouter

from railcst.events import Actor, Role
from railcst.runtime import progress
from railcst.text import say

from ..base.problems import ProblemError
from ..base.view import STAFF
from .common import Now, Number

router = APIRouter(tags=["operations"])


@router.get("/me")
async def get_holder(view: Now) -> Actor:
    """Whose token this is."""
    return view.actor


@router.get("/status")
async def get_status(view: Now) -> progress.Status:
    """How far each service has come."""
    return await progress.status(view.log.pool)


@router.get("/parked")
async def list_parked(view: Now) -> list[progress.Parked]:
    """Messages that a service could not handle."""
    view.require(*STAFF)
    return await progress.parked(view.log.pool)


@router.post("/parked/{number}/retry")
async def retry_parked(view: Now, number: Number) -> progress.Parked:
    """Try one again. One that is no event of the log is only taken off the list."""
    view.require(Role.AGENCY)
    if freed := await progress.retry(view.log.pool, number):
        return freed
    raise ProblemError(404, say("portal.not_parked", number=number))
