"""What-if on a log: the scenario is taken as steps, in a rehearsal."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from railcst import workers
from railcst.advice.what_if import FigureChange, Move, Scenario, moves
from railcst.deciding import Ledger, Rehearsal
from railcst.events import Actor, Request, Role
from railcst.events.assessments import DraftAssessed, Published
from railcst.events.returns import ReturnRevised, Submit
from railcst.events.targets import ProposeTargets, RulesSet, TargetsAdopted, TargetsRecord
from railcst.formats import File, Network, ReadOptions
from railcst.formats.errors import BadValueError
from railcst.formats.output import to_csv
from railcst.formats.scenarios import read_figure_change, read_target_change
from railcst.method import UNION, UNITS, Source, TargetSet, base_years, in_force
from railcst.method.exact import exact_text
from railcst.method.sources import prevailing
from railcst.projections import adopted_sets, assessed_states, rules_of

from ..base.attachments import by_hash, with_files
from ..base.rehearsals import is_about
from ..base.shared_work import run_shared
from ..base.view import View

_NAME = "what-if"


def _take(rehearsal: Rehearsal, step: Request, *files: File) -> None:
    answer = rehearsal.take(with_files(step, files), Actor(_NAME, Role.AGENCY), by_hash(files))
    if answer.refusal:
        raise BadValueError(answer.problems[0].cause if answer.problems else answer.detail)
    rehearsal.settle()


def _corrections(ledger: Ledger, scenario: Scenario) -> Iterator[File]:
    """Each figure is corrected at the source whose figure counts."""
    preferred = rules_of(ledger).readings.prevailing_source
    for (state, year), stated in scenario.stated.items():
        held = ledger.data(ReturnRevised, state, year)
        entries = [f.entry for f in held.figures] if held else []
        by_source: dict[Source, dict[str, Fraction]] = {}
        for figure, value in stated.items():
            rivals = [
                e.source for e in entries if e.figure == figure and e.network is Network.IN_SCOPE
            ]
            by_source.setdefault(prevailing(rivals or [preferred], preferred), {})[figure] = value
        for source, figures in by_source.items():
            row = {"state": state, "year": year, "source": source}
            row |= {figure: exact_text(value) for figure, value in figures.items()}
            yield File(_NAME, to_csv(list(row), [row]).encode())


def _recalculated(rehearsal: Rehearsal, year: int) -> TargetSet:
    base_years(year)
    proposing = rehearsal.fork(rehearsal.ledger.without(TargetsRecord), last="targets")
    _take(proposing, ProposeTargets.model_construct(year=year, name=_NAME))
    (proposal,) = proposing.ledger.all(TargetsRecord)
    return replace(proposal.data.target_set, applies_from=0)


def _under_adopted_csts(proposed: TargetSet, adopted: Sequence[TargetSet], year: int) -> TargetSet:
    """A new CST is some state's new NRV, so it would tell one state of another's figures."""
    held = in_force(adopted, year)
    csts = (held.target(UNION, unit, year) for unit in UNITS) if held else ()
    nrvs = (each for each in proposed.targets if each.state != UNION)
    return replace(
        proposed, name=str(year), applies_from=year, targets=(*nrvs, *filter(None, csts))
    )


def _supposed(actual: Rehearsal, scenario: Scenario, years: range, keep_csts: bool) -> Rehearsal:
    changed, rules = actual.fork(last="targets"), rules_of(actual.ledger)
    if scenario.readings and scenario.readings != rules.readings:
        rules = rules.model_copy(update={"readings": scenario.readings})
        changed.suppose([RulesSet(rules=rules, reason=_NAME)])
        changed.settle()
    for file in _corrections(changed.ledger, scenario):
        _take(changed, Submit(options=ReadOptions(decimal="point")), file)

    sets = adopted = [each.data.target_set for each in adopted_sets(changed.ledger)]
    if scenario.recalculate_in is not None:
        sets = [_recalculated(changed, scenario.recalculate_in)]
        if keep_csts:
            looked_at = range(years.start - 2, years.stop)
            sets = [_under_adopted_csts(sets[0], adopted, year) for year in looked_at]
    changed = changed.fork(changed.ledger.without(TargetsRecord))
    changed.suppose(
        TargetsAdopted(target_set=scenario.applied_to(each), adoption=number)
        for number, each in enumerate(sets, 1)
    )
    return changed


def _moves(
    actual: Rehearsal, scenario: Scenario, years: range, only: str | None, keep_csts: bool
) -> list[Move]:
    states = assessed_states(actual.ledger)
    scenario.check(states)
    changed = _supposed(actual, scenario, years, keep_csts)
    return moves(
        lambda year, state: actual.derive(DraftAssessed, year, state).results,
        lambda year, state: changed.derive(DraftAssessed, year, state).results,
        years,
        [each for each in states if only in (None, each)],
    )


def read_scenario(
    figures: Iterable[str], targets: Iterable[str], recalculate_in: int | None
) -> Scenario:
    changes = [FigureChange(*read_figure_change(each)) for each in figures]
    return Scenario(changes, [read_target_change(each) for each in targets], None, recalculate_in)


async def what_if(
    view: View, years: range, state: str | None, scenario: Scenario, readings: Mapping[str, Any]
) -> list[Move]:
    """`readings` are those that are to differ from the rules in force."""
    only, own = view.scope(state), view.actor.state
    for named in scenario.states - {UNION}:
        view.scope(named)
    rehearsal = await view.rehearsal(own)
    # On both sides the earlier years are worked out afresh, so that a change reaches step 3.
    ledger = rehearsal.ledger.only(
        each for each in rehearsal.ledger.without(Published) if is_about(each, own)
    )
    scenario = replace(scenario, readings=replace(rules_of(ledger).readings, **readings))
    arguments = rehearsal.fork(ledger), scenario, years, only, own is not None
    return await run_shared(
        view, object(), lambda: workers.HEAVY.run(_moves, *arguments), keep=False
    )
