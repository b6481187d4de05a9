"""Questions on figures, confirmations, and taking either back."""

from typing import cast

from railcst.deciding import Decision, Decisions, History, Ledger, Receipt, RefusedError
from railcst.events import Event, Request
from railcst.events.answers import Refusal
from railcst.events.notes import ConfirmFigure, FigureNoted, NoteRemoved, OnFigure, QuestionFigure
from railcst.events.retractions import Retract
from railcst.projections import StateReturns
from railcst.retracting import receipt_for, request_behind, rests_on_it, target_of


def note(ledger: Ledger, request: Event[Request], step: OnFigure) -> Decisions:
    returns, about = StateReturns(ledger, step.state), (step.state, step.year, step.figure)
    figures, named = (
        returns.series.get(step.year, {}),
        f"{step.figure} of {step.state} for {step.year}",
    )
    if step.figure not in figures:
        raise RefusedError(f"there is no figure {named}", Refusal.NOT_FOUND)
    doubted = (each.figures for each in returns.doubts(step.year) if step.figure in each.figures)
    values = {name: figures[name] for names in ((step.figure,), *doubted) for name in names}
    noted = FigureNoted(
        state=step.state, year=step.year, figure=step.figure, values=values, by=str(request.actor)
    )
    held = ledger.get(FigureNoted, *about)
    if isinstance(step, QuestionFigure):
        yield Decision(noted.model_copy(update={"question": step.question}), [held])
        yield Receipt(f"put a question on {named}")
    else:
        said = {"explanation": cast(ConfirmFigure, step).explanation}
        said["question"] = held.data.question if held and held.data.stands(figures) else ""
        yield Decision(noted.model_copy(update=said), [held])
        yield Receipt(f"confirmed {named}")


def retract(ledger: Ledger, request: Event[Request], history: History) -> Decisions:
    target = target_of(request, history, OnFigure)
    step = cast(OnFigure, target.request.data)
    held = ledger.last(FigureNoted, step.state, step.year, step.figure)
    assert held
    standing: list[Event[FigureNoted]] = []
    for event in cast(list[Event[FigureNoted]], history.stream(held.stream))[: held.version]:
        if event.data.restored:
            standing.pop()
        else:
            standing.append(event)
    if (last := standing.pop()).cause != target.request.id:
        later = request_behind(last, history)
        raise rests_on_it(later, "take that back first")
    kind, before = (FigureNoted, standing[-1]) if standing else (NoteRemoved, last)
    yield Decision(kind(**dict(before.data) | {"restored": True}), [held])
    yield receipt_for(target)


def is_on_a_note(step: Retract, history: History) -> bool:
    return any(
        isinstance(each.data, OnFigure) for each in history.stream(Request.stream(step.request))
    )
