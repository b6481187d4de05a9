"""Mail about questions to a state: on its worst accidents, and on a figure."""

from collections.abc import AsyncIterator, Iterator
from functools import partial

from railcst.eventlog import EventLog
from railcst.events import Actor, Event, Fact, Role
from railcst.events.assessments import AccidentRequestChanged, publication_due
from railcst.events.notes import FigureNoted
from railcst.events.returns import IndicatorsComputed, ReturnRevised
from railcst.explain.words import name, years
from railcst.formats.countries import state_name
from railcst.formats.errors import listing
from railcst.method import Figures

from .paragraphs import Paragraph, day


def of_request(
    event: Event[AccidentRequestChanged], before: AccidentRequestChanged | None, by: Actor | None
) -> Iterator[Paragraph]:
    """`by` took the step from which it follows."""
    asked, was_open = event.data, before is not None and before.status == "open"
    paragraph = partial(Paragraph, Role.AUTHORITY, asked.state, page="/accident-requests")
    about = f"the assessment of {asked.year}"
    request = f"The request for accident details for {about}"
    if asked.status == "open":
        due = publication_due(asked.year)
        when = f"before it is published, which is due by {day(due)}"
        if due < event.time.date():
            when = f"as soon as you can, since it was due to be published by {day(due)}"
        text = (
            f"In {about}, {state_name(asked.state)} fails step 2 for "
            f"{listing(map(name, asked.categories))}. Please name your worst single accident of "
            f"{years(asked.recent_years)}, and that of {years(asked.base_years)}, {when} "
            "(point 3.2.3 of the Annex). An exceptional accident may then be left out."
        )
        if was_open:
            subject = f"{request} has changed"
            yield paragraph(subject=subject, text=f"{subject}: {asked.reason}. {text}")
        else:
            yield paragraph(subject=f"Accident details are asked for {about}", text=text)
    elif was_open:
        subject = f"{request} is {asked.status}"
        answered_by = by if asked.status == "answered" else None
        text = f"{subject}. You owe no answer to it now."
        yield paragraph(subject=subject, text=text, known_to=answered_by)


def _standing(note: FigureNoted | None, figures: Figures) -> FigureNoted | None:
    """Only a question, and the answer to one, are mailed."""
    return note if note and note.question and not note.void and note.stands(figures) else None


def _of_note(
    before: FigureNoted | None, after: FigureNoted | None, by: Actor | None
) -> Iterator[Paragraph]:
    if (note := after or before) is None or before == after:
        return
    what, page = f"{name(note.figure)} for {note.year}", f"/returns/{note.state}/{note.year}"
    to_state = partial(Paragraph, Role.AUTHORITY, note.state, page=page)
    to_agency = partial(Paragraph, Role.AGENCY, None, page=page, known_to=by)
    if after and not after.explanation:
        text = f"The Agency asks about your {what}: {after.question}\nPlease confirm or correct it."
        yield to_state(f"A question on your {what}", text)
    elif before and not before.explanation:
        subject = f"The question on your {what} has ended"
        yield to_state(subject, f"{subject}. You owe no answer to it now.", known_to=by)
    if after and after.explanation:
        text = f"{after.by} confirms {what}: {after.explanation}"
        yield to_agency(f"{note.state} confirms {what}", text)
    elif before and before.explanation:
        subject = f"The confirmation of {what} by {note.state} no longer stands"
        yield to_agency(subject, f"{subject}, after a step by {by}.")


async def of_note(
    log: EventLog, event: Event[FigureNoted], before: FigureNoted | None
) -> AsyncIterator[Paragraph]:
    note = event.data
    held = await log.latest(IndicatorsComputed, note.state, note.year, until=event.position)
    figures = held[0].data.figures if held else {}
    if not note.restored and not note.void:
        figures = figures | note.values  # The indicators may lag behind the return.
    for paragraph in _of_note(_standing(before, figures), _standing(note, figures), event.actor):
        yield paragraph


async def of_correction(
    log: EventLog, event: Event[Fact], held: ReturnRevised, was: Figures, now: Figures
) -> AsyncIterator[Paragraph]:
    """A correction ends a question or a confirmation, and its retraction brings that back."""
    for note in await log.latest(FigureNoted, held.state, held.year, until=event.position):
        before, after = _standing(note.data, was), _standing(note.data, now)
        for paragraph in _of_note(before, after, event.actor):
            yield paragraph
