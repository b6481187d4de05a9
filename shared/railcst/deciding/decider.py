"""A service as pure decisions."""

from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar

from railcst.events import Event, Fact, Request
from railcst.events.answers import Answered, Refusal
from railcst.events.approvals import WaitBegan, WaitEnded
from railcst.events.file_readings import FileReading
from railcst.formats import Remark
from railcst.method import Doubt
from railcst.text import say

from .history import Accepted, History
from .ledger import Ledger
from .matters import Matter

Files = Mapping[str, bytes]
"""Stored files by their SHA-256."""


@dataclass(frozen=True)
class Decision:
    """A fact to append. It is in the ledger by the time that its generator resumes."""

    fact: Fact
    inputs: Sequence[Event[Fact] | None] = ()
    cause: Event[Fact] | None = None


@dataclass(frozen=True)
class Acceptance:
    detail: str
    notes: Sequence[Remark] = ()
    doubts: Sequence[Doubt] = ()


Decisions = Iterator[Decision | Acceptance]


class RefusedError(Exception):
    def __init__(
        self, detail: str, refusal: Refusal = Refusal.OUT_OF_ORDER, problems: Sequence[Remark] = ()
    ) -> None:
        """`problems` are all the causes, where there can be several."""
        super().__init__(detail)
        self.refusal, self.problems = refusal, tuple(problems)


class Decider:
    name: ClassVar[str]
    writes: ClassVar[tuple[type[Fact], ...]]
    in_order: ClassVar[bool] = False
    """Facts may come in any order unless this is set. Requests always go in the log's order."""

    def __init_subclass__(cls) -> None:
        # Any service's steps can wait. The turn records that in the service's name.
        cls.writes = tuple(dict.fromkeys((*getattr(cls, "writes", ()), WaitBegan, WaitEnded)))

    def read(self, request: Event[Request], history: History) -> FileReading | None:
        """What a step's files hold, if it is decided on that. Raises InputError."""
        return None

    def recall(
        self, step: Accepted, history: History
    ) -> Generator[Decision, None, FileReading | None]:
        """What was read from the files of an earlier step."""
        yield from ()
        return None

    def needs_approval(self, before: Ledger, request: Event[Request], fact: Fact) -> bool:
        """A step waits if it would record any such fact. The turn does the rest."""
        return False

    def matter(
        self,
        before: Ledger,
        request: Event[Request],
        reading: FileReading | None,
        facts: Sequence[Fact],
        history: History,
    ) -> Matter:
        """What a step that would record these facts is about."""
        return Matter.of(each.stream(*each.path) for each in facts)

    def decide(
        self, ledger: Ledger, request: Event[Request], reading: FileReading | None, history: History
    ) -> Decisions:
        """What follows from a request, ending in its acceptance. Raises RefusedError otherwise."""
        raise RefusedError(say("request.not_taken_here", service=self.name), Refusal.INVALID)

    def react(self, ledger: Ledger, events: Sequence[Event[Fact]]) -> Iterable[Decision]:
        """Brings what these facts touch up to date. The ledger already holds them."""
        return ()

    def tick(self, ledger: Ledger, now: datetime) -> Iterable[Decision]:
        """What follows from the date alone."""
        return ()

    def follow_up(self, request: Event[Request], answer: Answered) -> Iterable[Decision]:
        return ()

    def derive(self, ledger: Ledger, kind: type[Fact], *path: object) -> Fact | None:
        """What a stream that follows from others alone should hold, whatever it holds now."""
        return None

    def recompute(
        self, inputs: Ledger, event: Event[Fact], cause: Event[Fact] | None
    ) -> Fact | None:
        """For a replay: what one of its reactions should be, given the inputs that it names."""
        return self.derive(inputs, type(event.data), *event.data.path)


def check_role(request: Event[Request]) -> None:
    actor, roles = request.actor, request.data.roles
    if actor is None or actor.role not in roles:
        raise RefusedError(say("request.wrong_role", roles=roles), Refusal.FORBIDDEN)
    check_state(request, getattr(request.data, "state", None) or actor.state)


def check_state(request: Event[Request], state: str | None) -> None:
    own = request.actor.state if request.actor else None
    if own and own != state:
        raise RefusedError(say("request.wrong_state", own=own, state=state), Refusal.FORBIDDEN)


Deciders = Mapping[str, Decider]
"""By name, in the order in which events flow through them."""


def writer_of(deciders: Deciders, kind: type[Fact]) -> Decider | None:
    return next((each for each in deciders.values() if issubclass(kind, each.writes)), None)
