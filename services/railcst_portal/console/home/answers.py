"""Who passes: the results that a home page shows beside its tasks."""

from dataclasses import dataclass
from enum import StrEnum

from railcst.events.assessments import DraftAssessed, Published
from railcst.explain import summary
from railcst.method import Outcome
from railcst.rounds import assessment_year

from ...base.view import View
from ...queries import targets
from ...queries.assessments import MarkedVerdict, assessment
from ...queries.changes import differs
from ...queries.rounds import Round, year_in_hand


class Passes(StrEnum):
    YES = "yes"
    NO = "no"
    NOT_SO_FAR = "not_so_far"
    NOT_KNOWN = "not_known"
    NO_TARGET = "no_target"


@dataclass(frozen=True)
class Answer:
    """Of one assessment: its standing edition, or else its draft."""

    year: int
    edition: int | None
    verdicts: list[MarkedVerdict]
    is_outdated: bool
    """The draft no longer agrees with the edition."""

    @property
    def unknown(self) -> list[MarkedVerdict]:
        """They have an NRV, and lack figures."""
        undecided = (each for each in self.verdicts if each.outcome is Outcome.NOT_ASSESSABLE)
        return [each for each in undecided if not each.lacks_nrv]

    @property
    def passed(self) -> list[MarkedVerdict]:
        return [each for each in self.verdicts if each.outcome is Outcome.ACCEPTABLE]

    @property
    def deteriorations(self) -> list[MarkedVerdict]:
        return [each for each in self.verdicts if each.action]

    @property
    def hanging(self) -> str:
        """Which outcomes hang on a doubtful figure. Empty if none does."""
        return summary.hanging((v.state, v.category) for v in self.verdicts if v.doubt_matters)

    @property
    def passes(self) -> Passes:
        if self.deteriorations:
            may_change = all(each.provisional for each in self.deteriorations)
            return Passes.NOT_SO_FAR if may_change else Passes.NO
        if self.unknown or not self.verdicts:
            return Passes.NOT_KNOWN
        return Passes.YES if self.passed else Passes.NO_TARGET


async def _answer(view: View, year: int) -> Answer:
    drafts = await view.latest(DraftAssessed, year, view.actor.state)
    if not drafts and not await view.latest(Published, year):
        return Answer(year, None, [], is_outdated=False)
    found = await assessment(view, year, None, view.actor.state)
    shown = {(each.state, each.category): each for each in found.results}
    drafted = (result for draft in drafts for result in draft.data.results)
    is_outdated = any(differs(shown.get((each.state, each.category)), each) for each in drafted)
    return Answer(year, found.edition, found.results, is_outdated)


async def answers(view: View, in_work: list[Round]) -> list[Answer]:
    """Latest first: the year in hand, and the live years around it that have an outcome."""
    in_hand, found = assessment_year(await year_in_hand(view)), []
    rules = await targets.rules(view)
    years = {in_hand - 1, *(each.assessment_year for each in in_work)}
    for year in sorted((each for each in years if not rules.is_history(each)), reverse=True):
        answer = await _answer(view, year)
        if year == in_hand or answer.passed or answer.deteriorations:
            found.append(answer)
    return found
