"""Proposing, adopting and entering sets."""

from dataclasses import replace
from typing import Any, TypeVar

from railcst.deciding import Acceptance, Decision, Decisions, Ledger, RefusedError
from railcst.events import Event, Request
from railcst.events.answers import Refusal
from railcst.events.returns import IndicatorsComputed
from railcst.events.targets import (
    AdoptTargets,
    LoadTargets,
    ProposeTargets,
    TargetsAdopted,
    TargetsProposed,
    TargetsRecord,
)
from railcst.formats import Contents
from railcst.legacy.procedures import holding
from railcst.method import TargetSet, base_years, propose_targets
from railcst.method.periods import is_first_set
from railcst.method.sources import for_first_set
from railcst.method.targets import in_order
from railcst.projections import evidence_of, rules_of
from railcst.text import joined, listing, quote, say

from .notes import notes_on, notes_on_history

R = TypeVar("R", bound=TargetsRecord)


def record(
    ledger: Ledger, kind: type[R], target_set: TargetSet, before: TargetsRecord | None, **more: Any
) -> R:
    """The set's next state, with the lists that follow from its values."""
    kept = {n: getattr(before, n) for n in ("adoption", "rule", "european")} if before else {}
    amended = max((each.applies_from for each in target_set.amendments), default=None)
    derived = {"above_cst": target_set.above_cst(amended), "gaps": target_set.gaps()}
    version = rules_of(ledger).method_version
    return kind(target_set=target_set, method_version=version, **kept | derived | more)


def held_set(ledger: Ledger, name: str, *, adopted: bool | None) -> Event[TargetsRecord]:
    held = ledger.get(TargetsRecord, name)
    if held is None:
        raise RefusedError(say("targets.no_such_set", name=quote(name)), Refusal.NOT_FOUND)
    if adopted is False and held.data.adoption is not None:
        raise RefusedError(say("targets.already_adopted", name=quote(name)))
    if adopted and held.data.adoption is None:
        raise RefusedError(say("targets.not_adopted", name=quote(name)))
    return held


def propose(ledger: Ledger, step: ProposeTargets, *, is_outdated: bool = False) -> Decisions:
    """An outdated proposal is recorded anew even with the same values, to name today's figures."""
    name, years = step.name or str(step.year), base_years(step.year)
    held = held_set(ledger, name, adopted=False) if ledger.get(TargetsRecord, name) else None
    # A state with returns for other years only is named too, so that it shows as a gap.
    inputs = [
        event
        for events in (ledger.all(IndicatorsComputed, s) for s in ledger.firsts(IndicatorsComputed))
        for event in [each for each in events if each.data.year in years] or events[:1]
    ]
    if not any(event.data.year in years for event in inputs):
        raise RefusedError(say("targets.no_base_returns", first=years[0], last=years[-1]))
    evidence = evidence_of(Ledger(inputs))
    returns = {state: dict(series) for state, series in evidence.returns.items()}
    for data in (event.data for event in inputs if is_first_set(step.year)):
        returns[data.state][data.year] = for_first_set(data.figures, data.disagreements)
    proposal = propose_targets(returns, step.year, name=name, doubts=evidence.doubts)
    proposed = record(
        ledger,
        TargetsProposed,
        proposal.target_set,
        None,
        rule=proposal.rule,
        european=proposal.european,
        nrvs=proposal.nrvs,
        reason=step.reason,
    )
    if held and held.data.target_set == proposed.target_set and not is_outdated:
        yield Acceptance(say("targets.proposal_unchanged", name=quote(name)))
        return
    yield Decision(proposed, [held, *inputs])
    code = "targets.proposed_again" if held else "targets.proposed"
    yield Acceptance(say(code, name=quote(name), gaps=len(proposed.gaps)))


def adopt(ledger: Ledger, request: Event[Request], step: AdoptTargets) -> Decisions:
    held = held_set(ledger, step.name, adopted=False)
    proposed = held.data.target_set
    if held.data.gaps and not step.leave_gaps_open:
        gaps = listing(say("targets.target", state=s, unit=u) for s, u in held.data.gaps)
        raise RefusedError(say("targets.has_gaps", gaps=gaps))
    adopted = replace(proposed, applies_from=step.applies_from or proposed.applies_from)
    if adopted.applies_from <= adopted.base_to:
        raise RefusedError(say("targets.applies_too_early"), Refusal.INVALID)
    fact = record(
        ledger, TargetsAdopted, adopted, held.data, adoption=request.position, reason=step.reason
    )
    yield Decision(fact, [held])
    yield Acceptance(
        say("targets.adopted", name=quote(step.name), year=adopted.applies_from),
        notes_on(ledger, step.name)
        + notes_on_history(ledger, adopted.applies_from, request.time.date()),
    )


def _corrected(before: TargetSet, entered: TargetSet) -> TargetSet:
    """Entering a set again keeps what was decided on it since, unless the table restates that."""
    restated = {(a.target.state, a.target.unit, a.applies_from) for a in entered.amendments}
    amendments = (
        each
        for each in before.amendments
        if (each.target.state, each.target.unit, each.applies_from) not in restated
    )
    scheduled = {(each.state, each.unit) for each in entered.timetable}
    timetable = (each for each in before.timetable if (each.state, each.unit) not in scheduled)
    return replace(
        entered,
        amendments=(*entered.amendments, *amendments),
        timetable=in_order((*timetable, *entered.timetable)),
    )


def load(
    ledger: Ledger, request: Event[Request], step: LoadTargets, contents: Contents
) -> Decisions:
    said, notes, starts = [], list(contents.notes), []
    for entered in contents.target_sets:
        held, adoption = ledger.get(TargetsRecord, entered.name), request.position
        if held and held.data.rule:
            raise RefusedError(say("targets.was_proposed", name=quote(entered.name)))
        if held:
            entered = _corrected(held.data.target_set, entered)
            if holding(request).corrected_set_keeps_rank:
                adoption = held.data.adoption or adoption
        if held and held.data.target_set == entered:
            said.append(say("targets.unchanged", name=quote(entered.name)))
            continue
        fact = record(ledger, TargetsAdopted, entered, None, adoption=adoption, reason=step.reason)
        yield Decision(fact, [held])
        said.append(say("targets.entered", name=quote(entered.name), year=entered.applies_from))
        notes += notes_on(ledger, entered.name)
        starts.append(entered.applies_from)
    if starts:
        notes += notes_on_history(ledger, min(starts), request.time.date())
    yield Acceptance(joined(said, "clauses"), notes)
