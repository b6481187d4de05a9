"""Who passes: the results that a home page shows beside its tasks."""

from dataclasses import dataclass
from enum import StrEnum

from railcst.deciding import Ledger
from railcst.events.assessments import DraftAssessed, Published
from railcst.method import Outcome, Verdict
from railcst.rounds import assessment_year

from ...base.view import View
from ...queries.changes import differs
from ...queries.rounds import Round, year_in_hand


class Passes(StrEnum):
    YES = "yes"
    NO = "no"
    NOT_KNOWN = "not_known"
    NO_TARGET = "no_target"


@dataclass(frozen=True)
class Answer:
    """Of one assessment: its standing edition, or else its draft."""

    year: int
    edition: int | None
    verdicts: list[Verdict]
    is_outdated: bool
    """The draft no longer agrees with the edition."""

    @property
    def unknown(self) -> list[Verdict]:
        """They have an NRV, and lack figures."""
        undecided = (each for each in self.verdicts if each.outcome is Outcome.NOT_ASSESSABLE)
        return [each for each in undecided if not each.lacks_nrv]

    @property
    def passed(self) -> list[Verdict]:
        return [each for each in self.verdicts if each.outcome is Outcome.ACCEPTABLE]

    @property
    def deteriorations(self) -> list[Verdict]:
        return [each for each in self.verdicts if each.action]

    @property
    def passes(self) -> Passes:
        if self.deteriorations:
            return Passes.NO
        if self.unknown or not self.verdicts:
            return Passes.NOT_KNOWN
        return Passes.YES if self.passed else Passes.NO_TARGET


def _answer(ledger: Ledger, year: int, state: str | None) -> Answer:
    drafts = (each.data for each in ledger.all(DraftAssessed, year) if state in (None, each.key))
    drafted: list[Verdict] = [result for draft in drafts for result in draft.results]
    if (edition := ledger.data(Published, year)) is None:
        return Answer(year, None, drafted, is_outdated=False)
    verdicts = [each for each in edition.verdicts if state in (None, each.state)]
    published = {(each.state, each.category): each for each in verdicts}
    is_outdated = any(differs(published.get((v.state, v.category)), v) for v in drafted)
    return Answer(year, edition.edition, verdicts, is_outdated)


async def answers(view: View, in_work: list[Round]) -> list[Answer]:
    """Latest first: the year in hand, and those of the others that have an outcome."""
    ledger, found = await view.snapshot(), []
    years = [each.assessment_year for each in in_work]
    in_hand = assessment_year(await year_in_hand(view))
    for year in sorted({*years, in_hand - 1}, reverse=True):
        answer = _answer(ledger, year, view.actor.state)
        if year == in_hand or answer.passed or answer.deteriorations:
            found.append(answer)
    return found
