"""Taking back a step of a case, by going through the case's story without it."""

from collections.abc import Iterator
from typing import cast

from railcst.deciding import Decision
from railcst.deciding.retractions import Retracting, again
from railcst.events import Event
from railcst.events.assessments import Published
from railcst.events.cases import CaseChanged, CaseRequest, Item, StepRetracted

from . import editions, procedure


def undo(retracting: Retracting) -> Iterator[Decision]:
    target, history = retracting.target, retracting.history
    held = retracting.ledger.get(CaseChanged, cast(CaseRequest, target.request.data).case)
    assert held
    published = {each.id: each for each in history.stream(Published.stream(held.data.case.year))}
    first, *story = retracting.story(held)
    redone = first.data
    for event in story:
        if edition := published.get(event.cause or ""):
            ruling = editions.ruling_on(cast(Event[Published], edition), redone.case)
            redone = (ruling and editions.following(redone, ruling)) or redone
        elif event.actor and event.cause != target.request.id:
            step = retracting.step_behind(event)
            opinion_due = event.data.case.awaited.get(Item.OPINION, step.time.date())
            with again(step):
                redone = procedure.after_step(redone, step, opinion_due)
    now = held.data.case
    # A date that is missed again is marked again, by the clock.
    overdue = tuple(
        item for item in now.overdue if redone.case.awaited.get(item) == now.awaited[item]
    )
    case = redone.case.model_copy(update={"overdue": overdue})
    # A bundle holds an event's inputs, and can then go through the story too.
    causes = (each.cause or "" for each in history.stream(held.stream)[: held.version])
    earlier = [retracting.retractions[c].answer for c in causes if c in retracting.retractions]
    fact = StepRetracted(case=case, reason=retracting.request.data.reason, memory=redone.memory)
    yield Decision(fact, [held, target.answer, *earlier])
