"""Taking back a step of a case, by going through the case's story without it."""

from typing import cast

from railcst.deciding import Decision, Decisions, History, Ledger, RefusedError
from railcst.events import Event, Fact, Request
from railcst.events.assessments import Published
from railcst.events.cases import CaseChanged, CaseRequest, Item, StepRetracted
from railcst.retracting import receipt_for, request_behind, rests_on_it, retractions, target_of

from . import editions, procedure


def retract(ledger: Ledger, request: Event[Request], history: History) -> Decisions:
    target = target_of(request, history, CaseRequest)
    held = ledger.get(CaseChanged, cast(CaseRequest, target.request.data).case)
    assert held
    story = cast(list[Event[CaseChanged]], history.stream(held.stream)[: held.version])
    published = {each.id: each for each in history.stream(Published.stream(held.data.case.year))}
    gone, redone = retractions(history, request), story[0].data
    # A bundle holds an event's inputs, and can then go through the story too.
    inputs: list[Event[Fact]] = [held, target.answer]
    for event in story[1:]:
        if edition := published.get(event.cause or ""):
            ruling = editions.ruling_on(cast(Event[Published], edition), redone.case)
            redone = (ruling and editions.following(redone, ruling)) or redone
        elif event.cause in gone:
            inputs.append(gone[event.cause].answer)
        elif (
            event.actor
            and event.cause != target.request.id
            and not isinstance(event.data, StepRetracted)
        ):
            step = request_behind(event, history)
            opinion_due = event.data.case.awaited.get(Item.OPINION, step.time.date())
            try:
                redone = procedure.after_step(redone, step, opinion_due)
            except RefusedError as error:
                raise rests_on_it(
                    step, f"without it, that would have been refused: {error}"
                ) from None
    now = held.data.case
    # A date that is missed again is marked again, by the clock.
    overdue = tuple(
        item for item in now.overdue if redone.case.awaited.get(item) == now.awaited[item]
    )
    case = redone.case.model_copy(update={"overdue": overdue})
    yield Decision(
        StepRetracted(case=case, reason=request.data.reason, memory=redone.memory), inputs
    )
    yield receipt_for(target)
