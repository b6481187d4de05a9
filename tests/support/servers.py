"""Real servers for the tests: given ones, containers, Apache Kafka, or the embedded ones."""

import asyncio
import os
import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import asyncpg

from railcst.settings import Settings
from railcst_cli.embedded.broker import Broker
from railcst_cli.embedded.postgres import Postgres
from tests.support.apache_kafka import ApacheKafka

ON_KAFKA = os.environ.get("RAILCST_TEST_SERVERS") == "kafka"


def environment_of(settings):
    """For a process."""
    texts = {n: ",".join(v) if isinstance(v, tuple) else v for n, v in settings.items()}
    return {f"RAILCST_{n.upper()}": "" if v is None else str(v) for n, v in texts.items()}


def with_database(url, name):
    return urlsplit(url)._replace(path=f"/{name}").geturl()


def _has_docker():
    return (
        shutil.which("docker")
        and not subprocess.run(["docker", "info"], capture_output=True).returncode
    )


def _given():
    given = Settings(_env_prefix="RAILCST_TEST_")
    url = given.database_url.get_secret_value()
    return given.model_dump(exclude_unset=True) | {"database_url": url}


def _containers(stack):
    from testcontainers.kafka import KafkaContainer
    from testcontainers.postgres import PostgresContainer

    database = stack.enter_context(PostgresContainer("postgres:16", driver=None))
    kafka = stack.enter_context(KafkaContainer().with_kraft())
    return {
        "database_url": database.get_connection_url(),
        "kafka_servers": (kafka.get_bootstrap_server(),),
    }


async def _without_waiting_for_the_disk(url):
    """Tests that kill a server start their own."""
    connection = await asyncpg.connect(url)
    await connection.execute("ALTER SYSTEM SET fsync = off")
    await connection.execute("SELECT pg_reload_conf()")
    await connection.close()


def _local(stack, folder, broker):
    database = Postgres(folder)
    for server in (database, broker):
        stack.callback(server.stop)
        asyncio.run(server.start())
    asyncio.run(_without_waiting_for_the_disk(database.url))
    return broker.settings | {"database_url": database.url}


@contextmanager
def find_servers(folder):
    """Yields settings."""
    wanted = os.environ.get("RAILCST_TEST_SERVERS")
    with ExitStack() as stack:
        if "RAILCST_TEST_DATABASE_URL" in os.environ:
            yield _given()
        elif wanted == "containers" or (wanted is None and _has_docker()):
            yield _containers(stack)
        else:
            yield _local(stack, folder, (ApacheKafka if ON_KAFKA else Broker)(folder))
