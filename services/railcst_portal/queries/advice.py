"""Advice, worked out from the log. None of it is written there."""

import asyncio

from railcst.advice import chance, headroom
from railcst.method import Figures
from railcst.projections import evidence_of, rules_of

from ..problems import ProblemError
from ..view import View


async def outlook(
    view: View, year: int, state: str | None, bases: Figures
) -> list[headroom.Outlook]:
    if (only := view.scope(state)) is None and bases:
        raise ProblemError(422, "scaling bases need their state")
    ledger = await view.ledger(only)
    evidence, readings = evidence_of(ledger, only), rules_of(ledger).readings
    found = await asyncio.to_thread(headroom.outlook, evidence, year, readings, {only or "": bases})
    return [each for each in found if only in (None, each.state)]


async def chances(
    view: View, year: int, state: str | None, sampling: chance.Sampling
) -> list[chance.Chance]:
    ledger = await view.ledger(only := view.scope(state))
    evidence, readings = evidence_of(ledger, only), rules_of(ledger).readings
    return await asyncio.to_thread(chance.chances, evidence, year, readings, sampling, only)
