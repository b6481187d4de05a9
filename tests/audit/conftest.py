import gzip

import pytest

from railcst.audit.records import from_file
from railcst.audit.recovery import restore
from railcst_cli.wiring import DECIDERS
from tests.support.data import FROZEN
from tests.support.stack import Stack


@pytest.fixture(scope="session")
def frozen(tmp_path_factory):
    path = tmp_path_factory.mktemp("frozen") / "log.jsonl"
    path.write_bytes(gzip.decompress(FROZEN[0].read_bytes()))
    return path


@pytest.fixture
async def restored(context, frozen):
    """The first release's frozen log in a database, with no service running."""
    await restore(context.log, from_file(frozen), DECIDERS, context.clock)
    async with Stack.open(context) as stack:
        yield stack
