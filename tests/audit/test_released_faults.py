"""A log in which the last release took steps wrongly. `tests/frozen/README.md` lists them.

`test_verifier.py` runs the independent verifier on it, as on every frozen log.
"""

import gzip
import re

import pytest

from railcst.audit.records import from_file
from railcst.audit.recovery import restore
from railcst.audit.replay import replay
from railcst.audit.verify import verify
from railcst.runtime import progress
from railcst_cli.wiring import DECIDERS
from tests.support.data import ROOT
from tests.support.stack import Stack


@pytest.fixture
def faulty(tmp_path):
    packed = (ROOT / "tests/frozen/log-2-faults.jsonl.gz").read_bytes()
    (path := tmp_path / "log").write_bytes(gzip.decompress(packed))
    return path


async def test_it_verifies_and_replays_with_a_note_on_each_faulty_step(faulty):
    verified, (replayed, _) = (
        await verify(from_file(faulty)),
        await replay(from_file(faulty), DECIDERS),
    )
    assert (verified.problems, replayed.problems) == ([], [])
    named = {int(each) for each in re.findall(r"(?:event |\[)(\d+)\b", " ".join(replayed.notes))}
    assert named == {78, 125, 137, 171, 183, 196, 201, 216, 226}


async def test_it_restores_and_the_parked_erasure_gets_its_answer(faulty, context):
    assert await restore(context.log, from_file(faulty), DECIDERS, context.clock) == 226
    assert await progress.parked(context.log.pool) == []
    (erasure,) = await context.log.read(225, 1)
    async with Stack.open(context) as office:
        assert (await office.get(f"/requests/{erasure.id}"))["status"] == "refused"
        assert (await office.get("/assessments/2026"))["edition"] == 3


async def test_replay_names_each_step_that_approval_would_stop_today(faulty):
    notes = "\n".join((await replay(from_file(faulty), DECIDERS))[0].notes)
    for position in (137, 171, 196, 201):
        assert f"event {position}) was accepted by an earlier release" in notes


async def test_replay_names_the_edition_that_announced_a_closed_case_as_opened(faulty):
    notes = (await replay(from_file(faulty), DECIDERS))[0].notes
    assert sum("as opened, though it stayed closed" in each for each in notes) == 1
