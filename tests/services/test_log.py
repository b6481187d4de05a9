import asyncio

import asyncpg
import pytest

from railcst.eventlog import ConflictError, migrate
from railcst.eventlog.log import append_in
from railcst.events import new_event
from railcst.events.targets import Rules, RulesSet, SetRules
from tests.support.stack import eventually


def wish(context, reason="a test"):
    return new_event(SetRules(reason=reason), "test", context.clock())


def rules(context, version):
    return new_event(RulesSet(rules=Rules(), reason=""), "test", context.clock(), version=version)


@pytest.mark.parametrize(
    "statement",
    ["UPDATE events SET key = ''", "DELETE FROM events", "TRUNCATE events", "DELETE FROM files"],
)
async def test_not_even_the_owner_changes_the_log(context, statement):
    await context.log.append([wish(context)], [b"file"])
    with pytest.raises(asyncpg.InsufficientPrivilegeError, match="append-only"):
        await context.log.pool.execute(statement)


async def test_an_event_is_kept_as_its_exact_bytes(context):
    event = wish(context, "NUL \0 and é")
    await context.log.append([event])
    (stored,) = await context.log.read()
    assert (stored.body, stored.data, stored.position) == (event.body, event.data, 1)


async def test_a_conflict_fails_only_its_own_writer_and_leaves_no_gap(context):
    batches = [[rules(context, 1)], [wish(context), rules(context, 1)], [wish(context)]]
    done = await asyncio.gather(*map(context.log.append, batches), return_exceptions=True)
    assert [type(each) for each in done] == [type(None), ConflictError, type(None)]
    assert [each.position for each in await context.log.read()] == [1, 2]


async def test_a_writer_that_commits_late_is_never_skipped(context):
    late, prompt = wish(context), wish(context)
    async with context.log.pool.acquire() as connection, connection.transaction():
        await append_in(connection, [late])
        second = asyncio.create_task(context.log.append([prompt]))
        waiting = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
        await eventually(lambda: context.log.pool.fetchval(waiting))
        assert await context.log.read() == []
    await second
    assert [each.id for each in await context.log.read()] == [late.id, prompt.id]


async def test_migrating_again_changes_nothing_and_a_later_schema_is_refused(context):
    async with context.log.pool.acquire() as connection:
        assert await migrate.migrate(connection) == []
        await connection.execute("INSERT INTO migrations VALUES ('999_later.sql')")
        with pytest.raises(migrate.SchemaError, match="later release"):
            await migrate.migrate(connection)
