"""TLS, SCRAM and the authorizer, with topics made beforehand and the ACLs that we ship."""

import asyncio
import os
import re
import subprocess
import sys
from contextlib import ExitStack

import pytest
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition
from aiokafka.errors import TopicAuthorizationFailedError

from railcst.events.subscriptions import all_topics
from railcst.messaging.kafka import client_options
from railcst.settings import Settings
from railcst_cli.wiring import DECIDERS
from tests.support.apache_kafka import ApacheKafka, password_of, write_properties
from tests.support.data import ROOT, railcst
from tests.support.maven import BROKER, EXAMPLE, java
from tests.support.processes import started
from tests.support.servers import environment_of
from tests.support.signing import write_keys
from tests.support.tutorial import follow_the_tutorial

SERVED_BY = {"railcst-worker": DECIDERS, "railcst-relay": ["relay"], "railcst-portal": ["portal"]}
OPEN_TO_AUTHORITIES = {"replies", "notifications"}


def grant(kafka, folder, *whom):
    admin = write_properties(folder / "admin.properties", kafka.java_properties("admin"))
    tool = {"KAFKA_ACLS": " ".join(java(BROKER, "org.apache.kafka.tools.AclCommand"))}
    server = "--bootstrap-server", kafka.settings["kafka_servers"][0], "--command-config", admin
    script = ROOT / "deploy/kafka-acls.sh"
    subprocess.run(["sh", script, *whom, *server], env=os.environ | tool, check=True)


async def assert_kept_out(kafka):
    options = client_options(Settings(**kafka.settings_of("qm")))
    for topic in set(all_topics()) - OPEN_TO_AUTHORITIES:
        async with AIOKafkaConsumer(auto_offset_reset="earliest", **options) as consumer:
            consumer.assign([TopicPartition(f"railcst.{topic}", 0)])
            with pytest.raises(TopicAuthorizationFailedError):
                await asyncio.wait_for(consumer._client._wait_on_metadata(f"railcst.{topic}"), 20)
                await asyncio.wait_for(consumer.getone(), 20)
    async with AIOKafkaProducer(**options) as producer:
        for topic in ("replies", "notifications", "returns"):
            with pytest.raises(TopicAuthorizationFailedError):
                await producer.send_and_wait(f"railcst.{topic}", b"forged")


async def test_the_tutorial_and_both_examples_work_and_an_authority_reads_no_inner_topic(
    context, tmp_path
):
    kafka = ApacheKafka(tmp_path, users=[*SERVED_BY, "qm"])
    own = {"database_url": context.log.url, "signing_key_file": tmp_path / "signing.key", "port": 0}
    # With no direct read, all must go through the topics that the ACLs allow.
    own |= {"direct_read_seconds": 3600}

    def environment(user):
        return os.environ | environment_of(own | kafka.settings_of(user))

    with ExitStack() as stack:
        stack.callback(kafka.stop)
        await kafka.start()
        assert (
            "cannot be created"
            in railcst("topics", env=environment("railcst-relay"), expect=3).stderr
        )
        railcst("topics", env=environment("admin"))
        grant(kafka, tmp_path, "services")
        grant(kafka, tmp_path, "authority", "qm")
        with (log := tmp_path / "services.log").open("w") as errors:
            for user, names in SERVED_BY.items():
                stack.enter_context(started("serve", *names, env=environment(user), stderr=errors))
        operator = environment_of(own)
        follow_the_tutorial(tmp_path, operator)

        key, public = write_keys(tmp_path)
        railcst("keys", "register", public, "--as", "authority:QM", env=os.environ | operator)
        (table := tmp_path / "r.csv").write_text("state,year,accidents\nQM,2020,5\n")
        client = kafka.java_properties("qm") | {"transactional.id": "qm"}
        properties = write_properties(tmp_path / "qm.properties", client)
        subprocess.run(
            [*java(EXAMPLE, "example.Submit"), properties, key, public, table], check=True
        )
        login = {"KAFKA_USERNAME": "qm", "KAFKA_PASSWORD": password_of("qm")}
        login |= {"KAFKA_CA_FILE": str(kafka.certificates.ca)}
        python = [sys.executable, ROOT / "examples/submit_over_kafka.py"]
        subprocess.run(
            [*python, kafka.settings["kafka_servers"][0], key, table],
            env=os.environ | login,
            check=True,
        )
        await assert_kept_out(kafka)
    assert "Authorization" not in log.read_text()


def test_compose_names_the_version_that_is_tested():
    (tested,) = re.findall("<kafka.version>(.*)<", (BROKER / "pom.xml").read_text())
    assert f"image: apache/kafka:{tested}\n" in (ROOT / "docker-compose.yml").read_text()
