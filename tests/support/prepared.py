"""The example, loaded once for the whole run and copied into each test's database."""

import io

_TABLES = ("files", "events", "tokens", "inbox", "service_state", "service_revisions")


class PreparedExample:
    def __init__(self, tables, tokens):
        self._tables, self.tokens = tables, tokens

    @classmethod
    async def of(cls, pool, tokens):
        tables = {}
        for table in _TABLES:
            await pool.copy_from_table(table, output=(rows := io.BytesIO()), format="binary")
            tables[table] = rows.getvalue()
        return cls(tables, dict(tokens))

    async def copy_into(self, pool):
        """False if that log has begun."""
        async with pool.acquire() as connection, connection.transaction():
            await connection.execute("SELECT FROM service_revisions FOR UPDATE; SELECT lock_log()")
            if await connection.fetchval("SELECT EXISTS (SELECT FROM events)"):
                return False
            await connection.execute("DELETE FROM service_revisions")
            for table, rows in self._tables.items():
                await connection.copy_to_table(table, source=io.BytesIO(rows), format="binary")
        return True
