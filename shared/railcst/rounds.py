"""The yearly round: who owes a return, by when, and what it still lacks.

A round is named after its year of figures. The returns for 2025 are due in 2026, and the assessment
of 2027 is the first to rest on them (3.1.2).
"""

from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum

from railcst.deciding import Ledger
from railcst.events.assessments import Published
from railcst.events.returns import IndicatorsComputed
from railcst.method import FIGURES, UNITS, Figures, TargetSet, window
from railcst.method.figures import CASUALTIES, PARTS, SCALING_BASES, TOTALS
from railcst.method.periods import FIRST_ASSESSMENT_YEAR
from railcst.method.states import has_left, is_member, members
from railcst.method.targets import in_force
from railcst.method.tolerance import counted_accidents
from railcst.method.units import Unit, unit_figures
from railcst.projections import adopted_sets, assessed_states, rules_of

NOTICE = timedelta(30)
"""How long before their due date the returns are called for."""


class ReturnStatus(StrEnum):
    MISSING = "missing"
    INCOMPLETE = "incomplete"
    COMPLETE = "complete"


@dataclass(frozen=True)
class OwedReturn:
    state: str
    year: int
    due: date
    status: ReturnStatus
    missing: tuple[str, ...]
    """The figures that the state's assessment needs and the return lacks."""

    @property
    def is_complete(self) -> bool:
        return self.status is ReturnStatus.COMPLETE

    def is_late(self, today: date) -> bool:
        return not self.is_complete and today > self.due


def assessment_year(year: int) -> int:
    """The first assessment that rests on this year's figures."""
    return year + 2


def first_round(ledger: Ledger) -> int:
    """Earlier years are history, and nobody owes their returns."""
    return (rules_of(ledger).first_year or FIRST_ASSESSMENT_YEAR) - 2


def due_date(ledger: Ledger, year: int) -> date:
    return rules_of(ledger).return_due(year)


def is_published(ledger: Ledger, year: int) -> bool:
    return ledger.get(Published, assessment_year(year)) is not None


def round_in_hand(ledger: Ledger, today: date) -> int:
    """A round gives way to the next when it is published, or when the next returns are called for.

    No return moves it, and it is the same for every reader.
    """
    year = today.year - 1
    if not is_published(ledger, year - 1) and today < due_date(ledger, year) - NOTICE:
        year -= 1
    return max(year, first_round(ledger))


def open_rounds(ledger: Ledger, today: date) -> list[int]:
    """The round in hand and any later one whose year is over: returns can be sent for these."""
    return list(range(round_in_hand(ledger, today), today.year))


def _targets(ledger: Ledger, year: int) -> TargetSet | None:
    return in_force((each.data.target_set for each in adopted_sets(ledger)), assessment_year(year))


def _units_with_nrv(targets: TargetSet, states: set[str], year: int) -> list[Unit]:
    assessed = assessment_year(year)
    return [
        unit
        for unit in UNITS.values()
        if any(targets.value(state, unit.code, assessed) is not None for state in states)
    ]


def _needed_units(targets: TargetSet | None, state: str, year: int) -> list[Unit]:
    """A state with no NRV at all reports what the others do, so that it can be given NRVs."""
    if targets:
        for states in ({state}, targets.states):
            if units := _units_with_nrv(targets, states, year):
                return units
    return list(UNITS.values())


def _lacking(figures: Figures, units: list[Unit]) -> tuple[str, ...]:
    needed: set[str] = set()
    for unit in units:
        # Step 4 counts accidents per train-km, in this year's assessment or in a later one.
        needed.update(unit_figures(figures, unit), [counted_accidents(unit.category), "train_km"])
    for total in TOTALS:
        if all(part in needed or part in figures for part in PARTS[total]):
            needed.discard(total)  # It will be the sum of its parts.
    # Nothing can be divided by a scaling base of zero.
    usable = {name for name, value in figures.items() if value or name not in SCALING_BASES}
    return tuple(name for name in FIGURES if name in needed - usable)


def owed_return(ledger: Ledger, state: str, year: int) -> OwedReturn | None:
    """None if the state owes none. Members owe one, and so do other states that have an NRV."""
    assessed, targets = assessment_year(year), _targets(ledger, year)
    if year < first_round(ledger) or has_left(state, assessed):
        return None
    if not is_member(state, assessed) and not (targets and _units_with_nrv(targets, {state}, year)):
        return None
    held = ledger.data(IndicatorsComputed, state, year)
    figures = held.figures if held else {}
    missing = _lacking(figures, _needed_units(targets, state, year))
    if not figures:
        status = ReturnStatus.MISSING
    elif missing:
        status = ReturnStatus.INCOMPLETE
    else:
        status = ReturnStatus.COMPLETE
    return OwedReturn(state, year, due_date(ledger, year), status, missing)


def owed_returns(ledger: Ledger, year: int, only: str | None = None) -> list[OwedReturn]:
    """Of every state that the log knows or expects, by code; or of one state."""
    known = assessed_states(ledger)
    states = [only] if only else sorted({*known, *members(assessment_year(year), known)})
    found = (owed_return(ledger, state, year) for state in states)
    return [each for each in found if each]


def _has_basics(ledger: Ledger, state: str, year: int) -> bool:
    held = ledger.data(IndicatorsComputed, state, year)
    figures = held.figures if held else {}
    return "train_km" in figures and any(name in figures for name in CASUALTIES)


def gaps_in_history(ledger: Ledger, assessed: int) -> dict[str, list[int]]:
    """By state, the earlier years of an assessment that lack all casualties, or the train-km.

    Once targets are in force, only the states with an NRV count.
    """
    *earlier, latest = window(assessed)
    targets, gaps = _targets(ledger, latest), {}
    for state in sorted(assessed_states(ledger)):
        if has_left(state, assessed) or (targets and not _units_with_nrv(targets, {state}, latest)):
            continue
        if lacking := [year for year in earlier if not _has_basics(ledger, state, year)]:
            gaps[state] = lacking
    return gaps
