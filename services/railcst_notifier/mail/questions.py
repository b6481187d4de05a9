"""Mail about a question on a figure, and its answer."""

from collections.abc import AsyncIterator, Iterator
from functools import partial

from railcst.eventlog import EventLog
from railcst.events import Actor, Event, Fact, Role
from railcst.events.notes import FigureNoted
from railcst.events.returns import IndicatorsComputed, ReturnRevised
from railcst.explain.words import name
from railcst.method import Figures
from railcst.text.translation import tr

from .paragraphs import Paragraph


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
    about = {"figure": name(note.figure), "year": note.year}
    if after and not after.explanation:
        text = tr(
            "The Agency asks about your {figure} for {year}: {question}",
            **about,
            question=after.question,
        )
        subject = tr("A question on your {figure} for {year}", **about)
        yield to_state(subject, f"{text}\n" + tr("Please confirm or correct it."))
    elif before and not before.explanation:
        subject = tr("The question on your {figure} for {year} has ended", **about)
        yield to_state(subject, f"{subject}. " + tr("You owe no answer to it now."), known_to=by)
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
