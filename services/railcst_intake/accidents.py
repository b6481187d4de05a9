"""Rows of an accidents table, and answers, as they enter a state's record."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from railcst.deciding import Decision, Ledger
from railcst.events import Event, Request
from railcst.events.returns import AccidentsRevised
from railcst.events.targets import RulesSet
from railcst.formats.model import AccidentRow
from railcst.formats.reader import check_accidents
from railcst.legacy.accidents import replacing_years
from railcst.method import Accident, Accidents, Answer
from railcst.projections import StateReturns, method_of

from .ordering import check_not_superseded


def _adding(before: Accidents, rows: Sequence[Accident], reported: Iterable[int]) -> Accidents:
    """A row corrects those of its own day, and takes nothing else away."""
    in_view, days = tuple(sorted(reported)), {accident.date for accident in rows}
    earlier = zip(before.listed, before.in_view or [in_view] * len(before.listed), strict=True)
    known = {row.key: (row, seen) for row, seen in earlier if row.date not in days}
    known |= {row.key: (row, in_view) for row in rows}
    listed, seen = zip(*(pair for _, pair in sorted(known.items())), strict=True)
    # Sent again, a row that an answer had overruled is the later word.
    answers = tuple(
        replace(answer, overrules=tuple(row for row in answer.overrules if row.date not in days))
        for answer in before.answers
    )
    return Accidents(listed, answers, seen)


def _revised(
    ledger: Ledger, request: Event[Request], state: str, after: Accidents
) -> AccidentsRevised | None:
    held = ledger.data(AccidentsRevised, state)
    if after == known_accidents(ledger, state):
        return None
    check_not_superseded(held, request.position)
    return AccidentsRevised(state=state, accidents=after, submitted_at=request.position)


def known_accidents(ledger: Ledger, state: str) -> Accidents:
    held = ledger.data(AccidentsRevised, state)
    return held.accidents if held else Accidents()


def record_rows(
    ledger: Ledger, request: Event[Request], rows: Sequence[AccidentRow]
) -> Iterator[Decision]:
    returns = {state: StateReturns(ledger, state).series for state in {row.state for row in rows}}
    check_accidents(rows, returns)
    for state, series in sorted(returns.items()):
        before, own = known_accidents(ledger, state), [r.accident for r in rows if r.state == state]
        if method_of(ledger).accidents_need_period_in_view:
            after = _adding(before, own, series)
        else:
            after = replacing_years(before, own)
        if revised := _revised(ledger, request, state, after):
            yield Decision(revised, [ledger.get(AccidentsRevised, state), ledger.get(RulesSet)])


def with_answers(
    ledger: Ledger, request: Event[Request], state: str, given: Sequence[Answer]
) -> AccidentsRevised | None:
    """They replace earlier answers on the same years. None if nothing changes."""
    before, spans = known_accidents(ledger, state), [each.years for each in given]
    if method_of(ledger).accidents_need_period_in_view:
        given = [
            replace(each, overrules=tuple(r for r in before.listed if r.date.year in each.years))
            for each in given
        ]
    kept = (each for each in before.answers if each.years not in spans)
    return _revised(ledger, request, state, replace(before, answers=(*kept, *given)))
