"""Taking back a step on targets or rules, by going through those that still stand."""

from collections.abc import Iterator
from typing import cast

from railcst.deciding import Acceptance, Decision, History, Ledger
from railcst.deciding.history import Accepted
from railcst.deciding.retractions import Retracting, Undo, redo, rests_on_it
from railcst.events import Event, Request, Role
from railcst.events import targets as facts
from railcst.events.file_readings import FileReading
from railcst.events.targets import RulesSet, TargetsRecord
from railcst.file_reading import reading_of
from railcst.legacy.procedures import holding
from railcst.projections import adopted_sets, rules_of
from railcst.set_contents import values_digest
from railcst.text import quote, say

from . import sets, steps


def _again(
    redone: Ledger, each: Accepted, reading: FileReading | None, history: History
) -> Iterator[Decision | Acceptance]:
    step = each.request.data
    if not isinstance(step, facts.ProposeTargets):
        yield from steps.decide(redone, each.request, reading)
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


def _adopted(record: TargetsRecord | None) -> object:
    """What the Commission has decided of a set. The timetable is the Agency's."""
    if record is None:
        return None
    return values_digest(record.target_set), set(record.target_set.amendments), record.adoption


def _check_adopted_values(retracting: Retracting, redone: Ledger) -> None:
    request = retracting.request
    assert request.actor
    if request.actor.role is Role.COMMISSION or not holding(request).agency_leaves_adopted_values:
        return
    for held in (each.data for each in adopted_sets(retracting.ledger)):
        name = held.target_set.name
        if _adopted(held) != _adopted(redone.data(TargetsRecord, name)):
            taken = retracting.history.requests(facts.TargetsRequest.kinds())
            adoption = cast(Event[Request], next(e for e in taken if e.position == held.adoption))
            raise rests_on_it(adoption, say("retraction.changes_adopted_values", name=quote(name)))


def _undo(retracting: Retracting) -> Iterator[Decision]:
    ledger, history = retracting.ledger, retracting.history
    reason, redone = retracting.request.data.reason, ledger.only(())
    for each in retracting.others(facts.TargetsRequest):
        reading = None
        if isinstance(each.request.data, facts.LoadTargets):
            reading = yield from reading_of(each, history)
        redo(redone, each.request, _again(redone, each, reading, history))
    _check_adopted_values(retracting, redone)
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


UNDO: dict[type[Request], Undo] = {
    facts.SetRules: _undo,
    facts.ProposeTargets: _undo,
    facts.RecordDiscretion: _undo,
    facts.AdoptTargets: _undo,
    facts.LoadTargets: _undo,
    facts.AmendTarget: _undo,
    facts.RecordTimetable: _undo,
}
