"""Working the whole log out again. It reads records and writes nothing."""

from collections.abc import Mapping
from contextlib import closing
from typing import Any, cast

from railcst.deciding import Deciders, Ledger
from railcst.events import Event, Fact, Request, decode
from railcst.events.answers import Answered
from railcst.events.assessments import Published
from railcst.events.base import Recorded
from railcst.events.cases import CaseChanged
from railcst.events.erasures import FileErased
from railcst.events.file_readings import FileReading
from railcst.events.inbound import Reply
from railcst.events.subscriptions import owner_of
from railcst.events.targets import TargetsProposed
from railcst.text import listing

from ._credentials import check_credential
from ._other_readings import OtherReadings, Otherwise
from ._spool import Spool
from ._staleness import Staleness
from ._steps import Handling, StepCheck
from .erased import described
from .findings import Findings
from .recompute import check_reaction, difference
from .records import DamagedError, Records, StoredEvent, StoredFile


class Replay:
    """Takes a log's events one by one."""

    def __init__(
        self, deciders: Deciders, spool: Spool, other: OtherReadings | None, strict: bool = False
    ) -> None:
        self.findings = Findings(strict=strict)
        self._deciders, self._spool, self._other = deciders, spool, other
        self._steps = StepCheck(deciders, spool, self.findings, self._find)
        self._now, self._staleness = Ledger(), Staleness(deciders)
        self._by_id: dict[str, Event[Fact]] = {}
        self._unanswered: dict[str, Event[Request]] = {}
        self._procedure = 1
        self._erasures: list[Event[Fact]] = []
        self._handling: Handling | None = None
        self._answered: tuple[Event[Request], Answered] | None = None
        self._owed: dict[str, Event[Fact]] = {}
        """Cases that an edition must change, and that have not changed since."""

    def _report(self, event: Event[Fact], cause: str | None) -> None:
        if cause:
            self.findings.add(f"event {event.position} ({event.stream})", cause)

    def _find(self, event_id: str | None) -> Event[Fact] | None:
        return self._by_id.get(event_id) or self._spool.by_id(event_id) if event_id else None

    def take(self, event: Event[Fact]) -> None:
        self.findings.checked["events"] += 1
        if event.version != (due := self._spool.version_of(event.stream) + 1):
            self._report(event, f"it is version {event.version} of its stream, not {due}")
        is_request = isinstance(event.data, Request)
        if not is_request and event.stream != event.data.stream(*event.data.path):
            self._report(event, "its data belong to another stream")
        if self._handling and event.source != self._handling.events[0].source:
            self._abandon()
        if not self._handling and (request := self._unanswered.get(event.cause or "")):
            self._handling = Handling(request, self._now.copy())
        if self._handling:
            self._handling.events.append(event)
        self._spool.add(event)
        if is_request:
            if event.procedure_version < self._procedure:
                self._report(event, "it is decided under an older procedure than one before it")
            self._procedure = event.procedure_version
            self._unanswered[event.id] = cast(Event[Request], event)
            self._report(event, check_credential(event, self._now, self._spool))
        elif isinstance(event.data, Recorded):
            self._now.evolve(event)
        elif isinstance(event.data, Answered):
            self._answer(event, event.data)
        elif isinstance(event.data, Reply):
            self._reply(event)
        elif not isinstance(event.data, FileReading):
            self._fact(event)
        elif not self._handling:  # Otherwise it is checked with its step.
            self._report(event, "it follows from no step")

    def _fact(self, event: Event[Fact]) -> None:
        held = self._now.at(event.stream)
        if not (self._handling and event.actor):
            inputs = [self._find(each) for each in event.inputs]
            if None in inputs:
                self._report(event, "it names an input that is not earlier in the log")
            known, cause = filter(None, (*inputs, held)), self._find(event.cause)
            self._report(event, check_reaction(self._deciders, event, known, cause))
            self.findings.checked[event.data.family] += 1
        if event.type in (Published.kind, TargetsProposed.kind):
            for stale in self._staleness.at(event, self._now):
                self._report(event, stale)
        if self._now.evolve(event):
            self._by_id.pop(held.id if held else "", None)
            self._by_id[event.id] = event
        self._owed.pop(event.stream, None)
        if isinstance(case := event.data, CaseChanged) and case.shown_change != case.change:
            self.findings.notes.append(
                f"request {event.correlation} (event {event.position}): an earlier release "
                f"announced the case {case.case.id} as opened, though it stayed closed"
            )
        if isinstance(event.data, FileErased):
            self._erasures.append(event)
        if isinstance(event.data, Published):
            if event.type == Published.kind:
                self.findings.checked["published results"] += len(event.data.verdicts)
            self._note_owed(event)
            if self._other:
                self._other.compare(self._now, cast(Event[Published], event))

    def _note_owed(self, edition: Event[Fact]) -> None:
        for decision in self._deciders["enforcement"].react(self._now, [edition]):
            self._owed.setdefault(decision.fact.stream(*decision.fact.path), edition)

    def _abandon(self) -> None:
        for event in self._handling.events if self._handling else ():
            if event.actor or isinstance(event.data, FileReading):
                self._report(event, "it follows from a request that was not answered with it")
        self._handling = None

    def _answer(self, event: Event[Fact], answer: Answered) -> None:
        handling = self._handling
        if not handling or handling.request.id != answer.request:
            self._report(event, "it answers no open request")
            return
        self._handling, self._answered = None, (handling.request, answer)
        del self._unanswered[answer.request]
        self.findings.checked.update(each.data.family for each in handling.decided)
        self._steps.check(handling)

    def _reply(self, event: Event[Fact]) -> None:
        expected = None
        if self._answered:
            replies = self._deciders[owner_of(self._answered[0].type)].follow_up(*self._answered)
            expected, self._answered = next((each.fact for each in replies), None), None
        self._report(event, difference(event.data, expected))

    def _account_for_files(self) -> None:
        lacking = self._steps.lacking
        for erasure in self._erasures:
            name = erasure.path[0]
            steps = list(dict.fromkeys(lacking.pop(name, [])))
            excused = [each.id for each in steps if each.position < erasure.position]
            lacking[name] = steps[len(excused) :]
            names = {f.name for each in steps for f in each.data.stored if f.sha256 == name}
            note = f"file {', '.join(sorted(names)) or name} was {described(erasure)}"
            if excused:
                note += f"; so what was read from it is taken on trust in: {listing(excused, 50)}"
            self.findings.notes.append(note)
        for name, steps in lacking.items():
            for each in dict.fromkeys(steps):
                self._report(each, f"it cannot be worked out again: the file {name} is missing")

    def finish(self) -> None:
        self._abandon()
        self._account_for_files()
        for latest in (each for each in self._now if each.type in Published.kinds()):
            self._note_owed(latest)
        for stream, edition in self._owed.items():
            self._report(edition, f"the action that it calls for is missing: {stream}")
        if self._owed:
            self.findings.notes.append("if enforcement is still at work, replay again later")
        if waiting := [each.position for each in self._unanswered.values()]:
            self.findings.notes.append(f"{len(waiting)} requests await an answer: {waiting[:10]}")


async def replay(
    records: Records,
    deciders: Deciders,
    readings: Mapping[str, Any] | None = None,
    *,
    strict: bool = False,
) -> tuple[Findings, list[Otherwise]]:
    """With `readings`, also the published outcomes that would have differed under them."""
    other = OtherReadings(deciders, readings) if readings else None
    with closing(Spool()) as spool:
        work = Replay(deciders, spool, other, strict)
        try:
            async for record in records:
                if isinstance(record, StoredFile):
                    spool.add_file(record.sha256, record.content)
                elif isinstance(record, StoredEvent):
                    try:
                        work.take(decode(record.body, record.position))
                    except (ValueError, LookupError) as error:
                        cause = f"it cannot be replayed: {str(error).splitlines()[0]}"
                        work.findings.add(f"event {record.position}", cause)
        except DamagedError as error:
            work.findings.add(error.problems[0].where, error.problems[0].cause)
        work.finish()
    return work.findings, other.found if other else []
