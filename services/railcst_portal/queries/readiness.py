"""What stands between a year's drafts and their publication."""

import asyncio
from dataclasses import dataclass

from railcst import rounds
from railcst.events import Actor, Role
from railcst.events.answers import Answered
from railcst.events.assessments import Publish
from railcst.formats import Remark
from railcst.method import window
from railcst.runtime import progress

from ..base.view import STAFF, View
from . import consultations, doubts

_ANY_OFFICER = Actor("", Role.AGENCY)
_ANY_REASON = "The form asks for the reason, so its absence is no obstacle."


@dataclass(frozen=True)
class Readiness:
    blockers: list[Remark]
    """Why the assessment service would refuse to publish the year now."""
    can_be_provisional: bool
    """Nothing blocks a publication as provisional."""
    needs_approval: bool
    is_unchanged: bool
    """Publishing would make no new edition."""
    consultations: list[consultations.StateConsultation]
    open_doubts: list[doubts.FigureInDoubt]
    late_returns: list[rounds.OwedReturn]


async def _rehearsed_publication(view: View, year: int) -> Answered:
    async def work() -> Answered:
        step = Publish(year=year, reason=_ANY_REASON)
        return await asyncio.to_thread((await view.rehearsal()).take, step, _ANY_OFFICER)

    key = "publication", await view.version(), view.is_past, year
    return await view.context.memo.get(key, work)


def _bears_on(doubt: doubts.FigureInDoubt, year: int) -> bool:
    is_asked = bool(doubt.question) and doubt.year in window(year)
    return is_asked or any(each.year == year for each in doubt.matters)


async def readiness(view: View, year: int) -> Readiness:
    view.require(*STAFF)
    answer = await _rehearsed_publication(view, year)
    blockers = list(answer.problems)
    if answer.status == "refused" and not blockers:
        blockers.append(Remark("", "", answer.detail))
    if not view.is_past and (parked := await progress.blocked(view.log.pool)):
        blockers.insert(0, Remark("", "", parked))
    owed = rounds.owed_returns(await view.snapshot(), window(year)[-1])
    return Readiness(
        blockers=blockers,
        can_be_provisional=answer.code == "publication.provisional",
        needs_approval=answer.status == "waiting",
        is_unchanged=answer.code == "publication.unchanged",
        consultations=await consultations.of_year(view, year),
        open_doubts=[e for e in await doubts.listed(view) if e.is_open and _bears_on(e, year)],
        late_returns=[each for each in owed if each.is_late(view.now.date())],
    )
