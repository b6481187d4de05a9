"""Connections to PostgreSQL."""

import asyncio
import os
import ssl
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import parse_qsl, urlencode, urlsplit

import asyncpg

from railcst.connections import certificate_problem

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
    asyncpg.ReadOnlySQLTransactionError,
    asyncpg.exceptions.TargetServerAttributeNotMatched,
)
"""Errors that say nothing about the work in hand, which is therefore tried again."""
DOWN = (*UNAVAILABLE, asyncpg.UndefinedTableError, asyncpg.InsufficientPrivilegeError)
"""The same, or a database that is not migrated yet, or a role that lacks its rights."""

CONNECT_OPTIONS: dict[str, Any] = {
    "timeout": 5,
    "command_timeout": 120,
    # PgBouncer refuses any other start-up parameter.
    "server_settings": {"application_name": "railcst"},
}
_SESSION = """
    -- A frozen process must not keep the log's lock for ever.
    SET idle_in_transaction_session_timeout = '120s';
    -- An append reads the head after it has the lock, which needs a fresh snapshot.
    SET default_transaction_isolation = 'read committed';
    SET jit = off"""
_READ_ONLY_SECONDS = 3
_UNREADABLE = (
    "the database's URL cannot be read. It has the form postgresql://USER:PASSWORD@HOST:PORT/NAME. "
    "In a password, write / as %2F, # as %23, ? as %3F, @ as %40 and [ as %5B"
)


class ReadOnlyError(ConnectionError):
    def __init__(self) -> None:
        super().__init__("the database is read-only, so no step can be stored")


def _with_trust(url: str) -> tuple[str, dict[str, Any]]:
    """With no root certificate of its own, a server is checked against the system's."""
    query = dict(parse_qsl(urlsplit(url).query))
    mode = query.get("sslmode") or os.environ.get("PGSSLMODE")
    root = query.get("sslrootcert") or os.environ.get("PGSSLROOTCERT")
    for name in ("sslrootcert", "sslcert", "sslkey"):
        if query.get(name, "system") != "system" and not os.access(query[name], os.R_OK):
            raise ConnectionError(f"its URL has {name}={query[name]}, which cannot be read")
    has_default = os.path.exists(Path("~/.postgresql/root.crt").expanduser())
    if root != "system" and (mode != "verify-full" or root or has_default):
        return url, {}
    context = ssl.create_default_context()
    if "sslcert" in query:
        context.load_cert_chain(query["sslcert"], query.get("sslkey"))
    rest = {name: value for name, value in query.items() if not name.startswith("ssl")}
    return f"{url.partition('?')[0]}?{urlencode(rest)}", {"ssl": context}


def _why_not(url: str, error: Exception) -> str:
    """Quotes no part of the password, not even of one that breaks the URL."""
    try:
        parts = urlsplit(url)
    except ValueError:
        return _UNREADABLE
    names = "".join(pair.partition("=")[0] for pair in parts.query.split("&"))
    if not parts.scheme.startswith("postgres") or "@" in parts.path + names + parts.fragment:
        return _UNREADABLE
    where = f"the database at {parts.netloc.rpartition('@')[2]}"
    if problem := certificate_problem(error, "the CA's file, given in the URL as sslrootcert=FILE"):
        return f"cannot use {where}: {problem}"
    match error:
        case asyncpg.InvalidAuthorizationSpecificationError():
            return f"{where} refuses the login: {error}. Check the URL's user and password"
        case asyncpg.InvalidCatalogNameError() | asyncpg.InsufficientPrivilegeError():
            cause = error.args[0]
            return f"{where} refuses: {cause}. Check the URL, and that deploy/roles.sql was run"
        case asyncpg.PostgresError() | asyncpg.ClientConfigurationError():
            return f"cannot use {where}: {error}"
        case ValueError() | OverflowError():
            return _UNREADABLE
    return f"cannot reach {where}: {str(error) or 'no answer'}"


async def connect(url: str, **options: Any) -> "asyncpg.Connection[asyncpg.Record]":
    """Whatever keeps us out is a ConnectionError, and so counts as an outage."""
    try:
        address, trust = _with_trust(url)
        connection: asyncpg.Connection[asyncpg.Record] = await asyncpg.connect(
            address, **CONNECT_OPTIONS | trust | options
        )
    except (OSError, ValueError, OverflowError, asyncpg.PostgresError) as error:
        raise ConnectionError(_why_not(url, error)) from None
    return connection


async def is_read_only(connection: Connection | Pool) -> bool:
    return bool(await connection.fetchval("SHOW transaction_read_only") == "on")


async def check_writable(pool: Pool) -> None:
    if await is_read_only(pool):
        raise ReadOnlyError


async def _no_reset(connection: object) -> None:
    """We leave no session state behind, so the pool's round trip to clear it is spared."""


async def open_pool(url: str, size: int) -> Pool:
    """Connects on demand, so a process can start while the database is down."""
    expiring: set[asyncio.Task[None]] = set()

    async def expire_soon() -> None:
        await asyncio.sleep(_READ_ONLY_SECONDS)
        await pool.expire_connections()

    async def prepare(connection: Connection) -> None:
        await connection.execute(_SESSION)
        # A session that began read-only stays so after the database takes writes again.
        if await is_read_only(connection) and not expiring:
            expiring.add(task := asyncio.create_task(expire_soon()))
            task.add_done_callback(expiring.discard)

    hooks: dict[str, Any] = {"connect": connect, "init": prepare, "reset": _no_reset}
    pool: Pool = await asyncpg.create_pool(url, min_size=0, max_size=size, **hooks)
    return pool
