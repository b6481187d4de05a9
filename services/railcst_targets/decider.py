from collections.abc import Generator, Sequence

from railcst import file_reading
from railcst.deciding import Decider, Decision, Decisions, History, Ledger
from railcst.deciding.history import Accepted
from railcst.deciding.matters import Matter
from railcst.deciding.retractions import retract
from railcst.events import Event, Fact, Request, Role
from railcst.events.file_readings import FileReading
from railcst.events.retractions import Retract
from railcst.events.targets import (
    AdoptTargets,
    AmendTarget,
    RecordTimetable,
    RulesSet,
    TargetsRecord,
)
from railcst.projections import rules_of

from . import binding, retraction


class Targets(Decider):
    name = "targets"
    writes = (TargetsRecord, RulesSet)

    def read(self, request: Event[Request], history: History) -> FileReading | None:
        return file_reading.read(request, history)

    def recall(
        self, step: Accepted, history: History
    ) -> Generator[Decision, None, FileReading | None]:
        return file_reading.recall(step, history)

    def needs_approval(self, before: Ledger, request: Event[Request], fact: Fact) -> bool:
        # All that the Commission does here changes the adopted targets.
        is_commission = request.actor is not None and request.actor.role is Role.COMMISSION
        return is_commission and rules_of(before).approve_adoption

    def matter(
        self,
        before: Ledger,
        request: Event[Request],
        reading: FileReading | None,
        facts: Sequence[Fact],
        history: History,
    ) -> Matter:
        """One value, for an amendment or a timetable and their retraction. Else whole sets."""
        step: Fact = request.data
        if isinstance(step, Retract):
            step = history.stream(Request.stream(step.request))[0].data
        if isinstance(step, AmendTarget | RecordTimetable):
            return Matter.of([TargetsRecord.stream(step.name, step.state, step.unit)])
        names = {each.target_set.name for each in facts if isinstance(each, TargetsRecord)}
        if isinstance(request.data, AdoptTargets):
            names.add(request.data.name)
        elif reading:
            names.update(each.name for each in reading.contents.target_sets)
        return Matter.of(TargetsRecord.stream(each) for each in names)

    def decide(
        self, ledger: Ledger, request: Event[Request], reading: FileReading | None, history: History
    ) -> Decisions:
        if isinstance(request.data, Retract):
            return retract(ledger, request, history, retraction.UNDO)
        return binding.decide(ledger, request, reading, history)
