"""PostgreSQL as operators run it: managed, pooled, read-only, and restored from a dump."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import asynccontextmanager, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from railcst.audit.records import from_database
from railcst.audit.replay import replay
from railcst.settings import Settings
from railcst_cli import wiring
from railcst_cli.embedded.server import free_port
from tests.support.certificates import Certificates
from tests.support.data import ROOT, railcst
from tests.support.processes import started
from tests.support.replication import sql
from tests.support.servers import with_database
from tests.support.stack import Stack, eventually, pumping

TABLE = "state,year,accidents\nQM,2020,{}\n"
PGBOUNCER = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")


@asynccontextmanager
async def office_on(url):
    async with wiring.open_context(Settings(database_url=url)) as context:
        await wiring.bring_up_to_date(context)
        async with pumping(context), Stack.open(context) as stack:
            yield stack


async def test_a_read_only_database_is_not_ready_and_steps_get_503_until_it_is_mended(database):
    async with office_on(database.url) as stack:
        await stack.submit(TABLE.format(1))
        await sql(database, "ALTER DATABASE postgres SET default_transaction_read_only = on")
        await stack.log.pool.expire_connections()
        assert "read-only" in await stack.refused(
            503, "agency", "/submissions", {"r": TABLE.format(2)}
        )
        for answer in (await stack.http.get("/readyz"), await stack.health("/readyz")):
            assert (answer.status_code, "read-only" in answer.text) == (503, True)
        assert await stack.metric("database_writable") == 0
        assert len(await stack.get("/returns")) == 1
        mend = "ALTER DATABASE postgres RESET default_transaction_read_only"
        subprocess.run(
            [database.programs / "psql", database.url, "-c", f"BEGIN READ WRITE; {mend}; COMMIT"],
            check=True,
        )

        async def is_taken():
            return (await stack.post("agency", "/submissions", {"r": TABLE.format(2)})).is_success

        await eventually(is_taken, 20)


@pytest.mark.parametrize("migrated", [False, True])
async def test_a_dump_restores_into_a_new_database_and_into_a_migrated_one(
    database, tmp_path, migrated
):
    async with office_on(database.url) as stack:
        await stack.load_example(2026)
        token, head = await stack.token("agency"), await stack.log.head()
    dump, url = tmp_path / "railcst.dump", with_database(database.url, "restored")
    subprocess.run(
        [database.programs / "pg_dump", "--format=custom", "--file", dump, database.url], check=True
    )
    await sql(database, "CREATE DATABASE restored")
    async with (
        wiring.open_context(Settings(database_url=url)) as context,
        Stack.open(context) as stack,
    ):
        stack._tokens["agency"] = token
        if migrated:
            await wiring.bring_up_to_date(context)
        careful = [] if migrated else ["--single-transaction"]
        subprocess.run(
            [database.programs / "pg_restore", *careful, "-d", url, dump],
            check=not migrated,
            capture_output=True,
        )
        if migrated:
            assert "run railcst migrate" in (await stack.http.get("/readyz")).text
            await stack.refused(503, "agency", "/submissions", {"r": TABLE.format(1)})
        assert bool(await wiring.bring_up_to_date(context)) == migrated
        assert await stack.log.head() == head
        async with pumping(context):
            assert (await stack.submit(TABLE.format(1)))["changes"][0]["version"] == 2
        assert not (await replay(from_database(stack.log.pool), wiring.DECIDERS))[0].problems


async def test_the_roles_can_be_made_twice_by_an_administrator_who_is_no_superuser(database):
    await sql(database, "CREATE ROLE admin LOGIN CREATEROLE CREATEDB PASSWORD 'a'")
    server = f"127.0.0.1:{database.port}"
    for password in ("first", "second"):
        passwords = {
            f"RAILCST_{r}_PASSWORD": password for r in ("OWNER", "WORKER", "EDGE", "AUDITOR")
        }
        command = [
            database.programs / "psql",
            f"postgresql://admin:a@{server}/postgres",
            "-f",
            ROOT / "deploy/roles.sql",
        ]
        subprocess.run(command, env=passwords, check=True)
    async with office_on(f"postgresql://railcst_owner:second@{server}/railcst") as stack:
        assert (await stack.submit(TABLE.format(1)))["status"] == "accepted"


@contextmanager
def pgbouncer(database):
    """In session mode, and with TLS, which the embedded server lacks."""
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        (folder := Path(name)).chmod(0o755)
        certificates, port, login = Certificates.make(folder), free_port(), urlsplit(database.url)
        (folder / "users").write_text(f'"{login.username}" "{login.password}"\n')
        (folder / "pgbouncer.ini").write_text(
            f"""[databases]
postgres = host=127.0.0.1 port={database.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
pool_mode = session
auth_type = scram-sha-256
auth_file = {folder}/users
client_tls_sslmode = require
client_tls_key_file = {certificates.server}
client_tls_cert_file = {certificates.server}
"""
        )
        as_user = [] if os.geteuid() else ["--user", "nobody"]
        with started("--quiet", *as_user, folder / "pgbouncer.ini", program=[PGBOUNCER]):
            url = database.url.replace(f":{database.port}/", f":{port}/")
            yield url.replace("disable", "verify-full"), certificates.ca


def is_listening(url):
    with suppress(OSError), socket.create_connection(("127.0.0.1", urlsplit(url).port)):
        return True


@pytest.mark.skipif(not PGBOUNCER, reason="PgBouncer is not installed")
async def test_it_runs_through_pgbouncer_and_says_what_verify_full_lacks(database):
    with pgbouncer(database) as (url, ca):
        await eventually(lambda: is_listening(url))

        def migrate(url, expect, **more):
            environment = os.environ | {"RAILCST_DATABASE_URL": url} | more
            return railcst("migrate", env=environment, expect=expect).stderr

        assert "given in the URL as sslrootcert=FILE" in migrate(url, 3)
        assert "sslrootcert=/no/such.pem, which cannot be read" in migrate(
            f"{url}&sslrootcert=/no/such.pem", 3
        )
        assert "Applied: 001" in migrate(url, 0, SSL_CERT_FILE=str(ca))
        async with office_on(f"{url}&sslrootcert={ca}") as stack:
            await stack.submit(TABLE.format(1))
            assert await stack.log.pool.fetchval("SHOW jit") == "off"
