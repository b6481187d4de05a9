"""The services' own deciders, chained in memory. It answers every "what would follow?"."""

from collections.abc import Iterable
from datetime import datetime
from typing import TypeVar, cast

from railcst.events import Actor, Event, Fact, Request, new_event
from railcst.events.answers import Answered
from railcst.events.envelope import PROCEDURE_VERSION
from railcst.events.file_readings import FileReading
from railcst.events.subscriptions import owner_of, subscribers_of

from .decider import Deciders, Decision, Files, writer_of
from .history import History, MemoryHistory
from .ledger import Ledger
from .turn import Turn

F = TypeVar("F", bound=Fact)


class Rehearsal:
    """It works on its own copy of the ledger, and stores nothing.

    Like the services, it holds facts back for their subscribers; `settle` hands them over.
    With `last`, nothing is handed to the services after the one of that name.
    """

    def __init__(
        self,
        deciders: Deciders,
        ledger: Ledger,
        now: datetime,
        position: int = 0,
        last: str | None = None,
        history: History | None = None,
    ) -> None:
        self.ledger, self.now, self.position = ledger.copy(), now, position
        self.events: list[Event[Fact]] = []
        """What it has added to the log that it began with."""
        self._deciders = deciders
        self._requests: list[Event[Fact]] = []
        self._files: dict[str, bytes] = {}
        self._earlier = history
        self._unhandled: dict[str, list[Event[Fact]]] = {name: [] for name in deciders}
        names = list(deciders)
        self._running = names[: names.index(last) + 1] if last else names

    def fork(self, ledger: Ledger | None = None, last: str | None = None) -> "Rehearsal":
        """Another that starts where this one has settled, or from another ledger."""
        start = ledger or self.ledger
        return Rehearsal(self._deciders, start, self.now, self.position, last, self.history)

    def __getstate__(self) -> dict[str, object]:
        """Another process cannot reach the log."""
        return vars(self) | {"_earlier": None}

    @property
    def history(self) -> History:
        return MemoryHistory([*self._requests, *self.events], self._files, self._earlier)

    def deliver(self, events: Iterable[Event[Fact]]) -> None:
        """Facts of the ledger that their subscribers may not have handled. Repeats do no harm."""
        for event in events:
            for name in subscribers_of(event.type):
                self._unhandled[name].append(event)

    def decide(
        self, request: Event[Request], files: Files, reading: FileReading | None = None
    ) -> Answered:
        """Has the request's own service answer it."""
        if request.data.waits_until_settled:
            self.settle()
        turn = self._turn(owner_of(request.type), files)
        turn.history = self.history
        turn.readings = {request.id: reading} if reading else {}
        turn.handle([request])
        self._requests.append(request)
        self._files.update(files)
        self.position = max(self.position, request.position)
        self._commit(turn)
        return next(each.data for each in turn.events if isinstance(each.data, Answered))

    def take(self, step: Request, actor: Actor, files: Files | None = None) -> Answered:
        """The same for a step that nobody has asked for."""
        request = new_event(step, "portal", self.now, actor=actor)
        request.position = self.position + 1
        return self.decide(request, files or {})

    def suppose(self, facts: Iterable[Fact], like: Event[Fact] | None = None) -> None:
        """Takes these as decided. Their own service brings its other streams into line.

        With `like`, they were decided at its time and under its procedure.
        """
        for fact in (each for each in facts if not isinstance(each, FileReading)):
            writer = writer_of(self._deciders, type(fact))
            assert writer
            turn = Turn(writer, self.ledger, like.time if like else self.now)
            turn.record(Decision(fact))
            turn.events[0].procedure_version = like.procedure_version if like else PROCEDURE_VERSION
            self._commit(turn)
            self._unhandled[writer.name] += turn.events

    def settle(self) -> None:
        while name := next((each for each in self._running if self._unhandled[each]), None):
            events, self._unhandled[name] = self._unhandled[name], []
            turn = self._turn(name, {})
            turn.handle(events)
            self._commit(turn)

    def derive(self, kind: type[F], *path: object) -> F:
        """What its service would make of one stream now, whether or not it keeps that stream."""
        writer = writer_of(self._deciders, kind)
        assert writer
        return cast(F, writer.derive(self.ledger, kind, *path))

    def _turn(self, name: str, files: Files) -> Turn:
        return Turn(self._deciders[name], self.ledger, self.now, files)

    def _commit(self, turn: Turn) -> None:
        self.ledger = turn.ledger
        self._number(turn.events)
        self.deliver(turn.events)

    def _number(self, events: Iterable[Event[Fact]]) -> None:
        for event in events:
            self.position += 1
            event.position = self.position
            self.events.append(event)
