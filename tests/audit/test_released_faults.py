"""A log in which the last release took steps wrongly. `tests/frozen/README.md` lists them."""

import gzip

import pytest

from railcst.audit.records import from_file
from railcst.audit.replay import replay
from railcst.audit.verify import verify
from railcst_cli.wiring import DECIDERS
from tests.support.data import ROOT


@pytest.fixture
def faulty(tmp_path):
    packed = (ROOT / "tests/frozen/log-2-faults.jsonl.gz").read_bytes()
    (path := tmp_path / "log").write_bytes(gzip.decompress(packed))
    return path


async def test_it_verifies_and_replays(faulty):
    assert (await verify(from_file(faulty))).problems == []
    assert (await replay(from_file(faulty), DECIDERS))[0].problems == []


async def test_replay_names_each_step_that_approval_would_stop_today(faulty):
    notes = "\n".join((await replay(from_file(faulty), DECIDERS))[0].notes)
    for position in (137, 171, 196, 201):
        assert f"event {position}) was accepted by an earlier release" in notes
