"""Explanations, comparisons and proofs."""

from collections.abc import AsyncIterator
from contextlib import aclosing
from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse

from railcst.audit import proofs, records
from railcst.audit.bundle import Bundle
from railcst.events import Role
from railcst.method import Category
from railcst.text import say

from ..base.problems import ProblemError
from ..base.view import STAFF
from ..queries import access, diffs, evidence, explanations
from ..queries.explanations import Explanation
from .common import Edition, Limit, Now, Position, Viewer, Year

router = APIRouter(tags=["audit"])
_MOMENT = "A log position, a time, or edition:N."


class Consistency(proofs.Head):
    earlier: int
    proof: list[str]


@router.get("/assessments/{year}/{state}/{category}/explanation")
async def explain_result(
    view: Viewer, year: Year, state: str, category: Category, edition: Edition = None
) -> Explanation:
    """How a result came about, back to each file, cell and sender."""
    return await explanations.of_result(view, year, state, category, edition)


@router.get("/target-explanation")
async def explain_target(view: Viewer, name: str, state: str, unit: str) -> Explanation:
    """How an NRV came about, or a CST where the state is EU."""
    return await explanations.of_target(view, name, state, unit)


@router.get("/cases/{case}/explanation")
async def explain_case(view: Viewer, case: str) -> Explanation:
    """A case's story, and the result behind it."""
    return await explanations.of_case(view, case)


@router.get("/diff")
async def get_diff(
    view: Viewer,
    before: Annotated[str, Query(alias="from", description=_MOMENT)],
    after: Annotated[str | None, Query(alias="to", description=f"{_MOMENT} Default: now.")] = None,
    year: int | None = None,
    state: str | None = None,
) -> list[diffs.Difference]:
    """The outcomes that differ, each with the submissions and decisions that changed it."""
    return await diffs.between(view, before, after, year, state)


@router.get("/assessments/{year}/{state}/{category}/bundle")
async def bundle_result(
    view: Viewer, year: Year, state: str, category: Category, edition: Edition = None
) -> Bundle:
    """The evidence for one result."""
    return await evidence.of_result(view, year, state, category, edition)


@router.get("/cases/{case}/bundle")
async def bundle_case(view: Viewer, case: str) -> Bundle:
    """The evidence for one case."""
    return await evidence.of_case(view, case)


@router.get("/requests/{request}/bundle")
async def bundle_receipt(view: Viewer, request: str) -> Bundle:
    """Proof of a request and its answer."""
    return await evidence.of_receipt(view, request)


@router.get("/assessments/{year}/bundle")
async def bundle_publication(view: Viewer, year: Year, edition: Edition = None) -> Bundle:
    """Proof of an edition."""
    return await evidence.of_publication(view, year, edition)


@router.get("/log")
async def read_log(
    view: Viewer, after: Position = 0, limit: Limit = 100
) -> list[evidence.LogEntry]:
    """The events themselves."""
    return await evidence.entries(view, after, limit)


@router.get("/access")
async def list_access(
    view: Viewer, on: date | None = None, role: Role | None = None
) -> list[access.Access]:
    """The people, tokens and sign-ins that were valid at some moment of a day. Default: today."""
    return await access.who_could_act(view, on, role)


@router.get("/export", response_class=StreamingResponse)
async def export_log(view: Now, unsigned: bool = False) -> StreamingResponse:
    """The log and its files as JSON Lines. It waits for a checkpoint, and ends there."""
    view.require(*STAFF)
    is_signed = not unsigned and await records.wait_for_checkpoint(view.log.pool)
    read = records.signed_records if is_signed else records.from_database

    async def lines() -> AsyncIterator[bytes]:
        with view.context.quotas.worker_slot(view.actor):
            yield b""
            async with aclosing(read(view.log.pool)) as found:
                async for line in records.exported(found):
                    yield line

    await anext(export := lines())  # Past the quota, this raises before the answer has begun.
    return StreamingResponse(export, media_type="application/jsonl")


@router.get("/checkpoint")
async def get_checkpoint(view: Viewer) -> proofs.Head:
    """The latest signed checkpoint; with `as_of`, the first that covers that moment."""
    try:
        return await proofs.signed_head(view.log.pool, view.until, first=view.is_past)
    except proofs.UnsignedError:
        if view.is_past:
            raise
        return await proofs.signed_head(view.log.pool, wait=0)


@router.get("/checkpoint/consistency")
async def get_consistency(view: Viewer, earlier: Annotated[int, Query(ge=1)]) -> Consistency:
    """The RFC 9162 proof that the latest checkpoint extends the one of an earlier size."""
    head = await get_checkpoint(view)
    if earlier > head.size:
        raise ProblemError(422, say("portal.checkpoint_too_small", size=head.size))
    tree = await proofs.tree_of(view.log.pool, head.size)
    return Consistency(
        **dict(head), earlier=earlier, proof=proofs.encoded(tree.consistency(earlier))
    )
