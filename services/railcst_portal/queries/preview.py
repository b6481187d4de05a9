"""What a submission would do, without storing it."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import cast

from railcst.eventlog.log import sha256
from railcst.events import Event, Request, new_event
from railcst.events.answers import Answered
from railcst.events.returns import AccidentsRevised, ReturnRevised, Submit
from railcst.formats import Contents, File, read_files
from railcst.ledger import Decider, Decisions, Files, Ledger, Turn, submissions
from railcst.ledger.indicators import StateReturns
from railcst.ledger.views import evidence_of, rules_of
from railcst.method import Result, assess_state
from railcst.method.periods import FIRST_ASSESSMENT_YEAR, LAST_YEAR

from ..desk import with_files
from ..view import View


@dataclass
class Preview:
    answer: Answered
    contents: Contents = field(default_factory=Contents)
    outcomes: list[tuple[Result, Result]] = field(default_factory=list)
    """Now and afterwards: those that change, and all of the latest year that the files reach."""


class _Rehearsal(Decider):
    name = "preview"

    def decide(self, ledger: Ledger, request: Event[Request], files: Files) -> Decisions:
        return submissions.accept(ledger, request, cast(Submit, request.data), files)


def _rehearse(ledger: Ledger, request: Event[Submit], files: Sequence[File]) -> Preview:
    turn = Turn(
        _Rehearsal(), ledger.copy(), request.time, {sha256(f.content): f.content for f in files}
    )
    turn.handle([request])
    if (answer := cast(Answered, turn.events[-1].data)).refusal:
        return Preview(answer)
    found = Preview(answer, read_files(files, request.data.options))
    keys = [
        *found.contents.returns,
        *((r.state, r.accident.date.year) for r in found.contents.accidents),
    ]
    readings = rules_of(ledger).readings
    for state in sorted({state for state, _ in keys}):
        before, returns = evidence_of(ledger, state), StateReturns(turn.ledger, state)
        accidents = turn.ledger.data(AccidentsRevised, state)
        after = replace(
            before,
            returns={state: returns.series},
            accidents={state: accidents.accidents} if accidents else {},
            doubts={state: [doubt for year in returns.series for doubt in returns.doubts(year)]},
        )
        years = [year for each, year in keys if each == state]
        newest = max(years) + 2
        last = min(max([newest, *(year + 2 for year in returns.series)]), LAST_YEAR)
        for year in range(max(min(years) + 2, FIRST_ASSESSMENT_YEAR), last + 1):
            both = (assess_state(each, state, year, readings) for each in (before, after))
            found.outcomes += (
                (was, now)
                for was, now in zip(*both, strict=True)
                if now.trace.units and (year == newest or was.outcome is not now.outcome)
            )
    found.outcomes.sort(key=lambda each: -each[1].year)
    return found


async def preview(view: View, step: Submit, files: Sequence[File]) -> Preview:
    view.require(*Submit.roles)
    ledger = await view.ledger(only := view.scope(None))
    for event in await view.latest(ReturnRevised, only):
        ledger.evolve(event)
    request = new_event(cast(Submit, with_files(step, files)), "portal", view.now, actor=view.actor)
    request.position = view.until + 1
    return await asyncio.to_thread(_rehearse, ledger, request, files)
