"""What the date alone brings up."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from railcst.deciding import Ledger
from railcst.events import Role
from railcst.events.assessments import DraftAssessed, Published, publication_due
from railcst.events.cases import CaseChanged
from railcst.events.returns import ReturnRevised
from railcst.method.states import has_left

from .paragraphs import Paragraph, case_named, day, owed, who_owes

_AHEAD = timedelta(14)


@dataclass(frozen=True)
class Reminder:
    name: str
    """Each is sent once."""
    since: date
    paragraph: Paragraph


def _of_cases(ledger: Ledger, today: date) -> Iterator[Reminder]:
    for case in (each.data.case for each in ledger.all(CaseChanged)):
        for item, due in case.awaited.items():
            if due - _AHEAD <= today <= due:
                text = f"{case_named(case)}: you still owe the Commission {owed(case, item)}."
                subject = f"Case {case.id}: the {item} is due on {day(due)}"
                paragraph = Paragraph(
                    *who_owes(case, item), subject, text, f"/cases/{case.id}", case.id
                )
                yield Reminder(f"{case.id}/{item}/{due}", due - _AHEAD, paragraph)


def reminders(ledger: Ledger, states: set[str], today: date) -> Iterator[Reminder]:
    """`states` are those that have people to tell."""
    yield from _of_cases(ledger, today)
    year, due = today.year, publication_due(today.year)
    is_due = "was due" if today > due else "is due"
    for state in sorted(states):
        if not ledger.get(ReturnRevised, state, year - 2) and not has_left(state, year):
            text = (
                f"We have no return from you for {year - 2}. The assessment of {year} rests on it, "
                f"and {is_due} by {day(due)} (points 1.1.1 and 3.1.3 of the Annex)."
            )
            paragraph = Paragraph(
                Role.AUTHORITY, state, f"Your return for {year - 2} is due", text, "/upload"
            )
            yield Reminder(f"return/{state}/{year - 2}", date(year, 1, 1), paragraph)
    if (
        today >= due - _AHEAD
        and ledger.all(DraftAssessed, year)
        and not ledger.get(Published, year)
    ):
        text = f"The assessment of {year} {is_due} by {day(due)} (point 3.1.3 of the Annex)."
        paragraph = Paragraph(
            Role.AGENCY, None, f"The assessment of {year} is due", text, f"/editions/{year}"
        )
        yield Reminder(f"publication/{year}", due - _AHEAD, paragraph)
