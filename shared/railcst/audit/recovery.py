"""Restoring an export, and rebuilding all that derives from the log."""

from collections.abc import Callable, Iterable

from railcst.access import mails, people, tokens
from railcst.clock import Clock
from railcst.deciding import Deciders
from railcst.eventlog import ConflictError, EventLog
from railcst.eventlog.database import Connection
from railcst.eventlog.log import append_in, has_steps, store_files
from railcst.eventlog.migrate import is_restored_over
from railcst.events import Event, Fact, Request, decode
from railcst.events.erasures import FileErased
from railcst.events.subscriptions import SUBSCRIPTIONS
from railcst.formats.errors import BadValueError
from railcst.legacy.procedures import may_be_exported_unsigned
from railcst.runtime.runner import catch_up

from .checkpoints import Checkpoint
from .findings import Findings, span
from .notary import store_checkpoint
from .records import Records, StoredEvent, StoredFile
from .verify import Verifier

_BATCH = 500


async def _reset(connection: Connection, deciders: Deciders) -> None:
    """Each service holds the latest of what it knows, and has its facts handed in again."""
    await connection.execute(
        """UPDATE subscribers SET revision = revision + 1,
                                  position = (SELECT coalesce(max(position), 0) FROM events)"""
    )
    await connection.execute("DELETE FROM service_state; DELETE FROM set_aside; DELETE FROM parked")
    for name, decider in deciders.items():
        # One that takes events in order must not see a later one early.
        known = (*decider.writes, *(() if decider.in_order else SUBSCRIPTIONS[name]))
        kinds = [kind for fact in known if not issubclass(fact, Request) for kind in fact.kinds()]
        await connection.execute(
            """INSERT INTO service_state
               SELECT $1, stream, max(position),
                      (SELECT revision FROM subscribers WHERE service = $1)
               FROM events WHERE type = ANY($2) GROUP BY stream""",
            *(name, kinds),
        )
    # Each service begins and ends the waits of its own requests.
    await connection.execute(
        """DELETE FROM service_state held USING events request, subscribers
           WHERE held.stream ~ '^(approval|wait)/' AND subscribers.service = held.service
             AND request.stream = 'request/' || split_part(held.stream, '/', 2)
             AND request.version = 1 AND request.type <> ALL(types)"""
    )
    await connection.execute(
        """INSERT INTO set_aside SELECT service, e.position
           FROM events e JOIN subscribers s ON e.type = ANY(types) AND e.position <= s.position
           WHERE e.type <> ALL($1)
              OR NOT EXISTS (SELECT FROM events WHERE (stream, version) = (e.stream, 2))""",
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
        await mails.skip_to_end(connection, clock().date())
        await _reset(connection, deciders)
    await catch_up(log, deciders, clock)
    return True


async def _make_room(connection: Connection) -> None:
    """A new database may have had its tokens issued first. They are recorded again afterwards."""
    await connection.execute("SELECT FROM subscribers FOR UPDATE; SELECT lock_log()")
    if await has_steps(connection):
        raise BadValueError("the database already holds a log; restore into an empty one")
    if await connection.fetchval("SELECT EXISTS (SELECT FROM events)"):
        for table in ("events", "checkpoints"):
            await connection.execute(
                f"""ALTER TABLE {table} DISABLE TRIGGER append_only; DELETE FROM {table};
                    ALTER TABLE {table} ENABLE TRIGGER append_only"""
            )


def _check_restorable(found: Findings, last: Event[Fact] | None, unsigned: bool) -> None:
    if found.count:
        first = found.problems[0]
        if found.contradicts_a_checkpoint and found.checked["kept checkpoints"]:
            raise BadValueError(
                f"the journal beside the signing key contradicts the export, so nothing is "
                f"restored: {first}. To go back to an older backup, move both aside"
            )
        raise BadValueError(f"the export is damaged, so nothing is restored: {first}")
    if (
        last
        and not may_be_exported_unsigned(last)
        and last.position > found.proved
        and not unsigned
    ):
        raise BadValueError(
            f"no checkpoint covers {span(found.proved + 1, last.position)}, so nothing is "
            "restored; if you trust the file all the same, restore it with --unsigned"
        )


async def restore(
    log: EventLog,
    records: Records,
    deciders: Deciders,
    clock: Clock,
    journal: Iterable[Checkpoint] = (),
    *,
    unsigned: bool = False,
    warn: Callable[[str], None] = lambda _: None,
) -> int:
    """All or nothing. Gives the number of events."""
    verifier, batch, last = Verifier(kept=journal), list[Event[Fact]](), None
    async with log.pool.acquire() as connection, connection.transaction():
        await _make_room(connection)
        try:
            async for record in records:
                verifier.take(record)
                if verifier.findings.count:
                    break
                if isinstance(record, StoredEvent):
                    batch.append(last := decode(record.body))
                elif isinstance(record, StoredFile):
                    await store_files(connection, [record.content])
                else:
                    await store_checkpoint(connection, record.size, record.public_key, record.note)
                # An erasure is appended at once, as the same file may come again after it.
                if len(batch) == _BATCH or (batch and batch[-1].type == FileErased.kind):
                    await append_in(connection, batch)
                    batch.clear()
            await append_in(connection, batch)
        except ConflictError as error:
            verifier.findings.add("an event comes twice", str(error))
        _check_restorable(found := verifier.finish(), last, unsigned)
        # The old notices have been announced.
        await connection.execute("UPDATE relay_cursor SET position = $1", found.checked["events"])
        await mails.skip_to_end(connection, clock().date())
        await _reset(connection, deciders)
    if found.proved < (count := found.checked["events"]):
        warn(f"no checkpoint covers {span(found.proved + 1, count)}; they are restored unproved")
    await catch_up(log, deciders, clock)
    await people.reconcile(log.pool, clock())
    await tokens.reconcile(log.pool, clock())
    return count
