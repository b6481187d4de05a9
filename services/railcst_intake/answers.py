"""An authority's answer to a request for accident details (3.2.3)."""

from collections.abc import Iterator
from typing import Literal

from railcst.deciding import Acceptance, Decision, Decisions, Ledger, RefusedError
from railcst.events import Event, Request
from railcst.events.answers import Refusal
from railcst.events.assessments import AccidentRequestChanged, AccidentRequestStatus
from railcst.events.returns import AccidentsRevised, AnswerAccidentRequest, WorstAccident
from railcst.events.targets import RulesSet
from railcst.formats import Remark
from railcst.method import Accident, Answer, Category, Series, fwsi
from railcst.projections import StateReturns, held_accident_request
from railcst.text import say

from .accidents import with_answers


def _checked(
    part: str, said: WorstAccident | Literal["none"], years: tuple[int, ...], series: Series
) -> Answer:
    if said == "none":
        return Answer(years, None)
    if said.date.year not in years:
        cause = say(
            "accidents.outside_years", part=part, date=said.date, first=years[0], last=years[-1]
        )
        raise RefusedError(cause, Refusal.INVALID)
    accident = Accident(said.date, dict(sorted(said.casualties.items())))
    if excess := accident.excess(series.get(said.date.year, {})):
        raise RefusedError(
            say("accidents.exceeds_return", part=part, excess=excess[0]), Refusal.INVALID
        )
    return Answer(years, accident)


def _notes(part: str, answer: Answer, series: Series) -> Iterator[Remark]:
    if answer.worst and answer.worst.date.year not in series:
        yield Remark("", part, say("accidents.no_return", year=answer.worst.date.year))
    harmed = [y for y in answer.years if fwsi(series.get(y, {}), Category.WHOLE_SOCIETY)]
    if harmed and not answer.worst:
        yield Remark("", part, say("accidents.none_named", year=harmed[-1]))


def answers_of(
    step: AnswerAccidentRequest, asked: AccidentRequestChanged, series: Series
) -> dict[str, Answer]:
    return {
        "recent": _checked("recent", step.recent, asked.recent_years, series),
        "base": _checked("base", step.base, asked.base_years, series),
    }


def answer(ledger: Ledger, request: Event[Request], step: AnswerAccidentRequest) -> Decisions:
    # An answer may be corrected by another.
    allowed = AccidentRequestStatus.OPEN, AccidentRequestStatus.ANSWERED
    asked = held_accident_request(ledger, step.state, step.year, *allowed)
    series = StateReturns(ledger, step.state).series
    given = answers_of(step, asked.data, series)
    if revised := with_answers(ledger, request, step.state, list(given.values())):
        held = ledger.get(AccidentsRevised, step.state)
        yield Decision(revised, [held, asked, ledger.get(RulesSet)])
    notes = [note for part, each in given.items() for note in _notes(part, each, series)]
    yield Acceptance(say("accidents.answered", state=step.state, year=step.year), notes)
