"""An embedded PostgreSQL, for root and for ordinary users."""

import os
import pwd
import secrets
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import asyncpg

from railcst.eventlog import UNAVAILABLE

from ..errors import UsageError
from ..output import tell
from .builds import Build, find_build
from .server import Server, write_private

_SETTINGS = {
    "listen_addresses": "127.0.0.1",
    "unix_socket_directories": "",
    "max_connections": "200",
    "dynamic_shared_memory_type": "mmap",  # Leaves nothing outside the folder after a kill.
    "jit": "off",  # Only some builds have it, and it slows short queries.
}
_INITDB = (
    *("--username=railcst", "--auth=scram-sha-256", "--encoding=UTF8"),
    "--locale=C",  # Text is sorted by its bytes, which every build does alike.
    # The password is random, so stretching it would only slow every connection.
    *("-c", "scram_iterations=1", "--no-instructions"),
)


# Indexes whose order comes from the C library or from ICU. railcst makes none.
_SORTED_BY_A_LIBRARY = """
    SELECT DISTINCT indexrelid::regclass::text
    FROM pg_index
    JOIN pg_collation ON pg_collation.oid = ANY (indcollation)
    JOIN pg_database ON datname = current_database()
    WHERE CASE collprovider
        WHEN 'd' THEN datlocprovider <> 'c' OR datcollate NOT IN ('C', 'POSIX')
        WHEN 'c' THEN collcollate NOT IN ('C', 'POSIX')
        ELSE true END"""


class Postgres(Server):
    name = "postgres"
    stop_signal = signal.SIGINT  # PostgreSQL's fast shutdown.

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self._data, self._password = folder / "postgres", folder / "postgres.password"
        self.programs: Path | None = None
        """The folder of the build that runs it, once it has started."""

    @property
    def url(self) -> str:
        password = self._password.read_text().strip()
        return f"postgresql://railcst:{password}@127.0.0.1:{self.port}/postgres?sslmode=disable"

    def _identity(self) -> dict[str, Any]:
        """PostgreSQL refuses to run as root."""
        if os.geteuid():
            return {}
        if self._data.exists() and (owner := self._data.stat()).st_uid:
            return {"user": owner.st_uid, "group": owner.st_gid, "extra_groups": []}
        nobody = pwd.getpwnam("nobody")
        return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}

    def _reaches(self, path: Path) -> bool:
        identity = self._identity()
        return not identity or not subprocess.call(["test", "-x", path], cwd="/", **identity)

    def _major_version(self) -> int | None:
        if not self._data.exists():
            return None
        try:
            return int((self._data / "PG_VERSION").read_text())
        except (OSError, ValueError) as error:
            raise UsageError(f"the version of {self._data} cannot be read: {error}") from None

    def _run(self, program: Path, data: Path, *arguments: str) -> None:
        identity = self._identity()
        if identity and data.stat().st_uid != identity["user"]:
            for path in (data, *data.rglob("*")):
                os.lchown(path, identity["user"], identity["group"])
        # Through /proc, a process reaches its own folder even below one that it may not enter.
        path = data if self._reaches(data) else Path("/proc/self/cwd")
        if not path.exists():
            raise UsageError(f"PostgreSQL cannot run as root, and no other user can reach {data}")
        environment = {"PATH": os.defpath, "LC_ALL": "C"}
        self._spawn([program, "-D", path, *arguments], cwd=data, env=environment, **identity)

    async def _create(self, programs: Path) -> None:
        # Under another name until it is whole, so that an interrupted start leaves no ruin.
        draft = self.folder / "postgres.new"
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(mode=0o700)
        write_private(self._password, secrets.token_urlsafe(32))
        with tempfile.NamedTemporaryFile("w", dir="/tmp") as password:
            password.write(self._password.read_text())
            password.flush()
            if identity := self._identity():
                os.chown(password.name, identity["user"], identity["group"])
            self._run(programs / "initdb", draft, *_INITDB, f"--pwfile={password.name}")
            await self._finish()
        draft.rename(self._data)

    async def start(self) -> None:
        self.stop()
        build = await find_build(self._major_version(), self._identity())
        self.programs = build.programs
        if not self._data.exists():
            await self._create(build.programs)
        self._data.chmod(0o700)
        # Its last server has ended, but one that nobody has reaped would still count as alive.
        (self._data / "postmaster.pid").unlink(missing_ok=True)
        settings = (f"--{name}={value}" for name, value in _SETTINGS.items())
        self._run(build.programs / "postgres", self._data, f"--port={self.port}", *settings)
        await self._wait_until_ready()
        await self._adopt(build)

    async def _adopt(self, build: Build) -> None:
        """Another build may sort text in another order, and then misses rows in an old index."""
        record = self.folder / "postgres.build"
        if record.exists() and record.read_text() == build.name:
            return
        connection = await asyncpg.connect(self.url)
        try:
            for (index,) in await connection.fetch(_SORTED_BY_A_LIBRARY):
                tell(f"Another build of PostgreSQL made the index {index}. Building it again ...")
                await connection.execute(f"REINDEX INDEX {index}")
        finally:
            await connection.close()
        write_private(record, build.name)

    async def _answers(self) -> bool:
        with suppress(*UNAVAILABLE):
            await (await asyncpg.connect(self.url, timeout=5)).close()
            return True
        return False
