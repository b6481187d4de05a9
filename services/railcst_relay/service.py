import asyncio
from collections.abc import Sequence

import asyncpg
import structlog
from faststream.kafka import KafkaBroker

from railcst.events import KINDS
from railcst.events.notices import PRIVATE_STREAMS
from railcst.events.subscriptions import all_topics
from railcst.messaging import Context, Service
from railcst.messaging.kafka import ensure_topics
from railcst.messaging.service import Job
from railcst.runtime import progress

from .signing import keep_signing

logger = structlog.get_logger()
_BATCH = 500
LARGEST_BODY = 900_000
"""Under Kafka's default message limit. A larger event travels as its address alone."""
_COLUMNS = f"""position, id::text, type, key, stream,
               CASE WHEN octet_length(body) <= {LARGEST_BODY} THEN body ELSE '' END AS body"""


class RelayService(Service):
    name = "relay"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._log = context.log
        self._resend: dict[int, tuple[float, float]] = {}
        """For each event that a service lacks: when to send it again, and the pause after that."""

    def needed_topics(self) -> Sequence[str]:
        return all_topics()

    def jobs(self) -> list[Job]:
        return [lambda: keep_signing(self.context, self._note_fork)]

    def _note_fork(self, refusal: str) -> None:
        self.fault = refusal

    async def work(self, broker: KafkaBroker) -> None:
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._follow(broker))
            tasks.create_task(self._sweep(broker))

    async def _follow(self, broker: KafkaBroker) -> None:
        while True:
            mark = self._log.listener.mark()
            if await self._send_new(broker) < _BATCH:
                await self._log.listener.wait(mark, 1)

    async def _send_new(self, broker: KafkaBroker) -> int:
        # The cursor's row lock makes replicas take turns; it moves only after the broker's word.
        async with self._log.pool.acquire() as connection, connection.transaction():
            rows = await connection.fetch(
                f"""SELECT {_COLUMNS} FROM events
                    WHERE position > (SELECT position FROM relay_cursor FOR UPDATE SKIP LOCKED)
                    ORDER BY position LIMIT {_BATCH}"""
            )
            if rows:
                await self._send(broker, rows)
                # No wait for the disk: a cursor that falls back only repeats messages.
                await connection.execute(
                    """UPDATE relay_cursor SET position = $1
                       WHERE set_config('synchronous_commit', 'off', true) = 'off'""",
                    rows[-1]["position"],
                )
        return len(rows)

    async def _send(self, broker: KafkaBroker, rows: Sequence[asyncpg.Record]) -> None:
        async with asyncio.timeout(10):
            sent = [
                await broker.publish(
                    row["body"],
                    self.settings.topic(KINDS[row["type"]].topic),
                    key=row["key"].encode(),
                    headers={
                        "content-type": "application/cloudevents+json",
                        "railcst-id": row["id"],
                        "railcst-position": str(row["position"]),
                        "railcst-type": row["type"],
                    },
                    correlation_id=row["id"],
                    no_confirm=True,
                )
                for row in rows
                if not row["stream"].startswith(PRIVATE_STREAMS)
            ]
            await asyncio.gather(*sent)

    async def _sweep(self, broker: KafkaBroker) -> None:
        """A broker's acknowledgement is not trusted: only a service's own record counts."""
        patience = self.settings.resend_seconds
        while True:
            await progress.raise_floors(self._log.pool)
            rows = await self._log.pool.fetch(
                """SELECT DISTINCT position FROM unhandled
                   WHERE NOT parked AND position <= (SELECT position FROM relay_cursor)"""
            )
            now = asyncio.get_running_loop().time()
            self._resend = {r[0]: self._resend.get(r[0], (now + patience, patience)) for r in rows}
            due = sorted(position for position, (at, _) in self._resend.items() if at <= now)
            if due:
                logger.warning("sending again", service=self.name, events=len(due))
                await ensure_topics(self.settings, all_topics())
            for start in range(0, len(due), _BATCH):
                query = f"SELECT {_COLUMNS} FROM events WHERE position = ANY($1) ORDER BY position"
                await self._send(
                    broker, await self._log.pool.fetch(query, due[start : start + _BATCH])
                )
            for position in due:  # Ever more slowly, for a service that is simply down.
                pause = min(2 * self._resend[position][1], 8 * patience)
                self._resend[position] = now + pause, pause
            await asyncio.sleep(min(patience / 3, 1))
