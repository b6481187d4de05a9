"""Mail that confirms a state's submission: what came, what is lacking, and what happens next."""

from collections.abc import AsyncIterator, Iterator
from datetime import date
from typing import cast

from railcst import rounds
from railcst.deciding import Ledger
from railcst.eventlog import EventLog
from railcst.events import Role
from railcst.events.answers import Answered
from railcst.events.file_readings import FileReading, ReturnRead
from railcst.events.returns import Submit
from railcst.explain.words import number
from railcst.text import joined, listing, say

from .paragraphs import Paragraph, day
from .returns import what_it_lacks

_YEARS_IN_FULL = 2
"""Of a submission with more years, the mail only counts the figures."""


def _figures(read: ReturnRead) -> Iterator[str]:
    yield say("round.figures_of_year", year=read.year)
    for entry in read.entries:
        if entry.value is None:
            yield say("round.empty_figure", figure=entry.figure)
        else:
            yield say("round.figure", figure=entry.figure, value=number(entry.value, 12))


def _received(reading: FileReading) -> Iterator[str]:
    for read in reading.returns:
        if len(reading.returns) <= _YEARS_IN_FULL:
            yield from _figures(read)
        else:
            given = sum(each.value is not None for each in read.entries)
            yield say("round.count_of_year", year=read.year, count=given)
    if reading.accidents:
        yield say("round.accidents", count=len(reading.accidents))


def _standing(ledger: Ledger, state: str, year: int, today: date) -> Iterator[str]:
    if (owed := rounds.owed_return(ledger, state, year)) is None:
        return
    if owed.is_complete:
        yield say("round.is_complete", year=year)
    else:
        code = "round.send_rest_now" if owed.is_late(today) else "round.send_rest_by"
        yield joined([what_it_lacks(year, owed.missing), say(code, due=day(owed.due))], "sentences")


def _outlook(ledger: Ledger, state: str, years: list[int], today: date) -> Iterator[str]:
    """For the rounds that are open, and for the latest year that was sent."""
    if not years:
        return
    last, open_rounds = years[-1], rounds.open_rounds(ledger, today)
    for year in years:
        if year == last or year in open_rounds:
            yield from _standing(ledger, state, year, today)
    if rounds.is_published(ledger, last):
        yield say("round.next_edition", assessed=rounds.assessment_year(last))
    elif last >= rounds.first_round(ledger):
        yield say("round.next_assessment", assessed=rounds.assessment_year(last))


async def of_submission(
    log: EventLog, ledger: Ledger, answer: Answered
) -> AsyncIterator[Paragraph]:
    """Its sender gets it too. `ledger` is the log as it stands when the mail is written."""
    (request,) = await log.by_ids([answer.request])
    sender, today = request.actor, request.time.date()
    # An approved step was confirmed when it was sent, and its approval has a mail of its own.
    if not isinstance(request.data, Submit) or not sender or not sender.state or request.approval:
        return
    if (read := await log.at_version(FileReading.stream(request.id), 1)) is None:
        return  # An earlier release decided it.
    reading = cast(FileReading, read.data)
    years = sorted(each.year for each in reading.returns)
    lines: list[str] = [say("round.received", sender=sender.name, day=day(today))]
    lines += _received(reading)
    if answer.doubts:
        lines.append(say("round.has_doubts", count=len(answer.doubts)))
    if answer.status == "waiting":
        lines.append(say("round.awaits_approval"))
    else:
        lines += _outlook(ledger, sender.state, years, today)
    lines.append(say("round.receipt"))
    if years:
        subject = say("round.received_subject", years=listing(years, 3))
    else:
        subject = say("round.received_accidents_subject")
    page = f"/requests/{request.id}"
    yield Paragraph(Role.AUTHORITY, sender.state, subject, joined(lines, "lines"), page)
