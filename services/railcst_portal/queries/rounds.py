"""The returns that are owed for a year. An authority sees only its own."""

from datetime import date

from pydantic import BaseModel

from railcst import rounds
from railcst.rounds import ReturnStatus

from ..base.view import View


class ReturnOwed(BaseModel):
    state: str
    status: ReturnStatus
    due: date
    late: bool
    """It is not complete, and its date has passed."""
    missing: tuple[str, ...]
    """The figures that the state's assessment needs and the return lacks."""


class Round(BaseModel):
    year: int
    """Of the figures."""
    assessment_year: int
    due: date
    is_history: bool
    """It lies before the first live year, so no state owes a return."""
    is_over: bool
    """The year has ended, so its figures can be sent."""
    states: list[ReturnOwed]

    @property
    def outstanding(self) -> list[ReturnOwed]:
        return [each for each in self.states if each.status is not ReturnStatus.COMPLETE]


async def year_in_hand(view: View) -> int:
    """The year of figures of the round in hand. Any role may ask."""
    return rounds.round_in_hand(await view.snapshot(), view.now.date())


async def round_of(view: View, year: int | None = None) -> Round:
    """Default: the round in hand."""
    only, ledger, today = view.scope(None), await view.snapshot(), view.now.date()
    year = year or rounds.round_in_hand(ledger, today)
    states = [
        ReturnOwed(
            state=each.state,
            status=each.status,
            due=each.due,
            late=each.is_late(today),
            missing=each.missing,
        )
        for each in rounds.owed_returns(ledger, year, only)
    ]
    return Round(
        year=year,
        assessment_year=rounds.assessment_year(year),
        due=rounds.due_date(ledger, year),
        is_history=year < rounds.first_round(ledger),
        is_over=year < today.year,
        states=states,
    )


async def open_rounds(view: View) -> list[Round]:
    """Those for which returns can be sent now, the round in hand first. At most two."""
    years = rounds.open_rounds(await view.snapshot(), view.now.date())
    return [await round_of(view, year) for year in years]
