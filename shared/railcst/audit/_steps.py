"""Deciding each answered step again, on what its service knew and had read."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import cast

from railcst.deciding import Deciders, History, Ledger, Turn
from railcst.deciding.history import WithoutFiles, accepted
from railcst.deciding.retractions import step_name
from railcst.events import Event, Fact, Request
from railcst.events.answers import Answered
from railcst.events.file_readings import FileReading, FilesRead, ReadingKept
from railcst.events.subscriptions import owner_of
from railcst.file_reading import GIVEN_UP, StepWithTables, recorded
from railcst.formats import Contents, InputError
from railcst.formats.version import READER_VERSION
from railcst.legacy import file_readings as old_readings
from railcst.legacy.later_rules import as_asked_today
from railcst.legacy.procedures import holding
from railcst.legacy.wording import tells_of_an_outage
from railcst.runtime.progress import PARKED

from ._rereading import check_reading, read_again
from ._spool import MissingFileError, Spool
from .findings import Findings
from .recompute import difference

_Problems = list[tuple[Event[Fact], str]]


@dataclass
class Handling:
    """A request, and the events of the one transaction that answers it."""

    request: Event[Request]
    before: Ledger
    events: list[Event[Fact]] = field(default_factory=list)

    @property
    def decided(self) -> list[Event[Fact]]:
        """The step's own facts, without what its service then brought into line."""
        return [e for e in self.events if e.actor and not isinstance(e.data, FileReading)]

    @property
    def answer(self) -> Event[Answered]:
        return cast(Event[Answered], self.events[-1])


def _is_for_an_outage(answer: Answered) -> bool:
    said = [(answer.code, answer.detail), *((p.code, p.cause) for p in answer.problems)]
    return any(c in (PARKED, GIVEN_UP) if c else tells_of_an_outage(text) for c, text in said)


class StepCheck:
    def __init__(
        self,
        deciders: Deciders,
        spool: Spool,
        findings: Findings,
        find: Callable[[str], Event[Fact] | None],
    ) -> None:
        self._deciders, self._spool, self._findings, self._find = deciders, spool, findings, find
        self.lacking: dict[str, list[Event[Request]]] = {}
        """Steps that could not be checked whole, by the file that they lack."""
        self._unconfirmed: set[str] = set()
        """Steps whose reading was not recorded, and that today's reader does not bear out."""

    def check(self, handling: Handling) -> None:
        """The spool holds the answer by now."""
        answer, request = handling.answer.data, handling.request
        try:
            if answer.refusal:
                problems = self._check_refusal(handling)
            else:
                problems = self._check_acceptance(handling)
        except MissingFileError as error:
            self.lacking.setdefault(error.args[0], []).append(request)
            return
        for event, cause in problems:
            self._findings.add(f"event {event.position} ({event.stream})", cause)

    def _reading(self, handling: Handling) -> FileReading | None:
        """What the step was decided on. Its files are read again, as a check of its own."""
        request = handling.request
        reading = recorded(request.id, self._spool)
        is_recovered = reading is None and not handling.answer.data.refusal
        if not isinstance(request.data, StepWithTables) or not (reading or is_recovered):
            return None
        today: Contents | InputError | None = None
        try:
            today = read_again(request, self._spool)
        except MissingFileError as error:
            self.lacking.setdefault(error.args[0], []).append(request)
        if reading is None:
            step = old_readings.OldStep(request, handling.answer, self._spool.stream)
            contents = today if isinstance(today, Contents) else Contents()
            reading = old_readings.recover(step, contents)
        if today is not None:
            self._findings.checked["steps' files read again"] += 1
        is_borne_out = today is not None and check_reading(request, reading, today, self._findings)
        if is_recovered and not is_borne_out:
            self._unconfirmed.add(request.id)
        return reading

    def _check_records(self, handling: Handling) -> Iterator[tuple[Event[Fact], str]]:
        """That no reading is missing, out of place, or under a reader that excuses it."""
        request, answer = handling.request, handling.answer
        for event in handling.events:
            if isinstance(read := event.data, FilesRead):
                waited = request.approval and recorded(request.approval.request, self._spool)
                if read.request != request.id or not isinstance(request.data, StepWithTables):
                    yield event, "it is no reading of the step that it follows from"
                elif not old_readings.FIRST_RECORDED <= (read.reader or 0) <= READER_VERSION:
                    yield event, "it names a reader that this release does not know"
                elif waited and waited.contents != read.contents:
                    yield event, "it is not the reading of the step that waited"
            elif isinstance(read, ReadingKept):
                steps = accepted(self._spool.stream(Request.stream(read.request)))
                old = [old_readings.OldStep(s.request, s.answer, self._spool.stream) for s in steps]
                if not any(old_readings.fits(read, each) for each in old):
                    yield event, "it does not fit what that step changed"
        is_due = isinstance(request.data, StepWithTables) and answer.data.status != "refused"
        is_there = any(isinstance(each.data, FilesRead) for each in handling.events)
        if is_due and not is_there and holding(request).files_are_read_once:
            yield answer, "what was read from its files is not recorded"

    def _check_acceptance(self, handling: Handling) -> _Problems:
        self._findings.checked["accepted requests"] += 1
        request, reading = handling.request, self._reading(handling)
        problems = self._problems(handling, reading, self._spool)
        if problems and self._rests_on_an_old_reading(handling):
            cause = "it rests on how an earlier release read a file, which is not on record"
            self._findings.take_on_trust(request.id, cause)
            problems = []
        elif not problems:
            self._note_later_rules(handling, reading)
        return [*self._check_records(handling), *problems]

    def _note_later_rules(self, handling: Handling, reading: FileReading | None) -> None:
        """Names an old step that today's rules would refuse, or would make wait."""
        if (request := as_asked_today(handling.request)) is None:
            return
        today = replace(handling, request=request)
        for ledger in self._as_known(today):
            try:
                answer = _answer_of(self._turn(today, ledger, reading, self._spool))
            except (LookupError, ValueError):
                return  # Today's rules may ask for what the old log does not hold.
            if not answer.refusal:
                return
        self._findings.notes.append(
            f"request {request.id} ({step_name(request)}, event {request.position}) was accepted "
            f"by an earlier release, and would not be today: {answer.detail}"
        )

    def _rests_on_an_old_reading(self, handling: Handling) -> bool:
        request = handling.request
        if holding(request).files_are_read_once:
            return False
        if isinstance(request.data, StepWithTables):
            return request.id in self._unconfirmed
        if not old_readings.looked_back_on_files(request):
            return False
        # Today's reader may find a figure that the old one did not, with the value that stood.
        facts_alone = WithoutFiles(earlier=self._spool)
        return bool(self._unconfirmed) or not self._problems(handling, None, facts_alone)

    def _problems(
        self, handling: Handling, reading: FileReading | None, history: History
    ) -> _Problems:
        first: _Problems = []
        for ledger in self._as_known(handling):
            try:
                found = list(_compared(handling, self._turn(handling, ledger, reading, history)))
            except MissingFileError:
                raise
            except (LookupError, ValueError) as error:
                found = [(handling.answer, f"its request cannot be worked out again: {error}")]
            if not found:
                return []
            first = first or found
        return first

    def _check_refusal(self, handling: Handling) -> _Problems:
        request, answer = handling.request, handling.answer
        if answer.data.status == "waiting" and holding(request).later_steps_overtake:
            self._findings.checked["refused requests"] += 1
            found = self._problems(handling, self._reading(handling), self._spool)
            return [*self._check_records(handling), *found]
        problems = [(e, "it follows from a request that was refused") for e in handling.decided]
        problems += self._check_records(handling)
        if _is_for_an_outage(answer.data):
            cause = "it was refused for the state of the services, which the log does not show"
            self._findings.take_on_trust(request.id, cause)
            return problems
        reading = self._reading(handling)
        turns = (self._turn(handling, e, reading, self._spool) for e in self._as_known(handling))
        is_refused = any(_answer_of(turn).refusal for turn in turns)
        self._findings.checked["refused requests"] += 1
        if is_refused:
            return problems
        is_read_anew = isinstance(request.data, StepWithTables) and reading is None
        if is_read_anew and answer.data.reader != READER_VERSION:
            for file in request.data.stored:
                where = f"{file.name} (request {request.id})"
                self._findings.read_differently(where, "was not accepted, and now would be")
        elif self._unconfirmed and old_readings.looked_back_on_files(request):
            cause = "it rests on how an earlier release read a file, which is not on record"
            self._findings.take_on_trust(request.id, cause)
        else:
            cause = f"its request should have been accepted, not refused: {answer.data.detail}"
            problems.append((answer, cause))
        return problems

    def _as_known(self, handling: Handling) -> Iterator[Ledger]:
        """What the service can have known: all up to its answer, or less of what others wrote."""
        yield handling.before.copy()
        if handling.request.data.waits_until_settled:
            return
        asked, own = handling.request.position, self._deciders[owner_of(handling.request.type)]
        known = [
            each
            if each.position < asked or isinstance(each.data, own.writes)
            else self._spool.as_of(each.stream, asked)
            for each in handling.before
        ]
        named = [self._find(name) for each in handling.decided for name in each.inputs]
        first = handling.events[0].position
        yield handling.before.only(e for e in (*known, *named) if e and e.position < first)

    def _turn(
        self, handling: Handling, ledger: Ledger, reading: FileReading | None, history: History
    ) -> Turn:
        request = handling.request
        turn = Turn(
            self._deciders[owner_of(request.type)],
            ledger,
            handling.answer.time,
            ids={(each.stream, each.version): each.id for each in handling.events},
            history=history,
            readings={request.id: reading} if reading else {},
        )
        turn.handle([request])
        return turn


def _answer_of(turn: Turn) -> Answered:
    return next(each.data for each in turn.events if isinstance(each.data, Answered))


def _compared(handling: Handling, turn: Turn) -> Iterator[tuple[Event[Fact], str]]:
    answer, due = handling.answer, _answer_of(turn)
    if due.status != answer.data.status:
        outcome = "refused" if due.refusal else "accepted"
        yield answer, f"its request should have been {outcome}: {due.detail}"
        return
    expected = {each.stream: each for each in turn.events if each.actor}
    for each in handling.decided:
        twin = expected.pop(each.stream, None)
        if differs := difference(each.data, twin.data if twin else None):
            yield each, differs
        elif twin and (twin.actor, set(twin.inputs)) != (each.actor, set(each.inputs)):
            yield each, "it names another person or other inputs than its request gives"
    for stream in expected:
        yield answer, f"its request should also have changed {stream}"
    said = answer.data.code, answer.data.parameters
    if holding(handling.request).answers_as_today and said != (due.code, due.parameters):
        yield answer, f"its answer should have been: {due.detail}"
