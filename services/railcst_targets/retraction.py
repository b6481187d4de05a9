"""Taking back a step on targets or rules, by going through those that still stand."""

from collections.abc import Iterator

from railcst.deciding import Decision, Decisions, History, Ledger, Receipt
from railcst.deciding.history import Accepted
from railcst.events import Event, Request
from railcst.events import targets as facts
from railcst.events.targets import RulesSet, TargetsRecord
from railcst.projections import rules_of
from railcst.retracting import files_in, receipt_for, redo, standing, target_of

from . import sets, steps

_RETRACTABLE = (
    facts.SetRules,
    facts.ProposeTargets,
    facts.RecordDiscretion,
    facts.AdoptTargets,
    facts.LoadTargets,
    facts.AmendTarget,
    facts.RecordTimetable,
)


def _again(redone: Ledger, each: Accepted, history: History) -> Iterator[Decision | Receipt]:
    step = each.request.data
    if not isinstance(step, facts.ProposeTargets):
        yield from steps.decide(redone, each.request, files_in(history, each.request))
        return
    # A proposal is taken as it was calculated: the returns may have changed since.
    name = step.name or str(step.year)
    versions = history.stream(TargetsRecord.stream(name))
    *_, proposed = (e.data for e in versions if e.position < each.answer.position)
    if redone.get(TargetsRecord, name):
        sets.held_set(redone, name, adopted=False)
    yield Decision(proposed)


def _substance(record: TargetsRecord | None) -> object:
    return record and (record.target_set, record.adoption, record.rule, record.european)


def retract(ledger: Ledger, request: Event[Request], history: History) -> Decisions:
    target, reason = target_of(request, history, *_RETRACTABLE), request.data.reason
    redone = ledger.only(())
    for each in standing(history, request, facts.TargetsRequest):
        redo(redone, each.request, _again(redone, each, history))
    if rules_of(redone) != rules_of(ledger):
        yield Decision(RulesSet(rules=rules_of(redone), reason=reason), [ledger.get(RulesSet)])
    names = {e.data.target_set.name for side in (ledger, redone) for e in side.all(TargetsRecord)}
    for name in sorted(names):
        held, due = ledger.last(TargetsRecord, name), redone.data(TargetsRecord, name)
        assert held
        if due is None:
            gone = held.data.target_set
            yield Decision(
                sets.record(ledger, facts.TargetsRemoved, gone, None, reason=reason), [held]
            )
        elif held.is_void or _substance(due) != _substance(held.data):
            restored = sets.record(
                ledger, facts.TargetsRestored, due.target_set, due, reason=reason
            )
            yield Decision(restored, [held])
    yield receipt_for(target)
