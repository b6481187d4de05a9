import pytest

from tests.chaos.faults import FAULTS, kill_the_portal_before_it_answers
from tests.chaos.run import run


@pytest.mark.slow
async def test_one_of_each_fault_loses_and_doubles_nothing(tmp_path):
    assert await run(tmp_path, seed=0) == len(FAULTS)


@pytest.mark.slow
async def test_the_run_fails_when_deduplication_is_broken(tmp_path):
    with pytest.raises(AssertionError, match="stored twice"):
        await run(tmp_path, 0, [kill_the_portal_before_it_answers], broken="idempotency")
