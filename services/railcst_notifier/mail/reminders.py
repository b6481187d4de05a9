"""What the date alone brings up."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

from railcst.deciding import Ledger
from railcst.events import Role
from railcst.events.assessments import DraftAssessed, Published, publication_due
from railcst.events.cases import Case, CaseChanged, Item
from railcst.projections import rules_of
from railcst.text.translation import tr

from .consultations import of_awaited_answers
from .paragraphs import Paragraph, Reminder, article_of, case_named, day, who_owes
from .returns import of_returns

_AHEAD = timedelta(14)


def _still_owed(case: Case, item: Item) -> tuple[str, str]:
    """The subject and the text. The opinion is the Agency's, which reads English."""
    named, due, article = case_named(case), day(case.awaited[item]), article_of(case, item)
    if item is Item.REPORT:
        subject = tr("Case {case}: the report is due on {due}", case=case.id, due=due)
        text = tr(
            "{case}: you still owe the Commission a report on the likely causes, by {due} "
            "(Article {article}).",
            case=named,
            due=due,
            article=article,
        )
    elif item is Item.PLAN:
        subject = tr("Case {case}: the plan is due on {due}", case=case.id, due=due)
        text = tr(
            "{case}: you still owe the Commission a safety enhancement plan, or a statement that "
            "none is appropriate, by {due} (Article {article}).",
            case=named,
            due=due,
            article=article,
        )
    else:
        subject = f"Case {case.id}: the opinion is due on {due}"
        text = (
            f"{named}: you still owe the Commission the Agency's technical opinion, by {due} "
            f"(Article {article})."
        )
    return subject, text


def _of_cases(ledger: Ledger, today: date) -> Iterator[Reminder]:
    for case in (each.data.case for each in ledger.all(CaseChanged)):
        for item, due in case.awaited.items():
            if due - _AHEAD <= today <= due:
                subject, text = _still_owed(case, item)
                paragraph = Paragraph(
                    *who_owes(case, item), subject, text, f"/cases/{case.id}", case.id
                )
                yield Reminder(f"{case.id}/{item}/{due}", due - _AHEAD, paragraph)


def _of_publication(ledger: Ledger, today: date, sent: set[str]) -> Iterator[Reminder]:
    year, due = today.year, publication_due(today.year)
    if today < due - _AHEAD or not ledger.all(DraftAssessed, year):
        return
    if rules_of(ledger).is_history(year):
        return
    what, is_due = f"The assessment of {year}", "was due" if today > due else "is due"
    text = f"{what} {is_due} by {day(due)} (point 3.1.3 of the Annex)."
    asking = Paragraph(Role.AGENCY, None, f"{what} is due", text, f"/editions/{year}")
    first, since, last = f"publication/{year}", due - _AHEAD, ledger.last(Published, year)
    if last is None:
        yield Reminder(first, since, asking)
    elif last.is_void:  # A retraction asks anew.
        yield Reminder(f"{first}/{last.version}", since, asking)
    else:
        subject = f"{what} is no longer due"
        text = f"{subject}: it is on record now."
        ended = replace(asking, subject=subject, text=text, known_to=last.actor)
        names = (first, *(f"{first}/{version}" for version in range(last.version)))
        for name in (each for each in names if each in sent):
            yield Reminder(f"{name}/ended", since, ended, ends=True)


def reminders(ledger: Ledger, states: set[str], today: date, sent: set[str]) -> Iterator[Reminder]:
    """`states` are those that have people to tell. `sent` names the earlier reminders."""
    yield from _of_cases(ledger, today)
    yield from of_awaited_answers(ledger, today)
    yield from of_returns(ledger, states, today, sent)
    yield from _of_publication(ledger, today, sent)
