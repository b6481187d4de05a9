"""The commands that the tutorial does not reach, against one running stack."""

import json
import os
import re

import httpx
import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from tests.support.data import EXAMPLE_ARGUMENTS, EXAMPLE_FILES, railcst, rows_of
from tests.support.processes import started, url_of


@pytest.mark.slow
def test_the_other_commands(tmp_path):
    def run(*arguments, **options):
        return railcst(*arguments, cwd=tmp_path, **options).stdout

    def rows(*arguments):
        return rows_of(run(*arguments, "--format", "csv"))

    env = os.environ | {"RAILCST_WEBHOOK_ALLOW": "127.0.0.1"}
    with started("up", "--example", "--port", 0, cwd=tmp_path, env=env) as stack:
        url = url_of(stack)
        link = next(filter(None, (re.search(r"http\S+", line) for line in stack.stdout)))[0]
        with httpx.Client(follow_redirects=True, trust_env=False) as browser:
            assert "Assessment of 2026" in browser.get(link).text

        why = ("--reason", "test")
        run("rules", "set", "--step4", "rate_ratio", "--content", "0.9", "--plan-days", 7, *why)
        rules = {row["rule"]: row["value"] for row in rows("rules", "show")}
        assert (rules["step4"], rules["content"], rules["plan_days"]) == ("rate_ratio", "0.9", "7")

        one = ("example", "QO", "2")
        run("targets", "amend", *one, "9e-7", "--applies-from", 2026, *why)
        run("targets", "timetable", *one, "2026=5e-7", *why)
        assert "limit for 2026 is 500" in run("explain", "target", *one)
        refused = railcst(
            "targets", "discretion", *one, "1e-8", "--consultation", "x", cwd=tmp_path, expect=2
        )
        assert "already adopted" in refused.stderr
        assert "entered the set 'second'" in run("targets", "load", "--second-set")

        public = Ed25519PrivateKey.generate().public_key()
        (tmp_path / "key.pem").write_bytes(
            public.public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo)
        )
        name = run("keys", "register", "key.pem", "--state", "QM").split()[-1]
        run("keys", "revoke", name, *why)
        assert [(row["key_id"], row["revoked"]) for row in rows("keys", "list")] == [(name, "true")]

        position = json.loads(run("notifications", "feed", "--format", "json"))["next"]
        (hook,) = rows("notifications", "subscribe", f"{url}/healthz", "--after", position)
        run("notifications", "unsubscribe", hook["id"])
        assert [row["active"] for row in rows("notifications", "webhooks")] == ["false"]

        moved = rows("advice", "what-if", "--years", 2026, "--target", "QM:2=1e-12")
        assert [row["state"] for row in moved] == ["QM"]
        outlook = rows("advice", "outlook", "--year", 2025, "--state", "QM", "--as-of", 150)
        tables = (EXAMPLE_FILES["returns"], "--targets", EXAMPLE_FILES["targets"])
        assert outlook == rows("calc", "outlook", *tables, "--year", 2025)[:6]

        wrote = railcst("report", "--year", 2026, "--output", "r.PDF", cwd=tmp_path)
        assert "this is edition 1;" in wrote.stderr
        assert (tmp_path / "r.PDF").read_bytes().startswith(b"%PDF")
        submission = rows("explain", "QO", 2026, "employees")[0]["submission"]
        run("document", submission, "--output", "sent.csv")
        assert (tmp_path / "sent.csv").read_bytes() == EXAMPLE_FILES["returns"].read_bytes()

        token = run("token", "create", "--role", "auditor").strip()
        run("audit", "export", "--output", "log.jsonl", "--url", url, "--token", token)
    run("audit", "export", "--output", "local.jsonl")
    assert (tmp_path / "local.jsonl").read_bytes()[:99_999] == (
        tmp_path / "log.jsonl"
    ).read_bytes()[:99_999]
    run("audit", "restore", "--log", "log.jsonl", "--data", "new")
    assert "OK" in run("audit", "verify", "--data", "new")


@pytest.mark.slow
def test_a_run_says_so_when_readings_of_an_earlier_one_still_hold(tmp_path):
    run = ("run", *EXAMPLE_ARGUMENTS, "--years", 2026, "--data", tmp_path)
    assert "still hold" not in railcst(*run, "--step4", "rate_ratio").stderr
    assert "still hold: --step4 rate_ratio\n" in railcst(*run, "--content", "0.9").stderr
