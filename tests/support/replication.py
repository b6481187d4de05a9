"""A PostgreSQL primary and its standby, on two fixed ports."""

import os
import shutil
import signal
import subprocess
from contextlib import suppress

import asyncpg

from railcst.eventlog import UNAVAILABLE
from railcst_cli.embedded.postgres import Postgres
from tests.support.stack import eventually


async def sql(server, query):
    connection = await asyncpg.connect(server.url)
    try:
        return await connection.fetchval(query)
    finally:
        await connection.close()


class Replicated:
    def __init__(self, folder, synchronous=True):
        folders = folder / "one", folder / "two"
        for each in folders:
            each.mkdir()
        self.primary, self.standby = map(Postgres, folders)
        self._synchronous = synchronous

    @property
    def url(self):
        """As the manual gives it."""
        hosts = f":{self.primary.port},127.0.0.1:{self.standby.port}/"
        both = self.primary.url.replace(f":{self.primary.port}/", hosts)
        return f"{both}&target_session_attrs=read-write"

    async def start(self):
        await self.primary.start()
        if self._synchronous:
            await sql(self.primary, "ALTER SYSTEM SET synchronous_standby_names = '*'")
            await sql(self.primary, "SELECT pg_reload_conf()")
        await self.make_standby()

    async def make_standby(self):
        data = self.standby.folder / "postgres"
        shutil.rmtree(data, ignore_errors=True)
        shutil.copy(self.primary.folder / "postgres.password", self.standby.folder)
        options = "--write-recovery-conf", "--checkpoint=fast", "--no-sync"
        program = self.primary.programs / "pg_basebackup"
        copy = [program, "-d", self.primary.url, "-D", data, *options]
        subprocess.run(copy, check=True, env={"PATH": os.defpath})
        await self.standby.start()
        await eventually(self._streams)

    async def _streams(self):
        with suppress(*UNAVAILABLE):
            return await sql(
                self.primary, "SELECT true FROM pg_stat_replication WHERE state = 'streaming'"
            )

    async def fail_over(self):
        """The primary dies for good."""
        self.primary.stop(signal.SIGKILL)
        if not self.standby.is_running:
            await self.standby.start()
        assert await sql(self.standby, "SELECT pg_promote()")
        self.primary, self.standby = self.standby, self.primary

    def stop(self):
        for each in (self.primary, self.standby):
            each.stop(signal.SIGKILL)
