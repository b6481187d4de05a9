"""The Compose file, as far as it can be tried without a Docker engine."""

import asyncio
import json
import os
import re
import subprocess
import sys
import tomllib
from contextlib import ExitStack

import asyncpg
import httpx
import pytest

from railcst.messaging.kafka import client_options
from railcst.settings import Settings
from railcst_cli.embedded.broker import Broker
from railcst_cli.embedded.postgres import Postgres
from railcst_cli.embedded.server import free_port
from railcst_cli.wiring import SERVICES
from tests.support.compose import config, project
from tests.support.data import EXAMPLE_FILES, ROOT, railcst
from tests.support.processes import started
from tests.support.stack import eventually


@pytest.fixture
def services(tmp_path):
    return project(tmp_path)["services"]


def test_it_has_every_service_no_default_secret_and_only_loopback_ports(services):
    assert services.keys() == {*SERVICES, "postgres", "kafka", "migrate"}
    assert all("healthcheck" in each for name, each in services.items() if name != "migrate")
    assert {p["host_ip"] for each in services.values() for p in each.get("ports", ())} == {
        "127.0.0.1"
    }
    assert "run deploy/new-env.sh" in config(os.devnull).stderr


def test_the_readme_promises_only_the_pythons_that_can_install_it():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    first, beyond = re.fullmatch(r">=3\.(\d+),<3\.(\d+)", project["requires-python"]).groups()
    assert f"Python 3.{first} to 3.{int(beyond) - 1}" in (ROOT / "README.md").read_text()


@pytest.mark.slow
async def test_each_service_runs_by_its_own_command_environment_and_role(services, tmp_path):
    database, broker, port = Postgres(tmp_path), Broker(tmp_path), free_port()

    def environment(name):
        """Its own, with the containers' addresses and paths replaced."""
        text = json.dumps(services[name]["environment"])
        text = text.replace("postgres:5432", f"127.0.0.1:{database.port}")
        text = text.replace("kafka:19092", f"127.0.0.1:{broker.port}")
        text = text.replace("/var/lib/railcst", str(tmp_path)).replace("0.0.0.0", "127.0.0.1")
        here = {"PORT": port, "HEALTH_PORT": free_port(), "KAFKA_IDEMPOTENT": False}
        return os.environ | json.loads(text) | {f"RAILCST_{k}": str(v) for k, v in here.items()}

    with ExitStack() as stack:
        for server in (database, broker):
            stack.callback(server.stop)
            await server.start()
        psql = database.programs / "psql"
        roles = [psql, "--quiet", database.url, "--file", ROOT / "deploy/roles.sql"]
        subprocess.run(roles, env=environment("postgres"), check=True)
        owner, environments = environment("migrate"), {n: environment(n) for n in SERVICES}
        railcst(*services["migrate"]["command"], env=owner)
        processes = [
            stack.enter_context(started(*services[name]["command"], env=env, stderr=None))
            for name, env in environments.items()
        ]
        for name, env in environments.items():
            check = [sys.executable, *services[name]["healthcheck"]["test"][2:]]
            await eventually(
                lambda c=check, e=env: not subprocess.run(c, env=e, capture_output=True).returncode
            )
        for role, *step in (
            ("agency", "submit", EXAMPLE_FILES["returns"]),
            ("commission", "targets", "load", EXAMPLE_FILES["targets"]),
            ("agency", "assessment", "publish", 2026, "--provisional"),
        ):
            token = railcst("token", "create", "--role", role, env=owner).stdout.strip()
            railcst(*step, "--url", f"http://127.0.0.1:{port}", "--token", token)
        await eventually(
            lambda: "notice.case" in railcst("notifications", "feed", env=owner).stdout
        )

        urls = (
            "http://127.0.0.1:{RAILCST_HEALTH_PORT}/metrics".format(**e)
            for e in environments.values()
        )
        scraped = "".join(httpx.get(url, trust_env=False).text for url in urls)
        offered = set(re.findall(r"^railcst_\w+", scraped, re.MULTILINE))
        assert set(re.findall(r"railcst_\w+", (ROOT / "deploy/alerts.yml").read_text())) <= offered

        password = services["postgres"]["environment"]["RAILCST_AUDITOR_PASSWORD"]
        auditor = f"postgresql://railcst_auditor:{password}@127.0.0.1:{database.port}/railcst"
        for job in ("verify", "replay"):
            assert (
                "OK"
                in railcst("audit", job, env=os.environ | {"RAILCST_DATABASE_URL": auditor}).stdout
            )
        worker, edge = (environments[name]["RAILCST_DATABASE_URL"] for name in ("intake", "portal"))
        for url, forbidden in [
            (worker, "SELECT FROM tokens"),
            (worker, "SELECT FROM webhooks"),
            (edge, "UPDATE tokens SET revoked = NULL"),
            (edge, "INSERT INTO events SELECT * FROM events"),
            (edge, "ALTER TABLE events DISABLE TRIGGER append_only"),
            (auditor, "SELECT append_events('{}', '{}', '{}', '{}', '{}', '{}', '{}')"),
        ]:
            connection = await asyncpg.connect(url)
            with pytest.raises(asyncpg.InsufficientPrivilegeError):
                await connection.execute(forbidden)
            await connection.close()
        for process in processes:
            process.terminate()
        assert await asyncio.to_thread(lambda: {process.wait(30) for process in processes}) == {0}


def test_tls_and_sasl_settings_reach_the_client():
    given = {"kafka_sasl": "SCRAM-SHA-512", "kafka_username": "u", "kafka_password": "p"}
    options = client_options(Settings(kafka_tls=True, **given))
    assert (options["security_protocol"], options["sasl_mechanism"]) == (
        "SASL_SSL",
        "SCRAM-SHA-512",
    )
    assert options["ssl_context"].check_hostname and options["sasl_plain_password"] == "p"
    assert client_options(Settings(kafka_tls=True))["security_protocol"] == "SSL"
