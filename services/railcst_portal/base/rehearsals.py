"""Bringing a rehearsal to where the log will stand once the services have caught up."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import cast

from railcst.deciding import Files, Rehearsal
from railcst.eventlog.log import fetch_files
from railcst.eventlog.reading import LogReader, decode_rows
from railcst.eventlog.tail import Tail
from railcst.events import Event, Fact, Request
from railcst.events.answers import Answered
from railcst.events.approvals import WaitBegan, WaitEnded
from railcst.events.file_readings import FileReading
from railcst.file_reading import is_light
from railcst.messaging import Context
from railcst.runtime import progress, threads
from railcst.runtime.progress import Moment
from railcst.runtime.stored_history import StoredHistory

LAST_DECIDER = "enforcement"
"""Notices change nothing that a rehearsal is asked about."""


async def _waits_of(
    log: LogReader, request: Event[Request], answer: Event[Fact]
) -> tuple[Event[Fact], ...]:
    """The wait that a step began, and those that it ended."""
    rows = await log.pool.fetch(
        """SELECT body, position, type FROM events
           WHERE position > $1 AND position < $2 AND type = ANY($3) ORDER BY position""",
        *(request.position, answer.position, [WaitBegan.kind, WaitEnded.kind]),
    )
    return tuple(each for each in decode_rows(rows) if each.cause == request.id)


@dataclass(frozen=True)
class RequestRecord:
    """A request, and what its service made of it if it has done so yet."""

    request: Event[Request]
    files: Files = field(default_factory=dict)
    answer: Answered | None = None
    changes: tuple[Event[Fact], ...] = ()
    reading: FileReading | None = None
    """Of a step that waits."""

    @classmethod
    async def load(cls, log: LogReader, request: Event[Request]) -> "RequestRecord":
        answered = await log.answer_to(request)
        answer = cast(Answered, answered.data) if answered else None
        if answer is None or answer.status == "waiting":
            hashes = (each.sha256 for each in request.data.stored)
            files = await fetch_files(log.pool, hashes)
            read = await log.history(FileReading, request.id) if answer else []
            waits = await _waits_of(log, request, answered) if answered else ()
            return cls(request, files, answer, waits, read[0].data if read else None)
        changes = await log.at_versions((each.stream, each.version) for each in answer.changes)
        return cls(request, answer=answer, changes=tuple(changes))

    @property
    def is_light(self) -> bool:
        return is_light(self.files.values()) and len(self.changes) < 30

    @property
    def can_be_decided(self) -> bool:
        has_files = all(each.sha256 in self.files for each in self.request.data.stored)
        return has_files or self.reading is not None

    def run(self, rehearsal: Rehearsal) -> Answered:
        """What is on record is not decided again."""
        if self.answer is None:
            answer = rehearsal.decide(self.request, self.files, self.reading)
        else:
            answer = self.answer
            for event in self.changes:
                rehearsal.suppose([event.data], event)
        rehearsal.settle()
        return answer


def is_about(event: Event[Fact], state: str | None) -> bool:
    """Whether a fact is one state's, or holds for all states. With no state, every fact is."""
    return state is None or event.key == state or not event.key.isupper()


def concerns(request: Event[Request], state: str | None) -> bool:
    """Whether a request can bear on one state's results. With no state, every request can."""
    own = request.actor.state if request.actor else None
    return None in (own, state) or own == state


async def settled_rehearsal(
    context: Context,
    moment: Moment,
    now: datetime,
    state: str | None = None,
    tail: Tail | None = None,
    *,
    with_requests: bool = True,
) -> Rehearsal:
    """With `state`, other states' unfinished work is left unfinished."""
    log, ledger = tail or context.log, await context.snapshots.shared_at(moment.head, tail)
    facts: list[Event[Fact]] = []
    steps: list[RequestRecord] = []
    if moment.settled < moment.head:
        # What a service failed on would fail here too.
        parked = {each.position for each in await progress.parked(log.pool)}
        facts = [
            event
            for event in ledger
            if event.position > moment.settled and event.position not in parked
            if is_about(event, state)
        ]
        for request in await log.unanswered(moment.settled, moment.head) if with_requests else ():
            if request.position not in parked and concerns(request, state):
                steps.append(await RequestRecord.load(log, request))
    history = StoredHistory(log.pool)
    rehearsal = Rehearsal(context.deciders, ledger, now, moment.head, LAST_DECIDER, history)

    def catch_up() -> None:
        rehearsal.deliver(sorted(facts, key=lambda each: each.position))
        rehearsal.settle()
        for step in steps:
            step.run(rehearsal)

    if facts or steps:
        await threads.run(catch_up, is_light=not steps and threads.are_light(facts))
    return rehearsal
