"""The database: its connection, its migrations, and what our role may do."""

import asyncpg

from railcst.eventlog.database import Connection, is_read_only
from railcst.eventlog.migrate import SchemaError, is_restored_over, missing_migrations

from .findings import Finding, Status

_NO_RIGHTS = "run deploy/roles.sql, and log in as one of the roles that it makes"


async def _connection(connection: Connection) -> Finding:
    if await is_read_only(connection):
        cause = "it is read-only, so no step can be stored. Name the primary, or allow writes"
        return Finding("database", Status.WRONG, cause)
    query = "SELECT current_setting('server_version'), current_database(), current_user"
    ((version, name, role),) = await connection.fetch(query)
    return Finding("database", Status.OK, f"PostgreSQL {version} opens {name} for {role}")


async def _rights(connection: Connection) -> Finding:
    ((reads, appends, sees_tokens),) = await connection.fetch(
        """SELECT has_table_privilege('events', 'SELECT'),
                  has_function_privilege('append_events'::regproc, 'EXECUTE'),
                  has_table_privilege('tokens', 'SELECT')"""
    )
    if not reads:
        return Finding("rights", Status.WRONG, f"the role may not read the log; {_NO_RIGHTS}")
    if not appends:
        detail = "the role may only read. That suits an auditor, but no service can run with it"
        return Finding("rights", Status.WARNING, detail)
    if not sees_tokens:
        detail = "the role can run every service but the portal and the notifier"
        return Finding("rights", Status.OK, detail)
    return Finding("rights", Status.OK, "the role can run every service")


async def try_database(connection: Connection, *, in_folder: bool) -> list[Finding]:
    found = [await _connection(connection)]
    try:
        missing = await missing_migrations(connection)
        is_restored = not missing and await is_restored_over(connection)
    except SchemaError as error:
        return [*found, Finding("migrations", Status.WRONG, f"{error}. Install that release")]
    except asyncpg.InsufficientPrivilegeError as error:
        return [*found, Finding("rights", Status.WRONG, f"{error}; {_NO_RIGHTS}")]
    if not missing and not is_restored:
        return [*found, Finding("migrations", Status.OK, "up to date"), await _rights(connection)]
    if is_restored:
        cause = "a backup was restored over a migrated database"
    else:
        cause = f"{len(missing)} missing, from {missing[0]}"
    if in_folder:
        return [*found, Finding("migrations", Status.WARNING, f"{cause}; railcst up mends that")]
    return [*found, Finding("migrations", Status.WRONG, f"{cause}; run railcst migrate")]
