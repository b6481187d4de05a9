"""Taking back a submission or an answer, by going through those that still stand."""

from collections.abc import Collection, Iterator
from typing import cast

from railcst.deciding import Decision, Decisions, History, Ledger, Receipt
from railcst.deciding.history import Accepted
from railcst.events import Event, Request, Role
from railcst.events.assessments import AccidentRequestChanged
from railcst.events.returns import (
    AccidentsRevised,
    AnswerAccidentRequest,
    ReturnRemoved,
    ReturnRevised,
    Submit,
)
from railcst.events.targets import AdoptTargets, ProposeTargets, RulesSet
from railcst.formats import Contents, Remark
from railcst.method import base_years
from railcst.projections import StateReturns
from railcst.retracting import files_in, receipt_for, redo, rests_on_it, standing, target_of
from railcst.submitted import contents_of

from . import accidents, answers, submissions


def _contents(request: Event[Request], history: History) -> Contents:
    return contents_of(request, files_in(history, request))


def _states(each: Accepted, history: History) -> set[str]:
    if not isinstance(step := each.request.data, Submit):
        return {cast(AnswerAccidentRequest, step).state}
    contents = _contents(each.request, history)
    return {state for state, _ in contents.returns} | {row.state for row in contents.accidents}


def _again(
    redone: Ledger, each: Accepted, history: History, states: Collection[str]
) -> Iterator[Decision]:
    request, step = each.request, each.request.data
    if isinstance(step, Submit):
        contents = _contents(each.request, history)
        contents.returns = {key: e for key, e in contents.returns.items() if key[0] in states}
        contents.accidents = [row for row in contents.accidents if row.state in states]
        yield from submissions.record(redone, request, contents)
    elif isinstance(step, AnswerAccidentRequest):
        versions = history.stream(AccidentRequestChanged.stream(step.year, step.state))
        *_, asked = (e.data for e in versions if e.position < each.answer.position)
        series = StateReturns(redone, step.state).series
        given = answers.answers_of(step, cast(AccidentRequestChanged, asked), series)
        if revised := accidents.with_answers(redone, request, step.state, list(given.values())):
            yield Decision(revised)


def _redone(
    ledger: Ledger, request: Event[Request], history: History, states: Collection[str]
) -> Ledger:
    """These states' returns and accidents, from the steps that stand alone."""
    redone = ledger.only(filter(None, [ledger.get(RulesSet)]))
    for each in standing(history, request, Submit, AnswerAccidentRequest):
        sender = each.request.actor.state if each.request.actor else None
        if sender is None or sender in states:
            redo(redone, each.request, _again(redone, each, history, states))
    return redone


def _returns(ledger: Ledger, redone: Ledger, state: str, position: int) -> Iterator[Decision]:
    years = {each.data.year for side in (ledger, redone) for each in side.all(ReturnRevised, state)}
    for year in sorted(years):
        held, due = ledger.last(ReturnRevised, state, year), redone.data(ReturnRevised, state, year)
        assert held
        if due is None or held.is_void or held.data.figures != due.figures:
            kind, figures = (ReturnRevised, due.figures) if due else (ReturnRemoved, ())
            revision = held.version + 1
            fact = kind(
                state=state, year=year, revision=revision, figures=figures, submitted_at=position
            )
            yield Decision(fact, [held])


def _accidents(ledger: Ledger, redone: Ledger, state: str, position: int) -> Iterator[Decision]:
    known = accidents.known_accidents(redone, state)
    if known != accidents.known_accidents(ledger, state):
        revised = AccidentsRevised(state=state, accidents=known, submitted_at=position)
        yield Decision(revised, [ledger.get(AccidentsRevised, state)])


def _stale_proposals(
    request: Event[Request], history: History, target: Accepted, years: set[int]
) -> list[Remark]:
    """Refuses if a set that was calculated from these years' figures has been adopted."""
    stale: dict[str, Remark] = {}
    for each in standing(history, request, ProposeTargets, AdoptTargets):
        if isinstance(step := each.request.data, ProposeTargets):
            name = step.name or str(step.year)
            stale.pop(name, None)
            if each.request.position > target.request.position and years & {*base_years(step.year)}:
                cause = f"the proposal {name!r} was calculated from these figures; propose it again"
                stale[name] = Remark("", "", cause)
        elif cast(AdoptTargets, step).name in stale:
            why = "its set was calculated from these figures, so send a correction instead"
            raise rests_on_it(each.request, why)
    return list(stale.values())


def retract(ledger: Ledger, request: Event[Request], history: History) -> Decisions:
    target = target_of(request, history, Submit, AnswerAccidentRequest)
    states, years = _states(target, history), set[int]()
    redone = _redone(ledger, request, history, states)
    for state in sorted(states):
        before, after = (StateReturns(each, state).series for each in (ledger, redone))
        years.update(year for year in before | after if before.get(year) != after.get(year))
        yield from _returns(ledger, redone, state, request.position)
        yield from _accidents(ledger, redone, state, request.position)
    notes = _stale_proposals(request, history, target, years)
    is_agency = request.actor and request.actor.role is Role.AGENCY
    yield receipt_for(target, *(notes if is_agency else ()))


def review_accidents(ledger: Ledger, request: Event[Request], history: History) -> Decisions:
    """Which rows had their period in view was not recorded under method 1."""
    states = ledger.firsts(AccidentsRevised)
    redone = _redone(ledger, request, history, states)
    for state in states:
        yield from _accidents(ledger, redone, state, request.position)
    yield Receipt(f"reviewed the accidents of {len(states)} states")
