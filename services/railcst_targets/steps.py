"""Which rule decides which step."""

from railcst.deciding import Decisions, Ledger
from railcst.events import Event, Request
from railcst.events import targets as steps
from railcst.events.file_readings import FileReading

from . import rules, sets, values


def decide(ledger: Ledger, request: Event[Request], reading: FileReading | None) -> Decisions:
    match step := request.data:
        case steps.ProposeTargets():
            return sets.propose(ledger, step)
        case steps.AdoptTargets():
            return sets.adopt(ledger, request, step)
        case steps.LoadTargets() if reading:
            return sets.load(ledger, request, step, reading.contents)
        case steps.RecordDiscretion():
            return values.record_discretion(ledger, step)
        case steps.AmendTarget():
            return values.amend(ledger, step)
        case steps.RecordTimetable():
            return values.record_timetable(ledger, step)
        case steps.UpgradeMethod():
            return rules.upgrade_method(ledger, step)
    assert isinstance(step, steps.SetRules)
    return rules.set_rules(ledger, step)
