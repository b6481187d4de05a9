"""The years that make tasks. History makes none, and no return moves a year in or out."""

from collections.abc import Sequence

from railcst.events.assessments import AccidentRequestChanged, AccidentRequestStatus
from railcst.events.targets import Rules
from railcst.rounds import assessment_year
from railcst.text import say

from ...base.view import View
from ...queries import assessments, editions, rounds, targets
from ...queries.doubts import FigureInDoubt
from ...queries.rounds import Round

_STEP_3_LOOKS_BACK = 2
"""Years (3.2.4)."""


async def rounds_in_work(view: View) -> list[Round]:
    """Earlier ones that still lack their edition, the one in hand, and any open one after it."""
    in_hand, years = await rounds.year_in_hand(view), await editions.years(view)
    assessed = assessment_year(in_hand)
    # Without a first live year, nothing says that the years before the first edition are owed.
    newest = max((each.year for each in years if each.edition), default=assessed)
    since = (await targets.rules(view)).first_year or min(newest + 1, assessed - 1)
    unpublished = (each.year for each in years if not each.edition)
    earlier = [year - 2 for year in unpublished if since <= year < assessed]
    later = range(in_hand + 1, view.now.year)
    return [await rounds.round_of(view, year) for year in (*earlier, in_hand, *later)]


def heading_of(held: Round) -> str:
    return say("task.round", year=held.year, assessment=held.assessment_year)


def is_live(doubt: FigureInDoubt, rules: Rules) -> bool:
    at_stake = any(not rules.is_history(each.year) for each in doubt.matters)
    return doubt.is_open and (at_stake or bool(doubt.question))


async def requests_by_round(
    view: View, in_work: Sequence[Round]
) -> dict[int, list[AccidentRequestChanged]]:
    """An open request of an earlier year belongs to the first round whose step 3 can rest on it."""
    found: dict[int, list[AccidentRequestChanged]] = {each.year: [] for each in in_work}
    for asked in await assessments.accident_requests(view):
        reach = _STEP_3_LOOKS_BACK if asked.status is AccidentRequestStatus.OPEN else 0
        served = (each for each in in_work if 0 <= each.assessment_year - asked.year <= reach)
        if held := next(served, None):
            found[held.year].append(asked)
    return found
