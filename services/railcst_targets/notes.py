"""Warnings of targets that will not do what their sender expects."""

from collections.abc import Iterator
from datetime import date

from railcst.deciding import Ledger
from railcst.events.assessments import is_long_past
from railcst.events.targets import TargetsRecord
from railcst.formats import Remark
from railcst.formats.countries import state_name
from railcst.method import UNION, TargetSet, in_force
from railcst.projections import adopted_sets, rules_of
from railcst.text import quote, say


def _causes(held: TargetSet, sets: list[TargetSet], only: tuple[str, str] | None) -> Iterator[str]:
    def replaced(what: str, year: int) -> str | None:
        newer = in_force(sets, year)
        if newer is None or newer.name == held.name or held not in sets:
            return None
        return say("targets.replaced", what=what, name=quote(newer.name), year=newer.applies_from)

    cause = replaced(say("targets.the_set", name=quote(held.name)), held.applies_from)
    if cause and not only:
        yield cause
        return
    for amendment in held.amendments:
        state, unit, year = amendment.target.state, amendment.target.unit, amendment.applies_from
        if only not in (None, (state, unit)):
            continue
        what = say("targets.the_amendment", state=state, unit=unit, year=year)
        limit = held.limit(state, unit, year)
        if state != UNION and all(each.state != state for each in held.targets):
            yield say("targets.new_state", what=what, state_name=state_name(state))
        if cause := replaced(what, year):
            yield cause
        elif limit and limit.basis == "cst":
            yield say("targets.above_cst", what=what)
    for each in held.timetable:
        if only not in (None, (each.state, each.unit)):
            continue
        what = say("targets.the_timetable", state=each.state, unit=each.unit, year=each.year)
        limit = held.limit(each.state, each.unit, each.year)
        if cause := replaced(what, each.year):
            yield cause
        elif limit is None or limit.basis == "nrv":
            yield say("targets.none_above_cst", what=what)
        elif limit.value < each.value:
            yield say("targets.above_nrv", what=what)


def notes_on(ledger: Ledger, name: str, only: tuple[str, str] | None = None) -> list[Remark]:
    """On a set as it now stands, or on one state and unit of it."""
    held, sets = ledger.data(TargetsRecord, name), [e.data.target_set for e in adopted_sets(ledger)]
    causes = _causes(held.target_set, sets, only) if held else ()
    return [Remark("", "", cause) for cause in causes]


def notes_on_history(ledger: Ledger, applies_from: int, today: date) -> list[Remark]:
    """On a set that brings years long past into a log with no first live year."""
    if rules_of(ledger).first_year is None and is_long_past(applies_from, today):
        return [Remark("", "", say("targets.no_first_year", year=applies_from))]
    return []
