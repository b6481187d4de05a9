"""Reviewing and approving a step that waits."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from ..api.approvals import APPROVERS
from ..base.problems import ProblemError
from ..base.view import View
from ..queries.steps import waiting_steps
from ..taking import requests
from ..taking.receipts import receipt_of
from .rendering import address, page
from .steps import carry_on, unless_refused
from .visitor import Posted, Visitor, texts_of

router = APIRouter()


async def _review(request: Request, view: View, request_id: str, *, changed: bool) -> Response:
    view.require(*APPROVERS)
    waiting = await view.request(request_id)
    first = await receipt_of(view, waiting)
    if first.status != "waiting":
        # The link in a mail outlives the wait.
        return RedirectResponse(address("requests", first.id), 303)
    try:
        now, obstacle = (await requests.try_approval(view.context, waiting, view.actor)).receipt, ""
        now.raise_if_refused()
    except ProblemError as error:
        now, obstacle = first, error.problem.detail
    return page(
        request,
        "approval",
        409 if changed else 200,
        first=first,
        now=now,
        obstacle=obstacle,
        changed=changed,
    )


@router.get("/approvals")
async def approvals_page(request: Request, view: Visitor) -> Response:
    return page(request, "approvals", waiting=await waiting_steps(view))


@router.get("/approvals/{request_id}")
async def approval_page(request: Request, view: Visitor, request_id: str) -> Response:
    return await _review(request, view, request_id, changed=False)


@router.post("/approvals/{request_id}")
async def approve(request: Request, view: Visitor, request_id: str, posted: Posted) -> Response:
    view.require(*APPROVERS)
    waiting, expected = await view.request(request_id), texts_of(posted).get("expect_effects", "")
    try:
        taken = await requests.approve(view.context, waiting, view.actor, expected)
    except requests.EffectsChangedError:
        return await _review(request, view, request_id, changed=True)
    receipt = await unless_refused(view, taken)
    return await carry_on(view, receipt, "/approvals")
