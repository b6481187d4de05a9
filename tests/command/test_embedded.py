"""The embedded stack, as processes."""

import json
import signal
import time

import httpx
import psutil
import pytest

from tests.support.data import EXAMPLE_FILES, example, railcst, rows_of
from tests.support.processes import started, url_of


def alive(processes):
    return [
        each for each in processes if each.is_running() and each.status() != psutil.STATUS_ZOMBIE
    ]


def test_the_demo_shows_every_outcome_an_exclusion_and_the_actions():
    printed = railcst("demo").stdout
    for expected in ("possible_deterioration", "probable_deterioration", "not_assessable"):
        assert expected in printed.partition("Results that are not acceptable")[2]
    assert "2024-07-18" in printed
    assert "QO-2026-employees" in printed


def test_ctrl_c_stops_all_that_the_demo_started():
    with started("demo") as demo:
        while not {"tansu", "postgres"} <= {
            each.name() for each in psutil.Process(demo.pid).children()
        }:
            assert demo.poll() is None
            time.sleep(0.05)
        children = psutil.Process(demo.pid).children()
        demo.send_signal(signal.SIGINT)
        assert demo.wait(60) == 130
        assert "Traceback" not in demo.stderr.read()
    assert not alive(children)


@pytest.mark.slow
def test_one_stack_per_folder_which_commands_join_and_which_survives_its_own_sigkill(tmp_path):
    tmp_path.chmod(0o700)
    data = ("--data", tmp_path / "a folder")
    with started("up", *data, "--port", 0) as first:
        url = url_of(first)
        family = [psutil.Process(first.pid), *psutil.Process(first.pid).children()]
        listening = [c for each in family for c in each.net_connections() if c.status == "LISTEN"]
        assert {each.laddr.ip for each in listening} == {"127.0.0.1"}
        assert (data[1] / "operator.socket").stat().st_mode & 0o777 == 0o600
        assert "--as takes" in railcst("returns", *data, "--as", "king", expect=2).stderr
        assert "already running" in railcst("up", *data, "--port", 0, expect=2).stderr
        token = railcst("token", "create", "--role", "agency", *data).stdout.strip()
        railcst("submit", EXAMPLE_FILES["returns"], "--url", url, "--token", token)
        first.kill()
    with started("up", *data, "--port", 0) as second:
        assert httpx.get(f"{url_of(second)}/readyz", trust_env=False).status_code == 200
        assert not alive(family)
        railcst("targets", "load", EXAMPLE_FILES["targets"], *data)
        assert rows_of(railcst("returns", *data, "--format", "csv").stdout) == rows_of(
            example("returns")
        )
        second.send_signal(signal.SIGINT)
        assert second.wait(60) == 0
    assert tmp_path.stat().st_mode & 0o777 == 0o700
    lines = [json.loads(line) for line in (data[1] / "railcst.log").read_text().splitlines()]
    assert all(line["correlation_id"] for line in lines if line["event"] == "handled")
    assert any(line["event"] == "handled" for line in lines)


@pytest.mark.parametrize("arguments", [("status",), ("cases", "list")])
def test_a_query_creates_no_folder(tmp_path, arguments):
    assert "holds no railcst data" in railcst(*arguments, "--data", tmp_path / "x", expect=2).stderr
    assert not (tmp_path / "x").exists()
