"""Questions on figures, confirmations, and taking either back."""

from collections.abc import Iterator
from typing import cast

from railcst.deciding import Acceptance, Decision, Decisions, Ledger, RefusedError
from railcst.deciding.retractions import Retracting
from railcst.events import Event, Request
from railcst.events.answers import Refusal
from railcst.events.notes import ConfirmFigure, FigureNoted, NoteRemoved, OnFigure, QuestionFigure
from railcst.projections import StateReturns
from railcst.text import say


def note(ledger: Ledger, request: Event[Request], step: OnFigure) -> Decisions:
    returns, about = StateReturns(ledger, step.state), (step.state, step.year, step.figure)
    figures = returns.series.get(step.year, {})
    named = {"figure": step.figure, "state": step.state, "year": step.year}
    if step.figure not in figures:
        raise RefusedError(say("doubt.no_figure", **named), Refusal.NOT_FOUND)
    doubted = (each.figures for each in returns.doubts(step.year) if step.figure in each.figures)
    values = {name: figures[name] for names in ((step.figure,), *doubted) for name in names}
    noted = FigureNoted(
        state=step.state, year=step.year, figure=step.figure, values=values, by=str(request.actor)
    )
    held = ledger.get(FigureNoted, *about)
    if isinstance(step, QuestionFigure):
        yield Decision(noted.model_copy(update={"question": step.question}), [held])
        yield Acceptance(say("doubt.questioned", **named))
    else:
        said = {"explanation": cast(ConfirmFigure, step).explanation}
        said["question"] = held.data.question if held and held.data.stands(figures) else ""
        yield Decision(noted.model_copy(update=said), [held])
        yield Acceptance(say("doubt.confirmed", **named))


def undo(retracting: Retracting) -> Iterator[Decision]:
    step = cast(OnFigure, retracting.target.request.data)
    held = retracting.ledger.last(FigureNoted, step.state, step.year, step.figure)
    assert held
    *earlier, last = retracting.story_to_target(held)
    kind, before = (FigureNoted, earlier[-1]) if earlier else (NoteRemoved, last)
    yield Decision(kind(**dict(before.data) | {"restored": True}), [held])
