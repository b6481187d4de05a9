"""Which figures and accidents a step is about, and whether it corrects what was published."""

from collections.abc import Iterable, Iterator, Sequence

from railcst.deciding import Ledger
from railcst.deciding.matters import Matter
from railcst.events import Event, Fact, Request
from railcst.events.assessments import AccidentRequestChanged, Published
from railcst.events.file_readings import FileReading
from railcst.events.retractions import Retract
from railcst.events.returns import AccidentsRevised, AnswerAccidentRequest, ReturnRevised
from railcst.legacy.procedures import holding
from railcst.method import Accidents, StepResult, window
from railcst.method.periods import earlier_assessments
from railcst.projections import StateReturns, method_of, rules_of

from .accidents import known_accidents

_When = tuple[int] | tuple[int, str]
"""A year, or a day with its year."""


def _changed_figures(before: Ledger, fact: ReturnRevised) -> Iterator[str]:
    old, new = (
        {(f.entry.key, f.entry.value, f.entry.flag) for f in each.figures} if each else set()
        for each in (before.data(ReturnRevised, *fact.path), fact)
    )
    return (fact.stream(*fact.path, *key) for key, _, _ in old ^ new)


def _changed_accidents(old: Accidents, new: Accidents) -> set[_When]:
    """A row is about its day. An answer is about each year that it was asked about."""
    found: set[_When] = set()
    for one, other in ((old, new), (new, old)):
        found |= {(row.date.year, str(row.date)) for row in one.listed if row not in other.listed}
        for answer in one.answers:
            if not any((e.years, e.worst) == (answer.years, answer.worst) for e in other.answers):
                found |= {(year,) for year in answer.years}
    return found


def _changed(before: Ledger, facts: Iterable[Fact]) -> Iterator[str]:
    for fact in facts:
        if isinstance(fact, ReturnRevised):
            yield from _changed_figures(before, fact)
        elif isinstance(fact, AccidentsRevised):
            moved = _changed_accidents(known_accidents(before, fact.state), fact.accidents)
            yield from (fact.stream(fact.state, *when) for when in moved)


def _named(before: Ledger, step: Request, reading: FileReading | None) -> Iterator[str]:
    if reading:
        contents = reading.contents
        for (state, year), entries in contents.returns.items():
            yield from (ReturnRevised.stream(state, year, *each.key) for each in entries)
        for row in contents.accidents:
            yield AccidentsRevised.stream(row.state, row.accident.date.year, row.accident.date)
    elif isinstance(step, AnswerAccidentRequest):
        asked = before.data(AccidentRequestChanged, step.year, step.state)
        for year in (*asked.recent_years, *asked.base_years) if asked else ():
            yield AccidentsRevised.stream(step.state, year)


def matter(
    before: Ledger, step: Request, reading: FileReading | None, facts: Sequence[Fact]
) -> Matter:
    if isinstance(step, Retract):
        return Matter.of(_changed(before, facts))
    named, changed = frozenset(_named(before, step, reading)), frozenset(_changed(before, facts))
    if not changed and any(isinstance(each, AccidentsRevised) for each in facts):
        # Accidents that are sent again can still settle a period, or overrule an answer.
        changed = frozenset(each for each in named if each.startswith(AccidentsRevised.family))
    return Matter(named, changed)


def _rests_on_accidents(edition: Published, state: str, known: Accidents) -> bool:
    """Only a result that did not pass step 1, nor step 2 with all its accidents, looks at them."""
    named = (*known.listed, *(each.worst for each in known.answers if each.worst))
    may_have_excluded = any(each.date.year in window(edition.year) for each in named)
    return any(
        verdict.step2 is not StepResult.PASSED or may_have_excluded
        for verdict in edition.verdicts
        if verdict.state == state and verdict.step1 is not StepResult.PASSED
        if not verdict.lacks_nrv
    )


def _may_move(before: Ledger, edition: Published, fact: AccidentsRevised) -> bool:
    """Intake has no targets. So it asks if the worst accidents behind a result would change."""
    state, old, new = fact.state, known_accidents(before, fact.state), fact.accidents
    if not _rests_on_accidents(edition, state, old):
        return False
    if not before.get(AccidentRequestChanged, edition.year, state):
        # The base years are then not known here.
        return any(when[0] <= window(edition.year)[-1] for when in _changed_accidents(old, new))
    # Step 3 works out an earlier year that has no edition.
    years = [y for y in earlier_assessments(edition.year) if not before.get(Published, y)]
    asked = (before.data(AccidentRequestChanged, y, state) for y in (*years, edition.year))
    periods = [p for each in asked if each for p in (each.recent_years, each.base_years)]
    if not method_of(before).accidents_need_period_in_view:
        return any(old.worst(each) != new.worst(each) for each in periods)
    reported = StateReturns(before, state).series
    return any(old.worst_in_view(p, reported) != new.worst_in_view(p, reported) for p in periods)


def corrects_what_was_published(before: Ledger, request: Event[Request], fact: Fact) -> bool:
    if not (request.actor and request.actor.state and rules_of(before).approve_corrections):
        return False
    editions = [each.data for each in before.all(Published)]
    if isinstance(fact, ReturnRevised):
        return any(fact.year in window(e.year) and fact.state in e.drafts for e in editions)
    if isinstance(fact, AccidentsRevised) and holding(request).accidents_need_approval:
        return any(_may_move(before, each, fact) for each in editions)
    return False
