"""Connections to PostgreSQL."""

from typing import TYPE_CHECKING, Any

import asyncpg

if TYPE_CHECKING:
    from asyncpg.pool import PoolConnectionProxy

    Connection = asyncpg.Connection[asyncpg.Record] | PoolConnectionProxy[asyncpg.Record]
    Pool = asyncpg.Pool[asyncpg.Record]
else:
    Connection, Pool = asyncpg.Connection, asyncpg.Pool

UNAVAILABLE = (
    OSError,
    asyncpg.InterfaceError,
    asyncpg.InternalClientError,
    asyncpg.PostgresConnectionError,
    asyncpg.OperatorInterventionError,
    asyncpg.InsufficientResourcesError,
    asyncpg.TransactionRollbackError,
    asyncpg.IdleInTransactionSessionTimeoutError,
)
"""Errors that say nothing about the work in hand, which is therefore tried again."""
DOWN = (*UNAVAILABLE, asyncpg.UndefinedTableError)
"""The same, or a database that is not migrated yet."""

CONNECT_OPTIONS: dict[str, Any] = {
    "timeout": 5,
    "command_timeout": 120,
    "server_settings": {
        "application_name": "railcst",
        # A frozen process must not keep the log's lock for ever.
        "idle_in_transaction_session_timeout": "120s",
        # An append reads the head after it has the lock, which needs a fresh snapshot.
        "default_transaction_isolation": "read committed",
        "jit": "off",
    },
}


async def _no_reset(connection: object) -> None:
    """We leave no session state behind, so the pool's round trip to clear it is spared."""


async def open_pool(url: str, size: int) -> Pool:
    """Connects on demand, so a process can start while the database is down."""
    pool: Pool = await asyncpg.create_pool(
        url, min_size=0, max_size=size, reset=_no_reset, **CONNECT_OPTIONS
    )
    return pool
