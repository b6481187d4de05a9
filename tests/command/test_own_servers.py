"""Which PostgreSQL and which Kafka a data folder runs on."""

import os

import pytest
from aiokafka.admin import AIOKafkaAdminClient

from railcst.messaging.kafka import client_options
from railcst.settings import Settings
from railcst_cli.embedded import builds, conda
from railcst_cli.embedded.folder import open_folder
from railcst_cli.embedded.named_kafka import join_named_kafka
from railcst_cli.embedded.postgres import Postgres
from railcst_cli.embedded.server import free_port
from railcst_cli.errors import CommandError, UsageError
from tests.support.data import railcst
from tests.support.replication import sql
from tests.support.servers import environment_of


def fake_build(folder, version):
    folder.mkdir()
    for name in ("postgres", "initdb"):
        (folder / name).write_text(f"#!/bin/sh\necho '{name} (PostgreSQL) {version}'\n")
        (folder / name).chmod(0o755)
    return folder


@pytest.fixture
def bare_machine(tmp_path, monkeypatch):
    """No PostgreSQL, an empty cache, and a mirror that has nothing."""
    monkeypatch.setenv("PATH", str(tmp_path / "on-path"))
    monkeypatch.setattr(builds, "_USUAL_FOLDERS", (f"{tmp_path}/usual-*",))
    monkeypatch.setattr(conda, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setenv("CONDA_CHANNEL_ALIAS", (tmp_path / "mirror").as_uri())


async def test_the_machines_own_postgres_is_taken_if_it_fits_the_folder(bare_machine, tmp_path):
    fake_build(tmp_path / "on-path", "15.4")
    sixteen = fake_build(tmp_path / "usual-16", "16.9 (Debian 16.9-1)")
    eighteen = fake_build(tmp_path / "usual-18", "18.1")
    assert (await builds.find_build(16, {})).programs == sixteen
    assert (await builds.find_build(None, {})).programs == eighteen
    with pytest.raises(CommandError, match=r"no PostgreSQL 17.*postgresql=17 could not be inst"):
        await builds.find_build(17, {})


async def test_a_named_postgres_that_does_not_fit_is_refused(bare_machine, tmp_path, monkeypatch):
    fake_build(tmp_path / "on-path", "16.9")
    monkeypatch.setenv("RAILCST_POSTGRES_BIN", str(tmp_path / "named"))
    with pytest.raises(UsageError, match="holds no postgres"):
        await builds.find_build(16, {})
    fake_build(tmp_path / "named", "17.2")
    with pytest.raises(UsageError, match=r"holds PostgreSQL 17, but .* needs PostgreSQL 16"):
        await builds.find_build(16, {})
    assert (await builds.find_build(17, {})).programs == tmp_path / "named"


async def test_another_build_makes_again_only_the_indexes_that_a_library_sorts(tmp_path):
    database = Postgres(tmp_path)

    async def files_after_a_start():
        await database.start()
        names = "plain", "by_library"
        return [await sql(database, f"SELECT pg_relation_filenode('{each}')") for each in names]

    try:
        await database.start()
        assert await sql(database, "SELECT 'Z' < 'a' AND 'z' < 'é'")
        await sql(database, "CREATE COLLATION words (locale = 'C.UTF-8')")
        await sql(database, "CREATE TABLE names (name text)")
        await sql(database, "CREATE INDEX plain ON names (name)")
        await sql(database, "CREATE INDEX by_library ON names (name COLLATE words)")
        before = await files_after_a_start()
        (tmp_path / "postgres.build").write_text("another")
        after = await files_after_a_start()
        assert after[0] == before[0] and after[1] != before[1]
        assert await files_after_a_start() == after
    finally:
        database.stop()


async def test_each_folder_has_topics_of_its_own_on_a_named_kafka(
    servers, tmp_path, monkeypatch, capsys
):
    kafka = {name: value for name, value in servers.items() if name.startswith("kafka_")}
    for name, value in environment_of(kafka).items():
        monkeypatch.setenv(name, value)
    (other := tmp_path / "other").mkdir()
    assert await join_named_kafka(other, first_time_too=False) is None
    others = await join_named_kafka(other, first_time_too=True)
    assert await join_named_kafka(other, first_time_too=False) == others

    opening = open_folder(tmp_path / "data", broker=True, create=True, to_named_kafka=True)
    async with opening as folder:
        assert [each.name for each in folder.servers] == ["postgres"]
        assert folder.settings.kafka_servers == tuple(servers["kafka_servers"])
    admin = AIOKafkaAdminClient(**client_options(Settings()))
    await admin.start()
    prefixes = {each.partition(".")[0] for each in await admin.list_topics()}
    await admin.close()
    assert len(prefixes & {others, folder.settings.topic_prefix}) == 2

    monkeypatch.delenv("RAILCST_KAFKA_SERVERS")
    assert await join_named_kafka(other, first_time_too=True) is None
    assert "has run on your own Kafka" in capsys.readouterr().err


def test_up_says_so_when_the_named_kafka_does_not_answer(tmp_path):
    env = os.environ | {"RAILCST_KAFKA_SERVERS": f"127.0.0.1:{free_port()}"}
    said = railcst("up", "--data", tmp_path, env=env, expect=3).stderr
    assert "RAILCST_KAFKA_SERVERS cannot be used" in said
    assert not (tmp_path / "topic-prefix").exists()
