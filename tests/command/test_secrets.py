"""A password is read as it was meant, and no error or log line quotes a secret."""

import logging
import sys
import traceback
from urllib.parse import quote, unquote, urlsplit
from uuid import uuid4

import httpx
import pytest
import structlog
from pydantic import ValidationError

from railcst.eventlog.database import connect
from railcst.logs import configure_logs
from railcst.settings import Settings
from railcst_cli import main

SECRETS = [n for n, field in Settings.model_fields.items() if "SecretStr" in str(field.annotation)]
URLS = {
    "database_url": "postgresql://user:{}@127.0.0.1:5432/db?sslmode=disable",
    "smtp_url": "smtp://user:{}@127.0.0.1:587",
    "webhook_proxy": "http://user:{}@127.0.0.1:3128/",
}
PASSWORDS = ["a#1", "12/ab", "12?a=b", "a@b/c@d", "100%", "%ab", "[a]:b", "ü℀ \\'\"", "@", "1#"]
OAUTH = {"smtp_oauth_token_url": "https://id.example/token", "smtp_oauth_client_id": "id"}


def settings_with(name, secret, **more):
    beside = OAUTH if name.startswith("smtp_oauth") else {"mail_from": "a@example.org"}
    return Settings(**beside | {name: URLS.get(name, "{}").format(secret)} | more)


@pytest.mark.parametrize("name", URLS)
def test_a_password_is_read_as_typed_or_escaped(name):
    for password in PASSWORDS:
        for written in (password, quote(password, safe="")):
            url = getattr(settings_with(name, written), name).get_secret_value()
            assert url == URLS[name].format(quote(password, safe=""))
            assert unquote(urlsplit(url).password) == httpx.URL(url).password == password


def test_the_forms_of_a_database_s_url_stay_as_they_are():
    for url in (
        "postgresql:///db?host=/run/postgresql",
        "postgres://u@%2Ftmp/db",
        "postgresql://u:p@a:5432,[::1]:5433/db?target_session_attrs=read-write",
        "postgresql://a:5432/db?user=me@example.org&password=p@ss",
    ):
        assert Settings(database_url=url).database_url.get_secret_value() == url


async def test_the_database_takes_a_password_with_every_mark(servers):
    user, password, url = f"u{uuid4().hex}", "1/a#b?c@d%", servers["database_url"]
    admin = await connect(url)
    await admin.execute(f"CREATE ROLE {user} LOGIN PASSWORD '{password}'")
    try:
        given = Settings(database_url=f"postgresql://{user}:{password}@{url.rpartition('@')[2]}")
        own = await connect(given.database_url.get_secret_value())
        assert await own.fetchval("SELECT current_user") == user
        await own.close()
    finally:
        await admin.execute(f"DROP ROLE {user}")
        await admin.close()


@pytest.mark.parametrize("name", SECRETS)
def test_a_refusal_of_the_settings_quotes_no_secret(name):
    secret = uuid4().hex
    slips = [{"port": "x"}, {"oidc_issuer": "https://id.example"}]
    if url := URLS.get(name):
        start = url.partition("{")[0]
        broken = (secret, start + secret, f"{start}{secret}#1", f"{start}a@{secret}℀")
        slips += [{name: each} for each in (*broken, f"{start}a@host/?{secret}")]
    for slip in slips:
        with pytest.raises(ValidationError) as raised:
            settings_with(name, secret, **slip)
        assert secret[-8:] not in "".join(traceback.format_exception(raised.value))


@pytest.fixture
def log_file(tmp_path):
    before, root = structlog.get_config(), logging.getLogger()
    handlers = root.handlers[:]
    configure_logs("DEBUG", file := tmp_path / "log")
    yield file
    root.handlers[0].stream.close()
    root.handlers = handlers
    structlog.configure(**before)


@pytest.mark.parametrize("name", SECRETS)
def test_no_log_line_quotes_a_secret(name, log_file):
    secret = f'{uuid4().hex}#"\\ü'
    settings = settings_with(name, secret)
    error = OSError(secret, getattr(settings, name).get_secret_value(), secret.encode())
    structlog.get_logger().debug("ours", settings=settings, more={"a": [error]}, exc_info=error)
    logging.getLogger("library").error("theirs %s %r", secret, secret, exc_info=error)
    text = log_file.read_text()
    assert "ours" in text and "theirs" in text and secret[:8] not in text


@pytest.mark.parametrize("kind", [ConnectionError, RuntimeError])
@pytest.mark.parametrize("name", [*SECRETS, "--token", "--token=", "RAILCST_TOKEN"])
def test_no_error_of_the_command_quotes_a_secret(name, kind, monkeypatch, capsys):
    secret = f"{uuid4().hex}\n#1"

    def fail(**options):
        if name in SECRETS:
            settings_with(name, secret)
        raise kind(f"a library quotes {secret.encode()}")

    words = {"--token": [name, secret], "--token=": [name + secret]}.get(name, [])
    monkeypatch.setenv("RAILCST_TOKEN", secret if name == "RAILCST_TOKEN" else "")
    monkeypatch.setattr(sys, "argv", ["railcst", *words])
    monkeypatch.setattr(main, "app", fail)
    monkeypatch.setattr(main, "tune_collector", lambda: None)
    monkeypatch.setattr(main, "drop_python_types", lambda: None)
    with pytest.raises(SystemExit) as raised:
        main.main()
    assert "a library quotes b'***'" in f"{capsys.readouterr().err} {raised.value}"


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (OAUTH, "needs RAILCST_SMTP_OAUTH_CLIENT_SECRET"),
        ({"smtp_oauth_client_secret": "x"}, "needs RAILCST_SMTP_OAUTH_TOKEN_URL and"),
        ({"smtp_oauth_token_url": "http://id.example/token"}, "expected an https://"),
        ({"oidc_client_auth": "private_key_jwt"}, "needs RAILCST_OIDC_CLIENT_KEY_FILE"),
        ({"oidc_client_auth": "client_secret_jwt"}, "needs RAILCST_OIDC_CLIENT_SECRET"),
    ],
)
def test_settings_that_belong_together_come_together(given, cause):
    with pytest.raises(ValidationError, match=cause):
        Settings(**given)
