"""Turning one decider's decisions into events."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from itertools import groupby
from typing import cast

from railcst.events import Event, Fact, Request, new_event
from railcst.events.answers import Answered, Change, Refusal
from railcst.formats import InputError
from railcst.method import MethodError

from .decider import Decider, Decision, Files, Receipt, RefusedError, check_role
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
    """Without this turn's events: a request that looks back waits, and so is handled alone."""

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
        version = held.version + 1 if (held := self.ledger.at(stream)) else 1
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

    def _answer(self, request: Event[Request]) -> None:
        # A refusal must leave nothing behind, however late it comes.
        trial = Turn(self.decider, self.ledger.copy(), self.now, ids=self.ids)
        trial.ledger.begin(request.procedure_version)
        try:
            check_role(request)
            receipt = Receipt("accepted")
            for decision in self.decider.decide(trial.ledger, request, self.files, self.history):
                if isinstance(decision, Receipt):
                    receipt = decision
                else:
                    trial.record(decision, request)
        except (RefusedError, InputError, MethodError) as error:
            self.refuse(request, error)
            return
        self.ledger = trial.ledger
        self.events += trial.events
        self.kept += trial.kept
        changes = (Change(stream=e.stream, version=e.version) for e in trial.events if e.actor)
        answer = Answered(
            request=request.id,
            detail=receipt.detail,
            changes=tuple(changes),
            notes=tuple(receipt.notes),
            doubts=tuple(receipt.doubts),
        )
        self._reply(request, answer)

    def refuse(self, request: Event[Request], error: Exception) -> None:
        refusal = error.refusal if isinstance(error, RefusedError) else Refusal.INVALID
        problems = error.problems if isinstance(error, InputError) else ()
        answer = Answered(request=request.id, refusal=refusal, detail=str(error), problems=problems)
        self._reply(request, answer)

    def _reply(self, request: Event[Request], answer: Answered) -> None:
        # Version 2 of the request's own stream, so the log itself admits only one answer.
        self.events.append(new_event(answer, self.decider.name, self.now, version=2, cause=request))
        for decision in self.decider.follow_up(request, answer):
            self.record(decision, request)
