"""Reviewing and approving a step that waits."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from ..api.approvals import APPROVERS
from ..base.problems import ProblemError
from ..queries.steps import waiting_steps
from ..taking import requests
from ..taking.receipts import receipt_of
from .remarks import weighed
from .rendering import address, page
from .steps import after_failure, carry_on, unless_refused
from .visitor import Posted, Visitor, texts_of

router = APIRouter()


@router.get("/approvals")
async def approvals_page(request: Request, view: Visitor) -> Response:
    return page(request, "approvals", waiting=await waiting_steps(view))


@router.get("/approvals/{request_id}")
async def approval_page(request: Request, view: Visitor, request_id: str) -> Response:
    view.require(*APPROVERS)
    waiting = await view.request(request_id)
    first = await receipt_of(view, waiting)
    if first.status != "waiting":
        # The link in a mail outlives the wait.
        return RedirectResponse(address("requests", first.id), 303)
    try:
        tried = await requests.try_approval(view.context, waiting, view.actor)
        now, obstacle = tried.receipt, ""
        now.raise_if_refused()
        doubts = await weighed(view, now.doubts, tried.rehearsed.ledger)
    except ProblemError as error:
        now, obstacle, doubts = first, error.problem.detail, []
    changed = request.query_params.get("show") == "changed"
    return page(
        request,
        "approval",
        409 if changed else 200,
        first=first,
        now=now,
        doubts=doubts,
        obstacle=obstacle,
        changed=changed,
    )


@router.post("/approvals/{request_id}")
async def approve(request: Request, view: Visitor, request_id: str, posted: Posted) -> Response:
    view.require(*APPROVERS)
    waiting, values = await view.request(request_id), texts_of(posted)
    expected = values.get("expect_effects", "")
    try:
        taken = await requests.approve(view.context, waiting, view.actor, expected)
        receipt = await unless_refused(view, taken)
    except ProblemError as error:
        return after_failure(request, values, error)
    return await carry_on(view, receipt, "/approvals")
