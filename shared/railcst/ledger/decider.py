"""A service as pure decisions, and the turning of decisions into events."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import groupby
from typing import ClassVar, cast

from railcst.events import Event, Fact, Request, RequestWithFiles, new_event
from railcst.events.answers import Answered, Change, Refusal
from railcst.formats import File, InputError, Remark
from railcst.method import Doubt, MethodError

from .ledger import Ledger

Files = Mapping[str, bytes]
"""Stored files by their SHA-256."""


@dataclass(frozen=True)
class Decision:
    """A fact to append. It is in the ledger by the time that its generator resumes."""

    fact: Fact
    inputs: Sequence[Event[Fact] | None] = ()
    cause: Event[Fact] | None = None


@dataclass(frozen=True)
class Receipt:
    detail: str
    notes: Sequence[Remark] = ()
    doubts: Sequence[Doubt] = ()


Decisions = Iterator[Decision | Receipt]


class RefusedError(Exception):
    def __init__(self, detail: str, refusal: Refusal = Refusal.OUT_OF_ORDER) -> None:
        super().__init__(detail)
        self.refusal = refusal


class Decider:
    name: ClassVar[str]
    writes: ClassVar[tuple[type[Fact], ...]]
    in_order: ClassVar[bool] = False
    """Facts may come in any order unless this is set. Requests always go in the log's order."""

    def decide(self, ledger: Ledger, request: Event[Request], files: Files) -> Decisions:
        """What follows from a request, ending in its receipt. Raises RefusedError otherwise."""
        raise RefusedError(f"{self.name} takes no requests", Refusal.INVALID)

    def react(self, ledger: Ledger, events: Sequence[Event[Fact]]) -> Iterable[Decision]:
        """Brings what these facts touch up to date. The ledger already holds them."""
        return ()

    def tick(self, ledger: Ledger, now: datetime) -> Iterable[Decision]:
        """What follows from the date alone."""
        return ()

    def follow_up(self, request: Event[Request], answer: Answered) -> Iterable[Decision]:
        return ()

    def recompute(
        self, inputs: Ledger, event: Event[Fact], cause: Event[Fact] | None
    ) -> Fact | None:
        """For a replay: what one of its reactions should be, given the inputs that it names."""
        return None


def files_of(request: RequestWithFiles, files: Files) -> list[File]:
    return [File(each.name, files[each.sha256]) for each in request.files]


def check_role(request: Event[Request]) -> None:
    actor, roles = request.actor, request.data.roles
    if actor is None or actor.role not in roles:
        raise RefusedError(f"this step is for the {' or '.join(roles)}", Refusal.FORBIDDEN)
    check_state(request, getattr(request.data, "state", actor.state))


def check_state(request: Event[Request], state: str | None) -> None:
    own = request.actor.state if request.actor else None
    if own and own != state:
        raise RefusedError(f"the authority of {own} cannot act for {state}", Refusal.FORBIDDEN)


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
                    self._record(decision)

    def tick(self) -> None:
        for decision in self.decider.tick(self.ledger, self.now):
            self._record(decision)

    def _record(self, decision: Decision, request: Event[Request] | None = None) -> None:
        stream = decision.fact.stream(*decision.fact.path)
        version = held.version + 1 if (held := self.ledger.at(stream)) else 1
        event = new_event(
            decision.fact,
            self.decider.name,
            self.now,
            version=version,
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
        try:
            check_role(request)
            receipt = Receipt("accepted")
            for decision in self.decider.decide(trial.ledger, request, self.files):
                if isinstance(decision, Receipt):
                    receipt = decision
                else:
                    trial._record(decision, request)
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
            self._record(decision, request)
