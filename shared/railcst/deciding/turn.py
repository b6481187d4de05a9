"""Turning one decider's decisions into events."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from itertools import groupby
from typing import cast

from railcst.events import Event, Fact, Request, new_event
from railcst.events.answers import Answered, Change, Refusal
from railcst.events.file_readings import FileReading
from railcst.formats import InputError
from railcst.formats.version import READER_VERSION
from railcst.method import MethodError
from railcst.text import say
from railcst.text.language import ENGLISH, speaking

from .approvals import WaitsError, gated
from .decider import Acceptance, Decider, Decision, Files, RefusedError, check_role
from .history import History, MemoryHistory
from .ledger import Ledger


@dataclass
class Turn:
    """One transaction's worth of work. It changes `ledger`, so give it a copy."""

    decider: Decider
    ledger: Ledger
    now: datetime
    files: Files = field(default_factory=dict)
    events: list[Event[Fact]] = field(default_factory=list)
    kept: list[Event[Fact]] = field(default_factory=list)
    """The events that entered the ledger."""
    ids: Mapping[tuple[str, int], str] = field(default_factory=dict)
    """For a replay: the ids that were given, by stream and version."""
    history: History = field(default_factory=MemoryHistory)
    """Without this turn's events."""
    readings: Mapping[str, FileReading] = field(default_factory=dict)
    """By request: what is on record of its files, so that they are not read again."""

    @speaking(ENGLISH)  # The log does not change with the language of whoever asks.
    def handle(self, events: Iterable[Event[Fact]]) -> None:
        for are_requests, run in groupby(events, lambda event: isinstance(event.data, Request)):
            batch = list(run)
            if are_requests:
                for request in batch:
                    self._answer(cast(Event[Request], request))
                continue
            for facts in [[each] for each in batch] if self.decider.in_order else [batch]:
                self.kept += filter(self.ledger.evolve, facts)
                for decision in self.decider.react(self.ledger, facts):
                    self.record(decision)

    def tick(self) -> None:
        for decision in self.decider.tick(self.ledger, self.now):
            self.record(decision)

    def record(self, decision: Decision, request: Event[Request] | None = None) -> None:
        stream = decision.fact.stream(*decision.fact.path)
        if isinstance(decision.fact, FileReading):
            self._record_reading(decision.fact, request)
            return
        held = self.ledger.at(stream)
        version = held.version + 1 if held else 1
        event = new_event(
            decision.fact,
            self.decider.name,
            self.now,
            version=version,
            begun_under=self.ledger.begun_under,
            event_id=self.ids.get((stream, version)),
            cause=decision.cause or request,
            inputs=filter(None, decision.inputs),
            actor=request.actor if request and not decision.cause else None,
        )
        self.ledger.evolve(event)
        self.events.append(event)
        self.kept.append(event)

    def _record_reading(self, reading: FileReading, request: Event[Request] | None) -> None:
        if not any(each.stream == reading.stream(reading.request) for each in self.events):
            name, begun = self.decider.name, self.ledger.begun_under
            self.events.append(new_event(reading, name, self.now, cause=request, begun_under=begun))

    def _answer(self, request: Event[Request]) -> None:
        # A refusal must leave nothing behind, however late it comes.
        trial = Turn(self.decider, self.ledger.copy(), self.now, ids=self.ids)
        trial.ledger.begin(request.procedure_version)
        history, read = MemoryHistory(self.events, self.files, self.history), []
        try:
            check_role(request)
            reading = self.readings.get(request.id) or self.decider.read(request, history)
            if reading:
                trial.record(Decision(reading), request)
                read = trial.events.copy()
            accepted = Acceptance(say("request.accepted"))
            for decision in gated(
                self.decider, self.ledger, trial.ledger, request, reading, history
            ):
                if isinstance(decision, Acceptance):
                    accepted = decision
                else:
                    trial.record(decision, request)
        except WaitsError as wait:
            self.events += read  # Its approval is decided on what its author was shown.
            for decision in wait.decisions:
                self.record(decision, request)
            self.refuse(request, wait)
            return
        except (RefusedError, InputError, MethodError) as error:
            self.refuse(request, error)
            return
        self.ledger = trial.ledger
        self.events += trial.events
        self.kept += trial.kept
        changes = (Change(stream=e.stream, version=e.version) for e in trial.events if e.actor)
        answer = Answered(
            request=request.id,
            detail=accepted.detail,
            changes=tuple(changes),
            notes=tuple(accepted.notes),
            doubts=tuple(accepted.doubts),
        )
        self._reply(request, answer)

    def refuse(self, request: Event[Request], error: Exception) -> None:
        refusal = error.refusal if isinstance(error, RefusedError) else Refusal.INVALID
        problems = error.problems if isinstance(error, InputError | RefusedError) else ()
        is_of_files = problems and isinstance(error, InputError)
        answer = Answered(
            request=request.id,
            refusal=refusal,
            detail=say("request.files_refused", problems=problems) if is_of_files else str(error),
            problems=problems,
            notes=tuple(error.notes) if isinstance(error, WaitsError) else (),
            reader=READER_VERSION if request.data.stored else None,
        )
        self._reply(request, answer)

    def _reply(self, request: Event[Request], answer: Answered) -> None:
        # Version 2 of the request's own stream, so the log itself admits only one answer.
        self.events.append(new_event(answer, self.decider.name, self.now, version=2, cause=request))
        for decision in self.decider.follow_up(request, answer):
            self.record(decision, request)
