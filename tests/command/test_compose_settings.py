"""Compose gives each setting to the services that read it, and no secret to any other."""

import re
from pathlib import PurePath

import pytest

from railcst.settings import Settings
from railcst_cli.wiring import SERVICES
from tests.support.compose import project
from tests.support.data import ROOT

# What describes the inside of a container. docs/operations.md says what to set instead.
FIXED = {"host", "database_url", "signing_key_file", "postgres_bin"}
SETTINGS = Settings.model_fields.keys() - FIXED
FILES = {name for name in SETTINGS if name.endswith("_file")}
SECRETS = {name for name in SETTINGS if "SecretStr" in str(Settings.model_fields[name].annotation)}
HOLDERS = {
    "kafka": set(SERVICES),
    "smtp": {"notifier"},
    "webhook": {"notifier"},
    "oidc": {"portal"},
}


def received(found, service):
    """Its settings, with each mounted file named by its path on the host."""
    entry, mounted = found["services"][service], {}
    for each in entry.get("secrets", ()):
        target = PurePath("/run/secrets", each.get("target", each["source"]))
        mounted[str(target)] = found["secrets"][each["source"]]["file"]
    values = {n.removeprefix("RAILCST_").lower(): v for n, v in entry["environment"].items()}
    return values | {name: mounted.get(values.get(name)) for name in FILES}, set(mounted.values())


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    """Each setting with a value of its own."""
    folder = tmp_path_factory.mktemp("compose")
    given = {name: str(20_000 + number) for number, name in enumerate(sorted(SETTINGS))}
    given |= {name: str(folder / name) for name in FILES}
    given |= {name: f"secret of {name}" for name in SECRETS}
    return given, project(folder, **given)


def test_every_setting_reaches_a_service(everything):
    given, found = everything
    arrived = {pair for service in SERVICES for pair in received(found, service)[0].items()}
    assert given.items() - arrived == set()


@pytest.mark.parametrize("service", SERVICES)
def test_a_service_gets_what_its_own_code_and_the_library_read(everything, service):
    given, found = everything
    sources = [*ROOT.glob(f"services/railcst_{service}/**/*.py")]
    sources += ROOT.glob("shared/railcst/messaging/*.py")
    code = "".join(each.read_text() for each in sources)
    read = SETTINGS & set(re.findall(r"settings\.(\w+)", code))
    values, _ = received(found, service)
    if service != "notifier":  # Others ask only whether mail is on.
        assert values["smtp_url"]
        read -= {"smtp_url"}
    assert {name for name in read if values.get(name) != given[name]} == set()


def test_a_secret_or_a_file_reaches_only_those_who_use_it(everything):
    given, found = everything
    for name in SECRETS | FILES:
        holders = {
            service
            for service, entry in found["services"].items()
            if given[name] in str(entry) or given[name] in received(found, service)[1]
        }
        assert holders == HOLDERS[name.partition("_")[0]], name


def test_each_service_can_have_its_own_kafka_user_and_database(tmp_path):
    given = {"kafka_cert_file": "/common.pem", "kafka_key_file": "/common.key"}
    for service in SERVICES:
        given[f"{service}_kafka_username"] = service
        given[f"{service}_kafka_password"] = f"secret of {service}"
    for service in ("relay", "portal"):
        given[f"{service}_kafka_cert_file"] = f"/{service}.pem"
        given[f"{service}_kafka_key_file"] = f"/{service}.key"
    given |= {f"{role}_database_url": role for role in ("owner", "worker", "edge")}
    found = project(tmp_path, **given, database_ca_file="/database.pem")
    assert received(found, "migrate")[0]["database_url"] == "owner"
    for service in SERVICES:
        values, mounted = received(found, service)
        assert values["kafka_username"] == service
        assert re.findall(r"secret of (\w+)", str(values)) == [service]
        owner = service if service in ("relay", "portal") else "common"
        assert values["kafka_cert_file"] == f"/{owner}.pem"
        assert values["kafka_key_file"] == f"/{owner}.key"
        assert mounted - {"/dev/null"} == {f"/{owner}.pem", f"/{owner}.key", "/database.pem"}
        assert values["database_url"] == ("edge" if service in ("portal", "notifier") else "worker")


def test_each_service_accepts_its_share_of_a_full_set_up(tmp_path, monkeypatch):
    found = project(
        tmp_path,
        smtp_url="smtp://user@mail.invalid",
        mail_from="railcst@example.org",
        smtp_oauth_token_url="https://login.invalid/token",
        smtp_oauth_client_id="mailer",
        smtp_oauth_client_secret="secret",
        oidc_issuer="https://login.invalid",
        oidc_client_id="railcst",
        oidc_client_auth="client_secret_post",
        oidc_client_secret="secret",
    )
    for service in (*SERVICES, "migrate"):
        with monkeypatch.context() as patch:
            for name, value in found["services"][service]["environment"].items():
                patch.setenv(name, value)
            assert bool(Settings().oidc_issuer) == (service == "portal")
