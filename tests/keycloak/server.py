"""A real Keycloak on loopback, from its makers' build in Maven."""

import os
import shutil
import signal
import subprocess
import tarfile
import time
from contextlib import contextmanager, suppress

import httpx
import pytest

from railcst_cli.embedded.server import free_port
from tests.support.data import ROOT

VERSION, PASSWORD = "26.4.0", "a made-up password"
HOME = ROOT / "build" / f"keycloak-{VERSION}"
_JAVA = "-Xmx768m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -Djava.net.preferIPv4Stack=true"


def _install():
    if not shutil.which("mvn") or not shutil.which("java"):
        pytest.skip("Keycloak needs Java 17 or later, and Maven")
    if (HOME / "built").exists():
        return
    artifact = f"-Dartifact=org.keycloak:keycloak-quarkus-dist:{VERSION}:tar.gz"
    HOME.parent.mkdir(exist_ok=True)
    fetch = ["dependency:copy", artifact, f"-DoutputDirectory={HOME.parent}"]
    subprocess.run(["mvn", "--quiet", "--batch-mode", *fetch], cwd=HOME.parent, check=True)
    with tarfile.open(HOME.parent / f"keycloak-quarkus-dist-{VERSION}.tar.gz") as archive:
        archive.extractall(HOME.parent, filter="data")
    build = [HOME / "bin/kc.sh", "build", "--db=dev-file"]
    subprocess.run(build, env=os.environ | {"JAVA_OPTS": _JAVA}, check=True)
    (HOME / "built").touch()


class Keycloak:
    def __init__(self, url):
        self.url, self.issuer = url, f"{url}/realms/master"

    def administer(self, method, path, body=None):
        login = {"grant_type": "password", "client_id": "admin-cli"}
        login |= {"username": "admin", "password": PASSWORD}
        with httpx.Client(timeout=120, trust_env=False) as http:
            token = http.post(f"{self.issuer}/protocol/openid-connect/token", data=login)
            bearer = {"Authorization": f"Bearer {token.raise_for_status().json()['access_token']}"}
            url = f"{self.url}/admin/realms/master{path}"
            return http.request(method, url, json=body, headers=bearer).raise_for_status()

    def add_user(self, name, *, is_verified):
        """Gives their id."""
        user = {"username": name, "email": f"{name}@example.org", "emailVerified": is_verified}
        user |= {"enabled": True, "credentials": [{"type": "password", "value": PASSWORD}]}
        return self.administer("POST", "/users", user).headers["location"].rpartition("/")[2]

    def add_client(self, name, portal, authenticator, secret=None, attributes=()):
        """As docs/sign-in.md says."""
        client = {"clientId": name, "redirectUris": [f"{portal}/sign-in/callback"]}
        client |= {"clientAuthenticatorType": authenticator, "secret": secret}
        client["attributes"] = dict(attributes) | {
            "pkce.code.challenge.method": "S256",
            "backchannel.logout.url": f"{portal}/sign-out/back-channel",
            "backchannel.logout.session.required": "true",
        }
        self.administer("POST", "/clients", client | {"frontchannelLogout": False})


@contextmanager
def running(folder):
    _install()
    port, log = free_port(), folder / "keycloak.log"
    options = ["start", "--optimized", "--cache=local", "--hostname-strict=false"]
    options += ["--http-enabled=true", "--http-host=127.0.0.1", f"--http-port={port}"]
    options.append(f"--db-url=jdbc:h2:file:{folder}/db;NON_KEYWORDS=VALUE")
    admin = {"KC_BOOTSTRAP_ADMIN_USERNAME": "admin", "KC_BOOTSTRAP_ADMIN_PASSWORD": PASSWORD}
    with log.open("w") as said:
        process = subprocess.Popen(
            [HOME / "bin/kc.sh", *options],
            env=os.environ | admin | {"JAVA_OPTS": _JAVA},
            stdout=said,
            stderr=said,
            process_group=0,  # The script passes no signal on to Java.
        )
    try:
        found, end = Keycloak(f"http://127.0.0.1:{port}"), time.monotonic() + 400
        while True:
            assert process.poll() is None and time.monotonic() < end, log.read_text()
            with suppress(httpx.HTTPError):
                found.administer("GET", "")
                break
            time.sleep(1)
        yield found
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
