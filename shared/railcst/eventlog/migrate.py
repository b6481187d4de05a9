"""Bringing a database up to this release."""

from importlib.resources import files

import asyncpg

from railcst.events.subscriptions import SUBSCRIPTIONS, kinds_of

from .database import Connection, Pool


class SchemaError(RuntimeError):
    """The database and this release do not fit."""


def _migrations() -> dict[str, str]:
    found = (files(__package__) / "migrations").iterdir()
    return {each.name: each.read_text("utf-8") for each in found if each.name.endswith(".sql")}


async def missing_migrations(connection: Connection | Pool) -> list[str]:
    try:
        applied = {row["name"] for row in await connection.fetch("SELECT name FROM migrations")}
    except asyncpg.UndefinedTableError:
        applied = set()
    if unknown := applied - _migrations().keys():
        raise SchemaError(f"the database is from a later release: it has {min(unknown)}")
    return sorted(_migrations().keys() - applied)


async def check_schema(pool: Pool) -> None:
    if missing := await missing_migrations(pool):
        raise SchemaError(f"the database lacks {', '.join(missing)}; run railcst migrate")
    if await is_restored_over(pool):
        raise SchemaError("a backup was restored over a migrated database; run railcst migrate")


async def is_restored_over(connection: Connection | Pool) -> bool:
    return bool(await connection.fetchval("SELECT count(*) > 1 FROM relay_cursor"))


async def migrate(connection: Connection) -> list[str]:
    """Applies what is missing, all or nothing, and says what that was."""
    async with connection.transaction():
        await connection.execute("SELECT pg_advisory_xact_lock(2009460, 2)")
        await connection.execute(
            "CREATE TABLE IF NOT EXISTS migrations"
            " (name text PRIMARY KEY, applied timestamptz NOT NULL DEFAULT now())"
        )
        missing = await missing_migrations(connection)
        for name in missing:
            await connection.execute(_migrations()[name])
            await connection.execute("INSERT INTO migrations VALUES ($1)", name)
        for service in SUBSCRIPTIONS:
            await _subscribe(connection, service)
    return missing


async def _subscribe(connection: Connection, service: str) -> None:
    kinds = sorted(kinds_of(service))
    # Events of a type that is new to the service may lie before its position.
    await connection.execute(
        """INSERT INTO set_aside SELECT service, e.position FROM subscribers s, events e
           WHERE service = $1 AND s.types <> $2 AND e.position <= s.position
             AND e.type = ANY($2) AND e.type <> ALL(s.types)
           ON CONFLICT DO NOTHING""",
        *(service, kinds),
    )
    await connection.execute(
        """INSERT INTO subscribers AS s VALUES ($1, $2)
           ON CONFLICT (service) DO UPDATE SET types = $2 WHERE s.types <> $2""",
        *(service, kinds),
    )
