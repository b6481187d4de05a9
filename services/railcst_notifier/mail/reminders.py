"""What the date alone brings up."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta

from railcst.deciding import Ledger
from railcst.events import Event, Fact, Role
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
    ends: bool = False
    """It says that an earlier reminder no longer holds."""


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


def _until_done(
    asking: Reminder, what: str, last: Event[Fact] | None, sent: set[str]
) -> Iterator[Reminder]:
    """`last` is the latest event of the stream that is asked for. A retraction asks anew."""
    if last is None:
        yield asking
    elif last.is_void:
        yield replace(asking, name=f"{asking.name}/{last.version}")
    else:
        names = (asking.name, *(f"{asking.name}/{version}" for version in range(last.version)))
        subject = f"{what} is no longer due"
        text = f"{subject}: it is on record now."
        paragraph = replace(asking.paragraph, subject=subject, text=text, known_to=last.actor)
        for name in (each for each in names if each in sent):
            yield Reminder(f"{name}/ended", asking.since, paragraph, ends=True)


def reminders(ledger: Ledger, states: set[str], today: date, sent: set[str]) -> Iterator[Reminder]:
    """`states` are those that have people to tell. `sent` names the earlier reminders."""
    yield from _of_cases(ledger, today)
    year, due = today.year, publication_due(today.year)
    is_due = "was due" if today > due else "is due"
    for state in sorted(each for each in states if not has_left(each, year)):
        what = f"Your return for {year - 2}"
        text = (
            f"We have no return from you for {year - 2}. The assessment of {year} rests on it, "
            f"and {is_due} by {day(due)} (points 1.1.1 and 3.1.3 of the Annex)."
        )
        paragraph = Paragraph(Role.AUTHORITY, state, f"{what} is due", text, "/upload")
        asking = Reminder(f"return/{state}/{year - 2}", date(year, 1, 1), paragraph)
        yield from _until_done(asking, what, ledger.last(ReturnRevised, state, year - 2), sent)
    if today >= due - _AHEAD and ledger.all(DraftAssessed, year):
        what = f"The assessment of {year}"
        text = f"{what} {is_due} by {day(due)} (point 3.1.3 of the Annex)."
        paragraph = Paragraph(Role.AGENCY, None, f"{what} is due", text, f"/editions/{year}")
        asking = Reminder(f"publication/{year}", due - _AHEAD, paragraph)
        yield from _until_done(asking, what, ledger.last(Published, year), sent)
