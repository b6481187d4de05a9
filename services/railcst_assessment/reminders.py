"""Reminding states of the returns that they owe, and taking that back."""

from collections.abc import Iterator
from datetime import date
from typing import cast

from railcst import rounds
from railcst.deciding import Acceptance, Decision, Decisions, Ledger, RefusedError
from railcst.deciding.retractions import Retracting
from railcst.events import Event, Request
from railcst.events.reminders import Remind, Reminded, ReminderRemoved
from railcst.formats import Remark
from railcst.rounds import OwedReturn, ReturnStatus
from railcst.text import listing, say


def _outstanding(ledger: Ledger, step: Remind, today: date) -> list[OwedReturn]:
    """Refuses if there is nobody to remind."""
    year, state, first = step.year, step.state, rounds.first_round(ledger)
    if year >= today.year:
        raise RefusedError(say("round.not_over", year=year))
    if year < first:
        raise RefusedError(say("round.is_history", year=year, first=first))
    owed = rounds.owed_returns(ledger, year, state)
    if outstanding := [each for each in owed if not each.is_complete]:
        return outstanding
    if state:
        code = "round.state_is_complete" if owed else "round.state_owes_none"
        raise RefusedError(say(code, state=state, year=year))
    raise RefusedError(say("round.all_are_complete" if owed else "round.nobody_owes", year=year))


def remind(ledger: Ledger, request: Event[Request], step: Remind) -> Decisions:
    today = request.time.date()
    outstanding = _outstanding(ledger, step, today)
    again = []
    for owed in outstanding:
        before = ledger.get(Reminded, owed.state, owed.year)
        if before and before.data.day == today:
            again.append(owed.state)
        reminded = Reminded(
            state=owed.state,
            year=owed.year,
            day=today,
            due=owed.due,
            has_figures=owed.status is ReturnStatus.INCOMPLETE,
            missing=owed.missing,
        )
        yield Decision(reminded, [before])
    states = listing((each.state for each in outstanding), 40)
    # This service does not know who is listed. The step's effects say who is mailed.
    said = say("round.reminded", count=len(outstanding), states=states, year=step.year)
    notes = [Remark("", "", say("round.reminded_today", states=again))] if again else []
    yield Acceptance(said, notes)


def undo(retracting: Retracting) -> Iterator[Decision | Remark]:
    """A mail cannot be called back. The reminder no longer counts, and its readers hear so."""
    for change in retracting.target.answer.data.changes:
        held = cast(Event[Reminded], retracting.ledger.at(change.stream))
        *earlier, last = retracting.story_to_target(held)
        kind, before = (Reminded, earlier[-1]) if earlier else (ReminderRemoved, last)
        yield Decision(kind(**dict(before.data) | {"restored": True}), [held])
    yield Remark("", "", say("round.mail_stays"))
