"""The example, loaded once for the whole run and copied into each test's database."""

import io

_TABLES = ("files", "events", "tokens", "set_aside", "service_state")


class PreparedExample:
    def __init__(self, tables, revisions, tokens):
        self._tables, self._revisions, self.tokens = tables, revisions, tokens

    @classmethod
    async def of(cls, pool, tokens):
        tables = {}
        for table in _TABLES:
            await pool.copy_from_table(table, output=(rows := io.BytesIO()), format="binary")
            tables[table] = rows.getvalue()
        revisions = await pool.fetch("SELECT service, revision, position FROM subscribers")
        return cls(tables, [tuple(each) for each in revisions], dict(tokens))

    async def copy_into(self, pool):
        """False if that log has begun."""
        async with pool.acquire() as connection, connection.transaction():
            await connection.execute("SELECT FROM subscribers FOR UPDATE; SELECT lock_log()")
            if await connection.fetchval("SELECT EXISTS (SELECT FROM events)"):
                return False
            for table, rows in self._tables.items():
                await connection.copy_to_table(table, source=io.BytesIO(rows), format="binary")
            # Updated in place, as a running service may be waiting for its row.
            await connection.executemany(
                "UPDATE subscribers SET revision = $2, position = $3 WHERE service = $1",
                self._revisions,
            )
        return True
