"""Warnings of targets that will not do what their sender expects."""

from collections.abc import Iterator

from railcst.deciding import Ledger
from railcst.events.targets import TargetsRecord
from railcst.formats import Remark
from railcst.formats.countries import state_name
from railcst.method import UNION, TargetSet, in_force
from railcst.projections import adopted_sets


def _causes(held: TargetSet, sets: list[TargetSet], only: tuple[str, str] | None) -> Iterator[str]:
    def replaced_in(year: int) -> str | None:
        newer = in_force(sets, year)
        if newer is None or newer.name == held.name or held not in sets:
            return None
        return f"can never apply: the set {newer.name!r} is in force from {newer.applies_from}"

    if (cause := replaced_in(held.applies_from)) and not only:
        yield f"the set {held.name!r} {cause}"
        return
    for amendment in held.amendments:
        state, unit, year = amendment.target.state, amendment.target.unit, amendment.applies_from
        what, limit = (
            f"the amendment of {state} unit {unit} from {year}",
            held.limit(state, unit, year),
        )
        if only not in (None, (state, unit)):
            continue
        if state != UNION and all(each.state != state for each in held.targets):
            yield f"{what} is for {state_name(state)}, which the set had no value for; is it meant?"
        if cause := replaced_in(year):
            yield f"{what} {cause}"
        elif limit and limit.basis == "cst":
            yield f"{what} is above the CST, so the CST is the limit"
    for each in (each for each in held.timetable if only in (None, (each.state, each.unit))):
        what = f"the timetable of {each.state} unit {each.unit} for {each.year}"
        limit = held.limit(each.state, each.unit, each.year)
        if cause := replaced_in(each.year):
            yield f"{what} {cause}"
        elif limit is None or limit.basis == "nrv":
            yield f"{what} can never apply: there is no NRV above the CST"
        elif limit.value < each.value:
            yield f"{what} is above the NRV, so the NRV is the limit"


def notes_on(ledger: Ledger, name: str, only: tuple[str, str] | None = None) -> list[Remark]:
    """On a set as it now stands, or on one state and unit of it."""
    held, sets = ledger.data(TargetsRecord, name), [e.data.target_set for e in adopted_sets(ledger)]
    causes = _causes(held.target_set, sets, only) if held else ()
    return [Remark("", "", cause) for cause in causes]
