"""Taking back a submission or an answer, by going through those that still stand."""

from collections.abc import Collection, Generator, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import cast

from railcst.deciding import Acceptance, Decision, Decisions, History, Ledger
from railcst.deciding.history import Accepted
from railcst.deciding.retractions import Past, Retracting, redo, rests_on_it
from railcst.events import Event, Request, Role
from railcst.events.assessments import AccidentRequestChanged
from railcst.events.returns import (
    AccidentsRevised,
    AnswerAccidentRequest,
    Filed,
    ReturnRemoved,
    ReturnRevised,
    Submit,
)
from railcst.events.targets import AdoptTargets, ProposeTargets, RulesSet
from railcst.file_reading import reading_of
from railcst.formats import Contents, Remark
from railcst.formats.model import entry_order
from railcst.method import base_years
from railcst.projections import StateReturns
from railcst.text import quote, say

from . import accidents, answers, submissions


def _read(
    steps: Iterable[Accepted], history: History
) -> Generator[Decision, None, dict[str, Contents]]:
    """What was read from each submission among them, by its id."""
    read = {}
    for each in steps:
        if isinstance(each.request.data, Submit):
            reading = yield from reading_of(each, history)
            read[each.request.id] = reading.contents
    return read


def _standing(past: Past, states: Collection[str]) -> list[Accepted]:
    """The submissions and answers that can be about these states."""
    steps = past.standing(Submit, AnswerAccidentRequest)
    return [s for s in steps if s.request.actor and s.request.actor.state in (None, *states)]


def _answered_again(redone: Ledger, each: Accepted, history: History) -> Iterator[Decision]:
    step = cast(AnswerAccidentRequest, each.request.data)
    versions = history.stream(AccidentRequestChanged.stream(step.year, step.state))
    *_, asked = (e.data for e in versions if e.position < each.answer.position)
    series = StateReturns(redone, step.state).series
    given = answers.answers_of(step, cast(AccidentRequestChanged, asked), series)
    if revised := accidents.with_answers(redone, each.request, step.state, list(given.values())):
        yield Decision(revised)


def _redone(
    ledger: Ledger,
    steps: Iterable[Accepted],
    read: Mapping[str, Contents],
    history: History,
    states: Collection[str],
) -> Ledger:
    """These states' returns and accidents, from these steps alone."""
    redone = ledger.only(filter(None, [ledger.get(RulesSet)]))
    for each in steps:
        if contents := read.get(each.request.id):
            own = replace(
                contents,
                returns={key: e for key, e in contents.returns.items() if key[0] in states},
                accidents=[row for row in contents.accidents if row.state in states],
            )
            redo(redone, each.request, submissions.record(redone, each.request, own))
        else:
            redo(redone, each.request, _answered_again(redone, each, history))
    return redone


def _filed(ledger: Ledger, state: str, year: int) -> dict[object, Filed]:
    held = ledger.data(ReturnRevised, state, year)
    return {each.entry.key: each for each in held.figures} if held else {}


def _returns(
    retracting: Retracting, with_it: Ledger, without: Ledger, state: str
) -> Iterator[Decision]:
    """Only what the step itself accounts for moves."""
    ledger = retracting.ledger
    for year in sorted(each.data.year for each in with_it.all(ReturnRevised, state)):
        held, remains = (
            ledger.last(ReturnRevised, state, year),
            without.get(ReturnRevised, state, year),
        )
        assert held
        now, old, new = (_filed(each, state, year) for each in (ledger, with_it, without))
        moved = {key for key in old | new if old.get(key) != new.get(key)}
        due = [filed for key, filed in now.items() if key not in moved]
        due += [filed for key, filed in new.items() if key in moved]
        figures = tuple(sorted(due, key=lambda each: entry_order(each.entry)))
        kind = ReturnRevised if figures or remains else ReturnRemoved
        if (kind.kind, figures) != (held.type, held.data.figures):
            position = retracting.request.position
            about = {"revision": held.version + 1, "submitted_at": position}
            yield Decision(kind(state=state, year=year, figures=figures, **about), [held])


def _accidents(ledger: Ledger, redone: Ledger, state: str, position: int) -> Iterator[Decision]:
    known = accidents.known_accidents(redone, state)
    if known != accidents.known_accidents(ledger, state):
        revised = AccidentsRevised(state=state, accidents=known, submitted_at=position)
        yield Decision(revised, [ledger.get(AccidentsRevised, state)])


def _stale_proposals(retracting: Retracting, years: set[int]) -> list[Remark]:
    """Refuses if a set that was calculated from these years' figures has been adopted."""
    stale: dict[str, Remark] = {}
    for each in retracting.standing(ProposeTargets, AdoptTargets):
        if isinstance(step := each.request.data, ProposeTargets):
            name = step.name or str(step.year)
            stale.pop(name, None)
            is_later = each.request.position > retracting.target.request.position
            if is_later and years & {*base_years(step.year)}:
                cause = say("retraction.proposal_stale", name=quote(name))
                stale[name] = Remark("", "", cause)
        elif cast(AdoptTargets, step).name in stale:
            raise rests_on_it(each.request, say("retraction.set_adopted"))
    return list(stale.values())


def undo(retracting: Retracting) -> Iterator[Decision | Remark]:
    ledger, request, history = retracting.ledger, retracting.request, retracting.history
    target = retracting.target.request
    if isinstance(target.data, AnswerAccidentRequest):
        states, has_returns = {target.data.state}, False
    else:
        own = (yield from reading_of(retracting.target, history)).contents
        states = {state for state, _ in own.returns} | {row.state for row in own.accidents}
        has_returns = bool(own.returns)
    steps = _standing(retracting, states)
    read = yield from _read(steps, history)
    without = _redone(
        ledger, (s for s in steps if s.request.id != target.id), read, history, states
    )
    with_it = _redone(ledger, steps, read, history, states)
    years: set[int] = set()
    for state in sorted(states):
        before = StateReturns(ledger, state).series
        yield from _returns(retracting, with_it, without, state)
        after = StateReturns(ledger, state).series
        years.update(year for year in before | after if before.get(year) != after.get(year))
        if accidents.known_accidents(with_it, state) != accidents.known_accidents(without, state):
            yield from _accidents(ledger, without, state, request.position)
    if has_returns and not years:
        yield Remark("", "", say("retraction.figures_stand"))
    notes = _stale_proposals(retracting, years)
    if request.actor and request.actor.role is Role.AGENCY:
        yield from notes


def review_accidents(ledger: Ledger, request: Event[Request], history: History) -> Decisions:
    """Which rows had their period in view was not recorded under method 1."""
    states = ledger.firsts(AccidentsRevised)
    steps = _standing(Past(request, history), states)
    read = yield from _read(steps, history)
    redone = _redone(ledger, steps, read, history, states)
    for state in states:
        yield from _accidents(ledger, redone, state, request.position)
    yield Acceptance(say("accidents.reviewed", count=len(states)))
