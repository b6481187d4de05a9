"""The table of a round: each state's return, with its doubts, its people and its last reminder."""

from collections import Counter
from datetime import UTC, date, datetime, time

from pydantic import BaseModel

from railcst.access import mails, people
from railcst.events import Role
from railcst.events.access import PersonRecord
from railcst.events.reminders import Reminded

from ..base.view import View
from . import doubts
from .rounds import ReturnOwed, Round, round_of


class Contact(BaseModel):
    name: str
    has_address: bool
    """False after a restore, until the person is added again."""
    email: str | None
    """Only the Agency sees it."""


class LastReminder(BaseModel):
    day: date
    automatic: bool
    """The date brought it, and not a step of the Agency."""
    mailed: bool = True
    """False if the state had no listed person then."""


class StateInRound(ReturnOwed):
    open_doubts: int
    """Figures of that year which are questioned, or doubtful in a way that matters."""
    contacts: list[Contact]
    last_reminder: LastReminder | None


class RoundTable(Round):
    states: list[StateInRound]  # type: ignore[assignment]


async def _contacts(view: View) -> dict[str | None, list[Contact]]:
    found: dict[str | None, list[Contact]] = {}
    for person in await people.list_people(view.log.pool):
        if not view.is_past or person.added <= view.now:
            email = person.email if view.actor.role is Role.AGENCY else None
            contact = Contact(name=person.name, has_address=bool(person.email), email=email)
            found.setdefault(person.state, []).append(contact)
    return found


def _was_listed(person: PersonRecord, moment: datetime) -> bool:
    return person.added <= moment and (person.removed is None or person.removed > moment)


async def _last_reminders(view: View, year: int) -> dict[str, LastReminder]:
    written = await mails.last_reminders_of_returns(view.log.pool, year, view.now)
    found = {s: LastReminder(day=at.date(), automatic=True) for s, at in written.items()}
    listed = [each.data for each in await view.latest(PersonRecord)]
    for event in await view.latest(Reminded):
        step = event.data
        if step.year == year and (step.state not in found or step.day >= found[step.state].day):
            # A restored reminder repeats an earlier event, of which it keeps only the day.
            sent = datetime.combine(step.day, time.max, UTC) if step.restored else event.time
            was_mailed = any(
                each.state == step.state and _was_listed(each, sent) for each in listed
            )
            found[step.state] = LastReminder(day=step.day, automatic=False, mailed=was_mailed)
    return found


async def round_table(view: View, year: int | None = None) -> RoundTable:
    """Default: the round in hand."""
    owed = await round_of(view, year)
    doubted = await doubts.listed(view, None, owed.year)
    open_doubts = Counter(each.state for each in doubted if each.is_open)
    contacts, reminders = await _contacts(view), await _last_reminders(view, owed.year)
    states = [
        StateInRound(
            **dict(each),
            open_doubts=open_doubts[each.state],
            contacts=contacts.get(each.state, []),
            last_reminder=reminders.get(each.state),
        )
        for each in owed.states
    ]
    return RoundTable(**dict(owed) | {"states": states})
