"""A set that is about to be entered, as a grid beside the set on record."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from railcst.events import Event, Fact
from railcst.events.targets import TargetsAdopted
from railcst.explain.words import rate, rates
from railcst.formats.countries import state_name
from railcst.method import UNION, UNITS, TargetSet, in_force


@dataclass(frozen=True)
class GridCell:
    value: Fraction | None
    on_record: Fraction | None

    @property
    def differs(self) -> bool:
        return self.value != self.on_record

    @property
    def texts(self) -> tuple[str, str]:
        if self.value is not None and self.on_record is not None and self.differs:
            return rates(self.value, self.on_record)
        return rate(self.value), rate(self.on_record)


@dataclass(frozen=True)
class SetPreview:
    entered: TargetSet
    on_record: TargetSet | None
    rows: dict[str, list[GridCell]]

    @property
    def cells(self) -> list[GridCell]:
        return [cell for row in self.rows.values() for cell in row]


def _preview(entered: TargetSet, adopted: Sequence[TargetSet]) -> SetPreview:
    """Compared with its own earlier version, or else with the set that it replaces."""
    year = entered.applies_from
    namesakes = (each for each in adopted if each.name == entered.name)
    old = next(namesakes, None) or in_force(adopted, year)
    states = entered.states | (old.states if old else set())
    rows = {
        state: [
            GridCell(
                entered.value(state, unit, year), old.value(state, unit, year) if old else None
            )
            for unit in UNITS
        ]
        for state in (UNION, *sorted(states, key=state_name))
    }
    return SetPreview(entered, old, rows)


def set_previews(events: Iterable[Event[Fact]], adopted: Sequence[TargetSet]) -> list[SetPreview]:
    """`events` are those that the step would add."""
    entered = (each.data for each in events if each.type == TargetsAdopted.kind)
    return [_preview(e.target_set, adopted) for e in entered if isinstance(e, TargetsAdopted)]
