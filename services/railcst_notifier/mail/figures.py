"""Mail about a state's figures and accidents, when someone else changes them."""

from collections.abc import AsyncIterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import cast

from railcst.deciding.retractions import step_name
from railcst.eventlog import EventLog
from railcst.events import Event, Fact, Request, Role
from railcst.events.access import is_same_person
from railcst.events.retractions import RetractData
from railcst.events.returns import AccidentsRevised, ReturnRevised
from railcst.explain.words import name, number
from railcst.formats import Network, counted
from railcst.method import Accident, Accidents, Source
from railcst.method.sources import prevailing
from railcst.text.language import is_english
from railcst.text.translation import tr, tr_later, who

from . import questions
from .paragraphs import Paragraph, day
from .sent import Sent

_CORRECT = tr_later("If that is wrong, send a correction.")
_GONE = tr_later("The accident of {day} (FWSI {fwsi}) is no longer on record.")
_NEW = tr_later("The accident of {day} (FWSI {fwsi}) is now on record.")


def _move(figure: str, before: Fraction | None, after: Fraction | None) -> str:
    values = {"figure": name(figure), "before": number(before, 12), "after": number(after, 12)}
    if after is None:
        return tr("{figure}: {before} is withdrawn", **values)
    if before is None:
        return tr("{figure}: now {after}", **values)
    return tr("{figure}: from {before} to {after}", **values)


def _move_by_source(figure: str, before: Fraction | None, after: Fraction, source: Source) -> str:
    values = {"figure": name(figure), "before": number(before, 12), "after": number(after, 12)}
    values["source"] = source if is_english() else name(source)
    if before is None:
        return tr(
            "{figure}: the value that counts is now {after}, because the source {source} "
            "prevails (point 1.1.2 of the Annex)",
            **values,
        )
    return tr(
        "{figure}: the value that counts goes from {before} to {after}, because the source "
        "{source} prevails (point 1.1.2 of the Annex)",
        **values,
    )


async def _of_others(
    log: EventLog, sent: Sent, event: Event[Fact], earlier: Sequence[ReturnRevised]
) -> set[object]:
    """The keys of the entries that the state, or anyone but this event's actor, has ever sent."""
    filed = [each for revision in earlier for each in revision.figures]
    requests = await log.by_ids({each.submission for each in filed})
    by = event.actor
    own = {e.id for e in requests if by and e.actor and is_same_person(e.actor, by)}
    keys = await sent.figures(earlier[-1].state, earlier[-1].year, event.position)
    return keys | {each.entry.key for each in filed if each.submission not in own}


async def of_return(
    log: EventLog,
    sent: Sent,
    event: Event[Fact],
    revisions: Sequence[ReturnRevised],
    sources: tuple[Source, Source],
) -> AsyncIterator[Paragraph]:
    """The last two revisions, and the two prevailing sources, are those before and after it."""
    *earlier, after = revisions
    state, year, sides = after.state, after.year, (earlier[-1], after)
    old, new = ({each.entry.key: each.entry.value for each in side.figures} for side in sides)
    was, now = (
        counted(state, year, (each.entry for each in side.figures), source)[0]
        for side, source in zip(sides, sources, strict=True)
    )
    theirs = await _of_others(log, sent, event, earlier)
    keys = [key for key in old | new if key in theirs]
    moved = [key for key in keys if old.get(key) != new.get(key)]
    lines = [f"  {_move(key[0], old.get(key), new.get(key))}" for key in moved]
    told = {(key[0], old.get(key), new.get(key)) for key in moved}
    for figure in dict.fromkeys(key[0] for key in keys if key[2] is Network.IN_SCOPE):
        move = was.get(figure), now.get(figure)
        if figure in now and move[0] != move[1] and (figure, *move) not in told:
            rivals = [key[1] for key in new if (key[0], key[2]) == (figure, Network.IN_SCOPE)]
            source = prevailing(rivals, sources[1])
            lines.append(f"  {_move_by_source(figure, was.get(figure), now[figure], source)}")
    if lines:
        start = tr("{by} has changed your figures for {year}:", by=who(event.actor), year=year)
        yield Paragraph(
            Role.AUTHORITY,
            state,
            tr("Your figures for {year} were changed", year=year),
            "\n".join([start, *lines, tr(_CORRECT)]),
            "/returns" if after.void else f"/returns/{state}/{year}",
            known_to=event.actor,
        )
    async for paragraph in questions.of_correction(log, event, after, was, now):
        yield paragraph


def _on_record(known: Accidents) -> list[Accident]:
    return [*known.listed, *(each.worst for each in known.answers if each.worst)]


def _outranks_an_answer(accident: Accident, known: Accidents) -> bool:
    answers = (each for each in known.answers if accident.date.year in each.years)
    return any(accident.fwsi() > (each.worst.fwsi() if each.worst else 0) for each in answers)


async def of_accidents(
    log: EventLog, sent: Sent, event: Event[AccidentsRevised]
) -> AsyncIterator[Paragraph]:
    state = event.data.state
    history = await log.history(AccidentsRevised, state, until=event.position - 1)
    if not history:
        return
    theirs = await sent.accidents(state, event.position)
    # Answers have no reading, and nor have the submissions of earlier releases.
    versions = [[], *(_on_record(each.data.accidents) for each in history)]
    for revision, (first, then) in zip(history, pairwise(versions), strict=True):
        if revision.actor and revision.actor.state:
            theirs += (each for each in then if each not in first)
    known, days = history[-1].data.accidents, {each.date for each in theirs}
    old, new = versions[-1], _on_record(event.data.accidents)
    moves = [(each, _GONE) for each in old if each not in new]
    moves += ((each, _NEW) for each in new if each not in old)
    lines = [
        "  " + tr(what, day=day(each.date), fwsi=number(each.fwsi(), 12))
        for each, what in moves
        if each.date in days or _outranks_an_answer(each, known)
    ]
    if lines:
        start = tr("{by} has changed your accidents:", by=who(event.actor))
        text = "\n".join([start, *lines, tr(_CORRECT)])
        subject, page = tr("Your accidents were changed"), "/accident-requests"
        yield Paragraph(Role.AUTHORITY, state, subject, text, page, known_to=event.actor)


async def of_retraction(log: EventLog, request_id: str) -> AsyncIterator[Paragraph]:
    """A state hears that its step was retracted, even if no figure moves."""
    (request,) = await log.by_ids([request_id])
    if not isinstance(request.data, RetractData):
        return
    for step in cast(list[Event[Request]], await log.by_ids([request.data.request])):
        if step.actor and step.actor.state:
            what, page = name(step_name(step)), f"/requests/{step.id}"
            text = tr(
                "{by} has retracted the {step} that {author} sent on {day}: {reason}",
                by=who(request.actor),
                step=what,
                author=who(step.actor),
                day=day(step.time.date()),
                reason=request.data.reason,
            )
            subject, state = tr("Retracted: {step}", step=what), step.actor.state
            yield Paragraph(Role.AUTHORITY, state, subject, text, page, known_to=request.actor)
