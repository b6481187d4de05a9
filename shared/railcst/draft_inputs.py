"""Which events a draft, and the advice on it, are worked out from."""

from collections.abc import Iterable

from railcst.deciding import Ledger
from railcst.events import Event, Fact
from railcst.events.assessments import AccidentRequestChanged, Published
from railcst.events.returns import AccidentsRevised, IndicatorsComputed
from railcst.events.targets import RulesSet
from railcst.method.periods import earlier_assessments, years_behind
from railcst.projections import adopted_sets, assessed_states


def draft_inputs(ledger: Ledger, state: str, year: int) -> list[Event[Fact]]:
    """Every event that one state's results for one year can depend on."""
    earlier = earlier_assessments(year)
    sets = [each for each in adopted_sets(ledger) if each.data.target_set.applies_from <= year]
    # Whether the last base year has a return decides which accident rows settle the base years.
    years = sorted({*years_behind(year), *(each.data.target_set.base_to for each in sets)})
    requests = (ledger.get(AccidentRequestChanged, each, state) for each in (*earlier, year))
    found: Iterable[Event[Fact] | None] = (
        ledger.get(RulesSet),
        *sets,
        *(ledger.get(IndicatorsComputed, state, each) for each in years),
        ledger.get(AccidentsRevised, state),
        *(ledger.get(Published, each) for each in earlier),
        *(each for each in requests if each and each.data.closed),
    )
    return [event for event in found if event]


def advice_inputs(ledger: Ledger, state: str | None, *years: int) -> tuple[Event[Fact], ...]:
    """The drafts' inputs, for one state or for all. Advice also looks at other years' figures."""
    found: list[Event[Fact]] = [*adopted_sets(ledger), *ledger.all(IndicatorsComputed, state)]
    for each in [state] if state else assessed_states(ledger):
        for year in years:
            found += draft_inputs(ledger, each, year)
    return tuple(dict.fromkeys(found))
