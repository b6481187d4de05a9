"""Working the whole log out again. It reads records and writes nothing."""

import re
from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field
from typing import Any, cast

from railcst.deciding import Decider, Deciders, Ledger, Turn
from railcst.events import Event, Fact, Request, decode
from railcst.events.answers import Answered
from railcst.events.assessments import Published
from railcst.events.base import Recorded
from railcst.events.erasures import FileErased
from railcst.events.inbound import Reply
from railcst.events.returns import Submit
from railcst.events.subscriptions import owner_of
from railcst.events.targets import LoadTargets, TargetsProposed
from railcst.formats import InputError
from railcst.formats.errors import listing
from railcst.submitted import GIVEN_UP

from ._credentials import check_credential
from ._other_readings import OtherReadings, Otherwise
from ._rereading import read_differently
from ._spool import MissingFileError, Spool
from ._staleness import Staleness
from .erased import described
from .findings import Findings
from .recompute import check_reaction, difference
from .records import DamagedError, Records, StoredEvent, StoredFile

_PARKED = re.compile(r"^event \d+ is parked at \w+, so results would be out of date")


@dataclass
class _Handling:
    """A request, and the events of the one transaction that answers it."""

    request: Event[Request]
    before: Ledger
    events: list[Event[Fact]] = field(default_factory=list)


class Replay:
    """Takes a log's events one by one."""

    def __init__(self, deciders: Deciders, spool: Spool, other: OtherReadings | None) -> None:
        self.findings, self._deciders, self._spool, self._other = Findings(), deciders, spool, other
        self._now, self._staleness = Ledger(), Staleness(deciders)
        self._by_id: dict[str, Event[Fact]] = {}
        self._unanswered: dict[str, Event[Request]] = {}
        self._procedure = 1
        self._erasures: list[Event[Fact]] = []
        self._handling: _Handling | None = None
        self._answered: tuple[Event[Request], Answered] | None = None
        self._owed: dict[str, Event[Fact]] = {}
        """Cases that an edition must change, and that have not changed since."""
        self._undecided: dict[str, list[Event[Request]]] = {}
        """Steps that cannot be decided again, by the file that they lack."""

    def _report(self, event: Event[Fact], cause: str | None) -> None:
        if cause:
            self.findings.add(f"event {event.position} ({event.stream})", cause)

    def _find(self, event_id: str | None) -> Event[Fact] | None:
        return self._by_id.get(event_id) or self._spool.by_id(event_id) if event_id else None

    def take(self, event: Event[Fact]) -> None:
        self.findings.checked["events"] += 1
        if event.version != (due := self._spool.version_of(event.stream) + 1):
            self._report(event, f"it is version {event.version} of its stream, not {due}")
        if self._handling and event.source != self._handling.events[0].source:
            self._abandon()
        if not self._handling and (request := self._unanswered.get(event.cause or "")):
            self._handling = _Handling(request, self._now.copy())
        if self._handling:
            self._handling.events.append(event)
        if isinstance(event.data, Request):
            if event.procedure_version < self._procedure:
                self._report(event, "it is decided under an older procedure than one before it")
            self._procedure = event.procedure_version
            self._unanswered[event.id] = cast(Event[Request], event)
            self._report(event, check_credential(event, self._now))
        elif isinstance(event.data, Recorded):
            self._now.evolve(event)
        elif isinstance(event.data, Answered):
            self._answer(event, event.data)
        elif isinstance(event.data, Reply):
            self._reply(event)
        else:
            self._fact(event)
        self._spool.add(event)

    def _fact(self, event: Event[Fact]) -> None:
        held = self._now.at(event.stream)
        if event.stream != event.data.stream(*event.data.path):
            self._report(event, "its data belong to another stream")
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
            if event.actor:
                self._report(event, "it follows from a request that was not answered with it")
        self._handling = None

    def _answer(self, event: Event[Fact], answer: Answered) -> None:
        handling = self._handling
        if not handling or handling.request.id != answer.request:
            self._report(event, "it answers no open request")
            return
        self._handling, self._answered = None, (handling.request, answer)
        del self._unanswered[answer.request]
        recorded = [each for each in handling.events if each.actor]
        self.findings.checked.update(each.data.family for each in recorded)
        try:
            if answer.refusal:
                self._check_refusal(handling, answer)
            else:
                self._check_acceptance(handling)
        except MissingFileError as error:
            self._undecided.setdefault(error.args[0], []).append(handling.request)

    def _check_acceptance(self, handling: _Handling) -> None:
        self._reread(handling.request)
        decider, first = self._decider_of(handling.request), None
        for ledger in self._as_known(decider, handling):
            if not (found := list(self._rerun(decider, ledger, handling))):
                first = None
                break
            first = first or found
        self.findings.checked["accepted requests"] += 1
        for each, cause in first or ():
            self._report(each, cause)

    def _check_refusal(self, handling: _Handling, answer: Answered) -> None:
        request, last = handling.request, handling.events[-1]
        for each in (each for each in handling.events if each.actor):
            self._report(each, "it follows from a request that was refused")
        if _PARKED.match(answer.detail) or any(
            p.cause.startswith(GIVEN_UP) for p in answer.problems
        ):
            cause = "was refused for the state of the services, which the log does not show"
            self.findings.notes.append(f"request {request.id} {cause}")
            return
        decider = self._decider_of(request)
        for ledger in self._as_known(decider, handling):
            turn = Turn(decider, ledger, last.time, self._spool, history=self._spool)
            turn.handle([request])
            if any(isinstance(each.data, Answered) and each.data.refusal for each in turn.events):
                break
        else:
            self._report(
                last, f"its request should have been accepted, not refused: {answer.detail}"
            )
        self.findings.checked["refused requests"] += 1

    def _reread(self, request: Event[Request]) -> None:
        if request.procedure.first_reader and isinstance(request.data, Submit | LoadTargets):
            with suppress(KeyError, InputError):  # Deciding it again reports these.
                self.findings.notes += filter(None, [read_differently(request, self._spool)])

    def _decider_of(self, request: Event[Request]) -> Decider:
        return self._deciders[owner_of(request.type)]

    def _as_known(self, decider: Decider, handling: _Handling) -> Iterator[Ledger]:
        """What the service can have known: all up to its answer, or less of what others wrote."""
        yield handling.before.copy()
        if handling.request.data.waits_until_settled:
            return
        asked = handling.request.position
        known = (
            each
            if each.position < asked or isinstance(each.data, decider.writes)
            else self._spool.as_of(each.stream, asked)
            for each in handling.before
        )
        named = (self._find(i) for each in handling.events if each.actor for i in each.inputs)
        first = handling.events[0].position
        yield handling.before.only(e for e in (*known, *named) if e and e.position < first)

    def _rerun(
        self, decider: Decider, ledger: Ledger, handling: _Handling
    ) -> Iterator[tuple[Event[Fact], str]]:
        last = handling.events[-1]
        ids = {(each.stream, each.version): each.id for each in handling.events}
        turn = Turn(decider, ledger, last.time, self._spool, ids=ids, history=self._spool)
        try:
            turn.handle([handling.request])
        except MissingFileError:
            raise
        except (LookupError, ValueError) as error:
            yield last, f"its request cannot be worked out again: {error}"
            return
        answer = next(each.data for each in turn.events if isinstance(each.data, Answered))
        if answer.refusal:
            yield last, f"its request should have been refused: {answer.detail}"
            return
        expected = {each.stream: each for each in turn.events if each.actor}
        for each in (each for each in handling.events if each.actor):
            twin = expected.pop(each.stream, None)
            if differs := difference(each.data, twin.data if twin else None):
                yield each, differs
            elif twin and (twin.actor, set(twin.inputs)) != (each.actor, set(each.inputs)):
                yield each, "it names another person or other inputs than its request gives"
        for stream in expected:
            yield last, f"its request should also have changed {stream}"

    def _reply(self, event: Event[Fact]) -> None:
        expected = None
        if self._answered:
            replies = self._decider_of(self._answered[0]).follow_up(*self._answered)
            expected, self._answered = next((each.fact for each in replies), None), None
        self._report(event, difference(event.data, expected))

    def _account_for_files(self) -> None:
        for erasure in self._erasures:
            name = erasure.path[0]
            steps = self._undecided.pop(name, [])
            excused = [each.id for each in steps if each.position < erasure.position]
            self._undecided[name] = steps[len(excused) :]
            undecided = f"; so these steps were not decided again: {listing(excused)}"
            self.findings.notes.append(
                f"file {name} was {described(erasure)}{undecided * bool(excused)}"
            )
        for name, steps in self._undecided.items():
            for each in steps:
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
    records: Records, deciders: Deciders, readings: Mapping[str, Any] | None = None
) -> tuple[Findings, list[Otherwise]]:
    """With `readings`, also the published outcomes that would have differed under them."""
    other = OtherReadings(deciders, readings) if readings else None
    with closing(Spool()) as spool:
        work = Replay(deciders, spool, other)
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
