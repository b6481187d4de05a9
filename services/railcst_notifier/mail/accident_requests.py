"""Mail about a request for accident details (3.2.3). Only who was asked hears that it ends."""

from collections.abc import AsyncIterator
from datetime import date
from functools import partial

from railcst.eventlog import EventLog
from railcst.events import Event, Role
from railcst.events.assessments import AccidentRequestChanged, is_long_past
from railcst.events.targets import RulesSet
from railcst.explain.words import name, years
from railcst.formats.countries import state_name
from railcst.formats.errors import listing
from railcst.legacy.procedures import holding
from railcst.text.translation import spoken, tr, tr_later

from .paragraphs import Paragraph, day

_ENDED = {
    "answered": tr_later(
        "The request for accident details for the assessment of {year} is answered"
    ),
    "closed": tr_later("The request for accident details for the assessment of {year} is closed"),
    "withdrawn": tr_later(
        "The request for accident details for the assessment of {year} is withdrawn"
    ),
}


async def _is_mailed(log: EventLog, opened: Event[AccidentRequestChanged]) -> bool:
    """Until the Agency names the first live year, a year long past is taken not to be one."""
    if not is_long_past(opened.data.year, opened.time.date()):
        return True
    steps = await log.by_ids([opened.correlation])
    if not all(holding(each).long_past_is_not_mailed for each in steps):
        return True
    rules = await log.latest(RulesSet, until=opened.position)
    return any(each.data.rules.first_year for each in rules)


async def _was_asked(log: EventLog, event: Event[AccidentRequestChanged]) -> bool:
    """Whether the request was open until this event, and the state had a mail about it."""
    earlier = await log.history(AccidentRequestChanged, *event.data.path, until=event.position - 1)
    for each in reversed(earlier):
        if each.data.status != "open":
            break
        if await _is_mailed(log, each):
            return True
    return False


def _question(asked: AccidentRequestChanged, today: date) -> str:
    year, due = asked.year, day(asked.due)
    sentences = [
        tr(
            "In the assessment of {year}, {state} fails step 2 for {categories}.",
            year=year,
            state=state_name(asked.state),
            categories=listing(map(name, asked.categories)),
        )
    ]
    if asked.needed_for:
        sentences.append(
            tr(
                "{year} is before the first live year. We ask all the same, because step 3 of the "
                "assessment of {live} depends on this result (point 3.2.4).",
                year=year,
                live=asked.needed_for[0],
            )
        )
    sentences.append(
        tr(
            "Please name your worst single accident of {recent}, and that of {base} (point 3.2.3 "
            "of the Annex). An exceptional accident may then be left out.",
            recent=years(asked.recent_years),
            base=years(asked.base_years),
        )
    )
    if asked.due < today:
        sentences.append(
            tr(
                "Please answer as soon as you can: the assessment of {year} was due to be "
                "published by {due}.",
                year=asked.due.year,
                due=due,
            )
        )
    else:
        sentences.append(
            tr(
                "Please answer before the assessment of {year} is published, which is due "
                "by {due}.",
                year=asked.due.year,
                due=due,
            )
        )
    return " ".join(sentences)


async def of_request(
    log: EventLog, event: Event[AccidentRequestChanged]
) -> AsyncIterator[Paragraph]:
    asked, was_asked = event.data, await _was_asked(log, event)
    paragraph = partial(Paragraph, Role.AUTHORITY, asked.state, page="/accident-requests")
    year = asked.year
    if asked.status == "open":
        text = _question(asked, event.time.date())
        if was_asked:
            subject = tr(
                "The request for accident details for the assessment of {year} has changed",
                year=year,
            )
            yield paragraph(subject=subject, text=f"{subject}: {spoken(asked.reason)}. {text}")
        elif await _is_mailed(log, event):
            subject = tr("Accident details are asked for the assessment of {year}", year=year)
            yield paragraph(subject=subject, text=text)
    elif was_asked:
        subject, nothing = tr(_ENDED[asked.status], year=year), tr("You owe no answer to it now.")
        text = f"{subject}. {nothing}"
        if asked.code == "accidents.is_history":
            text = f"{subject}: {spoken(asked.reason)}. {nothing}"
        steps = await log.by_ids([event.correlation]) if asked.status == "answered" else []
        yield paragraph(subject=subject, text=text, known_to=steps[0].actor if steps else None)
