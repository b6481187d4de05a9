"""Restoring an export, and rebuilding all that derives from the log."""

from railcst.clock import Clock
from railcst.deciding import Deciders
from railcst.eventlog import ConflictError, EventLog
from railcst.eventlog.database import Connection
from railcst.eventlog.log import append_in, store_files
from railcst.eventlog.migrate import is_restored_over
from railcst.events import Event, Fact, Request, decode
from railcst.events.subscriptions import SUBSCRIPTIONS
from railcst.formats.errors import BadValueError
from railcst.runtime.runner import catch_up

from .notary import store_checkpoint
from .records import Records, StoredEvent, StoredFile
from .verify import Verifier

_BATCH = 500


async def _reset(connection: Connection, deciders: Deciders) -> None:
    """Each service holds the latest of what it knows, and has its facts handed in again."""
    await connection.execute("UPDATE service_revisions SET revision = revision + 1")
    await connection.execute("DELETE FROM service_state; DELETE FROM inbox; DELETE FROM parked")
    await connection.execute("UPDATE subscribers SET floor = 0")
    for name, decider in deciders.items():
        # One that takes events in order must not see a later one early.
        known = (*decider.writes, *(() if decider.in_order else SUBSCRIPTIONS[name]))
        kinds = [kind for fact in known if not issubclass(fact, Request) for kind in fact.kinds()]
        await connection.execute(
            """INSERT INTO service_state
               SELECT $1, stream, max(position),
                      (SELECT revision FROM service_revisions WHERE service = $1)
               FROM events WHERE type = ANY($2) GROUP BY stream""",
            *(name, kinds),
        )
    await connection.execute(
        """INSERT INTO inbox SELECT service, request.position
           FROM events request JOIN subscribers ON request.type = ANY(types)
           JOIN events answer ON (answer.stream, answer.version) = (request.stream, 2)
           WHERE request.type = ANY($1)""",
        Request.kinds(),
    )


async def rebuild(log: EventLog, deciders: Deciders, clock: Clock) -> None:
    """Appends only what had been left undone."""
    async with log.pool.acquire() as connection, connection.transaction():
        await _reset(connection, deciders)
    await catch_up(log, deciders, clock)


async def repair_restored(log: EventLog, deciders: Deciders, clock: Clock) -> bool:
    """After pg_restore into a migrated database. Whether there was anything to repair."""
    async with log.pool.acquire() as connection, connection.transaction():
        if not await is_restored_over(connection):
            return False
        await connection.execute(
            """WITH old AS (DELETE FROM relay_cursor RETURNING position)
               INSERT INTO relay_cursor
               SELECT least(max(position), (SELECT count(*) FROM events)) FROM old"""
        )
        await _reset(connection, deciders)
    await catch_up(log, deciders, clock)
    return True


async def restore(log: EventLog, records: Records, deciders: Deciders, clock: Clock) -> int:
    """All or nothing. Gives the number of events."""
    verifier, batch = Verifier(), list[Event[Fact]]()
    async with log.pool.acquire() as connection, connection.transaction():
        await connection.execute("SELECT FROM service_revisions FOR UPDATE; SELECT lock_log()")
        if await connection.fetchval("SELECT EXISTS (SELECT FROM events)"):
            raise BadValueError("the database already holds a log; restore into an empty one")
        try:
            async for record in records:
                verifier.take(record)
                if verifier.findings.count:
                    break
                if isinstance(record, StoredEvent):
                    batch.append(decode(record.body))
                elif isinstance(record, StoredFile):
                    await store_files(connection, [record.content])
                else:
                    await store_checkpoint(connection, record.size, record.public_key, record.note)
                if len(batch) == _BATCH:
                    await append_in(connection, batch)
                    batch.clear()
            await append_in(connection, batch)
        except ConflictError as error:
            verifier.findings.add("an event comes twice", str(error))
        if (found := verifier.finish()).count:
            raise BadValueError(
                f"the export is damaged, so nothing is restored: {found.problems[0]}"
            )
        # The old notices have been announced.
        await connection.execute("UPDATE relay_cursor SET position = $1", found.checked["events"])
        await _reset(connection, deciders)
    await catch_up(log, deciders, clock)
    return found.checked["events"]
