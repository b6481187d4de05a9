"""Approving a step that waits. Sending it back is a step like any other."""

from fastapi import APIRouter, Response
from fastapi import Request as HttpRequest
from pydantic import BaseModel, ConfigDict

from railcst.events import Role
from railcst.events.retractions import RequestId
from railcst.text import say

from ..base.problems import ProblemError
from ..queries.steps import Waiting, waiting_steps
from ..taking import requests
from ..taking.receipts import Receipt, receipt_of
from .common import Now, Viewer, Wait
from .steps import STORED, DryRun, ExpectedEffects, answered, check_safeguards

router = APIRouter(tags=["steps"])
APPROVERS = Role.AGENCY, Role.COMMISSION


class Approve(BaseModel):
    model_config = ConfigDict(extra="forbid")

    request: RequestId


@router.get("/approvals")
async def list_waiting(view: Viewer) -> list[Waiting]:
    """The steps that wait for approval."""
    return await waiting_steps(view)


@router.post(
    "/approvals/approve",
    responses=STORED,
    openapi_extra={
        "requestBody": {
            "required": True,
            "content": {"application/json": {"schema": Approve.model_json_schema()}},
        }
    },
)
async def approve(
    http: HttpRequest,
    response: Response,
    view: Now,
    wait: Wait = 5,
    dry_run: DryRun = False,
    expect_effects: ExpectedEffects = None,
) -> Receipt:
    """Approve another person's step. By default, it must still have the effects in its receipt."""
    view.require(*APPROVERS)
    check_safeguards(http)
    waiting = await view.request(Approve.model_validate_json(await http.body()).request.strip())
    if dry_run:
        tried = await requests.try_approval(view.context, waiting, view.actor)
        tried.check(expect_effects)
        return tried.receipt
    if expect_effects is None:
        shown = await receipt_of(view, waiting)
        if shown.status != "waiting":
            raise ProblemError(409, say("portal.wait_is_over", outcome=shown.detail))
        expect_effects = shown.effects.digest if shown.effects else ""
    taken = await requests.approve(view.context, waiting, view.actor, expect_effects)
    return answered(response, await receipt_of(view, taken, wait))
