import pytest

from railcst_cli.embedded.postgres import Postgres


@pytest.fixture
async def database(tmp_path):
    """A server of the test's own."""
    server = Postgres(tmp_path)
    try:
        await server.start()
        yield server
    finally:
        server.stop()
