"""Advice, worked out from the log. None of it is written there."""

import asyncio
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from railcst.advice import chance, headroom
from railcst.advice.what_if import FigureChange, Move, Scenario
from railcst.advice.what_if import what_if as moves
from railcst.formats.scenarios import read_figure_change, read_target_change
from railcst.ledger.views import disagreements_of, evidence_of, rules_of
from railcst.method import UNION, Figures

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


async def what_if(
    view: View,
    years: range,
    state: str | None,
    figures: Sequence[str],
    targets: Sequence[str],
    readings: Mapping[str, Any],
    recalculate_in: int | None,
) -> list[Move]:
    only = view.scope(state)
    changed = [FigureChange(*read_figure_change(each)) for each in figures]
    values = [read_target_change(each) for each in targets]
    for named in {*(each.state for each in changed), *(each.state for each in values)} - {UNION}:
        view.scope(named)
    ledger = await view.ledger()  # New CSTs need every state.
    actual = rules_of(ledger).readings
    scenario = Scenario(changed, values, replace(actual, **readings), recalculate_in)
    found = await asyncio.to_thread(
        moves, evidence_of(ledger), years, actual, scenario, disagreements_of(ledger)
    )
    return [each for each in found if only in (None, each.state)]
