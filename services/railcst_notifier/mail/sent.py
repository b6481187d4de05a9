"""What a state's own people have sent, even where it changed nothing."""

from typing import cast

from railcst.eventlog import EventLog
from railcst.eventlog.reading import decode_rows
from railcst.events import Event, Fact
from railcst.events.answers import Answered
from railcst.events.file_readings import FileReading
from railcst.events.returns import Submit
from railcst.method import Accident

_SUBMISSIONS = """SELECT body, position, type FROM events
                  WHERE stream > 'request/' AND stream < 'request0' AND type = $1"""


class Sent:
    """For one round of mail. It reads the log only when it is first asked."""

    def __init__(self, log: EventLog) -> None:
        self._log = log
        self._submissions: list[Event[Fact]] | None = None
        self._by_state: dict[str, list[Event[FileReading]]] = {}

    async def _readings(self, state: str, before: int) -> list[FileReading]:
        if self._submissions is None:
            self._submissions = decode_rows(await self._log.pool.fetch(_SUBMISSIONS, Submit.kind))
        if state not in self._by_state:
            own = (each for each in self._submissions if each.actor and each.actor.state == state)
            answers = await self._log.at_versions((each.stream, 2) for each in own)
            said = (cast(Answered, each.data) for each in answers)
            streams = (FileReading.stream(each.request) for each in said if not each.refusal)
            found = await self._log.at_versions((stream, 1) for stream in streams)
            self._by_state[state] = cast(list[Event[FileReading]], found)
        return [each.data for each in self._by_state[state] if each.position < before]

    async def figures(self, state: str, year: int, before: int) -> set[object]:
        """The keys of its entries."""
        readings = await self._readings(state, before)
        returns = (each for reading in readings for each in reading.returns if each.year == year)
        return {entry.key for each in returns for entry in each.entries if entry.value is not None}

    async def accidents(self, state: str, before: int) -> list[Accident]:
        readings = await self._readings(state, before)
        return [row.accident for reading in readings for row in reading.accidents]
