"""Advice, worked out from the log. None of it is written there."""

import asyncio
from collections.abc import Callable
from typing import Any, TypeVar

from railcst import workers
from railcst.advice import chance, headroom
from railcst.draft_inputs import advice_inputs
from railcst.method import Figures
from railcst.method.periods import LAST_YEAR
from railcst.projections import evidence_of, rules_of
from railcst.text import say

from ..base.problems import ProblemError
from ..base.shared_work import run_shared
from ..base.view import View

T = TypeVar("T")


async def advise(
    view: View, state: str | None, work: Callable[..., T], year: int, *more: Any, apart: bool = True
) -> T:
    """`work(evidence, year, readings, *more)`, once for as long as its inputs stay as they are.

    A page's few milliseconds are not done `apart`, where they would wait behind simulations.
    """
    whole = await view.snapshot()
    # A result's page also has the outlook for the next year.
    inputs = advice_inputs(whole, state, year, min(year + 1, LAST_YEAR))
    ledger = whole.only(inputs)
    key = work, hash(tuple((each.id, each.time) for each in inputs)), state, year, repr(more)

    async def advice() -> T:
        evidence, readings = evidence_of(ledger, state), rules_of(ledger).readings
        if apart:
            return await workers.HEAVY.run(work, evidence, year, readings, *more)
        return await asyncio.to_thread(work, evidence, year, readings, *more)

    return await (run_shared(view, key, advice) if apart else view.context.memo.get(key, advice))


async def outlook(
    view: View, year: int, state: str | None, bases: Figures
) -> list[headroom.Outlook]:
    if (only := view.scope(state)) is None and bases:
        raise ProblemError(422, say("portal.bases_need_state"))
    found = await advise(view, only, headroom.outlook, year, {only or "": bases})
    return [each for each in found if only in (None, each.state)]


async def chances(
    view: View, year: int, state: str | None, sampling: chance.Sampling
) -> list[chance.Chance]:
    only = view.scope(state)
    return await advise(view, only, chance.chances, year, sampling, only)
