"""Mail that asks a state for its return: on the Agency's step, and on three dates."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import count

from railcst import rounds
from railcst.access.mails import reminder_of_return
from railcst.deciding import Ledger
from railcst.events import Event, Role
from railcst.events.reminders import Reminded
from railcst.events.returns import ReturnRevised
from railcst.rounds import OwedReturn, ReturnStatus
from railcst.text import Message, joined, say

from .paragraphs import Paragraph, Reminder, day


def what_it_lacks(year: int, missing: Sequence[str]) -> Message:
    return say("round.lacks", count=len(missing), year=year, figures=list(missing))


def _asking(owed: OwedReturn, today: date, opening: str = "") -> Paragraph:
    year, due = owed.year, day(owed.due)
    if owed.is_late(today):
        subject = say("round.late_subject", year=year)
        when = say("round.was_due", year=year, due=due)
    else:
        subject = say("round.due_subject", year=year, due=due)
        when = say("round.is_due", year=year, due=due)
    if owed.status is ReturnStatus.MISSING:
        what = say("round.has_none", year=year)
    else:
        what = what_it_lacks(year, owed.missing)
    why = say("round.why_owed", assessed=rounds.assessment_year(year))
    text = joined([opening, when, what, why], "sentences")
    return Paragraph(Role.AUTHORITY, owed.state, subject, text, f"/round/{year}")


def of_reminder(event: Event[Reminded], before: Reminded | None) -> Iterator[Paragraph]:
    fact = event.data
    if not fact.restored:
        status = ReturnStatus.INCOMPLETE if fact.has_figures else ReturnStatus.MISSING
        owed = OwedReturn(fact.state, fact.year, fact.due, status, fact.missing)
        yield _asking(owed, fact.day, say("round.agency_reminds"))
    elif before:
        subject = say("round.retracted_subject", year=fact.year)
        text = say("round.retracted", year=fact.year, day=day(before.day))
        yield Paragraph(Role.AUTHORITY, fact.state, subject, text, f"/round/{fact.year}")


def _occasion(owed: OwedReturn, today: date) -> tuple[str, date] | None:
    """The end of the name of today's reminder, and its first day.

    Each lapses, so that an upgrade or a newly listed person brings no mail about a date long past.
    """
    late = owed.due + timedelta(1)
    occasions = [
        ("", date(rounds.assessment_year(owed.year), 1, 1)),  # As earlier releases named it.
        (f"/late/{owed.due}", late),
        (f"/call/{owed.due}", owed.due - rounds.NOTICE),
    ]
    for name, since in occasions:
        if since <= today <= since + rounds.NOTICE:
            return name, since
    return None


def _ended(ledger: Ledger, state: str, year: int, owed: OwedReturn | None) -> Paragraph | None:
    held = ledger.get(ReturnRevised, state, year)
    if owed and held and held.actor and held.actor.state:
        return None  # The confirmation of its own submission says so.
    subject = say("round.ended_subject", year=year)
    text = say("round.ended_complete" if owed else "round.ended_not_owed", year=year)
    return Paragraph(Role.AUTHORITY, state, subject, text, f"/round/{year}")


def _of_return(
    ledger: Ledger, state: str, year: int, today: date, sent: set[str]
) -> Iterator[Reminder]:
    # A duty that has ended comes back with a retraction. Each spell of it has its own names.
    first = reminder_of_return(state, year)
    spells = (f"{first}/spell/{number}" if number else first for number in count())
    spell = next(each for each in spells if f"{each}/ended" not in sent)
    was_asked = any(name == spell or name.startswith(f"{spell}/") for name in sent)
    owed = rounds.owed_return(ledger, state, year)
    if owed is None or owed.is_complete:
        if was_asked:
            yield Reminder(f"{spell}/ended", date.max, _ended(ledger, state, year, owed), ends=True)
        return
    if ledger.get(Reminded, state, year):
        yield Reminder(f"{spell}/by-the-agency", date.max, None)
    if occasion := None if rounds.is_published(ledger, year) else _occasion(owed, today):
        name, since = occasion
        yield Reminder(f"{spell}{name}", since, _asking(owed, today))
    elif spell != first and not was_asked and owed.status is ReturnStatus.MISSING:
        yield Reminder(f"{spell}/again", date.max, _asking(owed, today))


def of_returns(ledger: Ledger, states: set[str], today: date, sent: set[str]) -> Iterator[Reminder]:
    for state in sorted(states):
        for year in (today.year - 2, today.year - 1):
            yield from _of_return(ledger, state, year, today, sent)
