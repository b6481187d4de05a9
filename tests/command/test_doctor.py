"""`railcst doctor` says what to mend, changes nothing and quotes no secret."""

import json
import os
import socket

import pytest

from railcst.audit.notary import Notary, journal_of
from railcst.events.subscriptions import all_topics
from railcst.messaging.kafka import ensure_topics
from railcst.settings import Settings
from railcst_cli.doctor.examination import examine
from railcst_cli.embedded.folder import open_folder
from tests.support.data import railcst
from tests.support.stack import Stack


@pytest.fixture
def closed():
    """An address of ours, where nothing listens."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{reserved.getsockname()[1]}"


async def examined(settings, folder=None):
    return {each.part: f"{each.status}: {each.detail}" for each in await examine(settings, folder)}


async def test_a_new_set_up_is_told_its_next_steps_and_is_left_as_it_is(new_context):
    context = await new_context(migrated=False)
    for _ in range(2):
        found = await examined(context.settings)
        assert found["database"].startswith("ok") and found["broker"].startswith("ok")
        assert found["migrations"].startswith("wrong") and "railcst migrate" in found["migrations"]
        assert found["topics"].startswith("wrong") and "railcst topics" in found["topics"]
        assert found["signing key"].startswith("ok: the relay will make")
    assert await context.log.pool.fetchval("SELECT to_regclass('migrations')") is None


async def test_a_sound_set_up_passes_until_its_key_or_its_log_is_another(context, new_context):
    settings, key_file = context.settings, context.settings.signing_key_file
    await ensure_topics(settings, all_topics())
    async with Stack.open(context) as stack:
        await stack.token("agency")
    await Notary(context.log.pool, key_file).sign()
    journal = journal_of(key_file).read_bytes()
    found = await examined(settings)
    assert {text.partition(":")[0] for text in found.values()} == {"ok", "skipped"}, found
    assert journal_of(key_file).read_bytes() == journal

    other = await new_context(signing_key_file=key_file)
    assert "wrong: the log does not continue" in (await examined(other.settings))["signing key"]
    key_file.write_text("hush")
    damaged = (await examined(settings))["signing key"]
    assert damaged.startswith("wrong") and "hush" not in damaged
    key_file.unlink()
    assert "is missing, but the log was signed" in (await examined(settings))["signing key"]


@pytest.mark.parametrize(
    ("role", "expected"),
    [
        ("railcst_service", "ok: the role can run every service but the portal"),
        ("railcst_reader", "warning: the role may only read"),
        ("pg_monitor", "wrong: permission denied"),
    ],
)
async def test_it_says_what_the_role_may_do(context, role, expected):
    url = context.settings.database_url.get_secret_value()
    as_role = f"{url}{'&' if '?' in url else '?'}role={role}"
    settings = Settings(**dict(context.settings) | {"database_url": as_role})
    assert (await examined(settings))["rights"].startswith(expected)


def test_the_command_names_every_server_that_is_down_and_no_secret(closed, tmp_path):
    given = {
        "DATABASE_URL": f"postgresql://user:hush#1@{closed}/railcst",
        "KAFKA_SERVERS": closed,
        "KAFKA_SASL": "PLAIN",
        "KAFKA_USERNAME": "user",
        "KAFKA_PASSWORD": "hush-2",
        "SMTP_URL": f"smtp://user:hush/3@{closed}",
        "MAIL_FROM": "railcst@example.org",
        "OIDC_ISSUER": f"http://{closed}",
        "OIDC_CLIENT_ID": "railcst",
        "OIDC_CLIENT_SECRET": "hush-4",
        "SIGNING_KEY_FILE": str(tmp_path / "absent/signing.key"),
    }
    environment = os.environ | {f"RAILCST_{name}": value for name, value in given.items()}
    done = railcst("doctor", "--format", "json", env=environment, expect=3)
    parts = ["database", "signing key", "broker", "provider", "mail server"]
    found = json.loads(done.stdout)
    assert [(each["part"], each["status"]) for each in found] == [(p, "wrong") for p in parts]
    assert done.stderr == f"error: to be mended: {', '.join(parts)}\n"
    assert "hush" not in done.stdout


async def test_a_data_folder_is_tried_while_it_runs_and_when_it_is_stopped(tmp_path):
    path = tmp_path / "data"
    assert "holds no railcst data" in (await examined(Settings(), path))["data folder"]
    assert not path.exists()
    async with open_folder(path, broker=True, create=True) as folder:
        folder.invite()
        running = await examined(Settings(), path)
        assert folder.settings.kafka_servers[0] in running["broker"]
    for found in (running, await examined(Settings(), path)):
        assert not [text for text in found.values() if text.startswith("wrong")]
        assert found["migrations"].endswith("railcst up mends that")
    assert not (path / "signing.key").exists()


async def test_a_client_without_a_provider_is_wrong():
    found = (await examined(Settings(oidc_client_id="railcst")))["provider"]
    assert found.startswith("wrong") and "RAILCST_OIDC_ISSUER" in found


@pytest.mark.parametrize("name", ["public_url", "mail_from", "log_origin"])
def test_a_setting_of_the_wrong_shape_is_explained_in_words(name):
    with pytest.raises(ValueError, match=r"expected (https://HOST|an e-mail address|a name)"):
        Settings(**{name: "not this"})
