import os
from contextlib import AsyncExitStack
from uuid import uuid4

import asyncpg
import pytest
import structlog
from hypothesis import HealthCheck, settings

from railcst.eventlog.migrate import migrate
from railcst.settings import Settings
from railcst_cli import wiring
from tests.support.servers import ON_KAFKA, find_servers, with_database
from tests.support.stack import FakeClock, Stack, pumping, services

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
structlog.configure(wrapper_class=structlog.make_filtering_bound_logger("warning"))


@pytest.fixture(scope="session")
def servers(tmp_path_factory):
    with find_servers(tmp_path_factory.mktemp("servers")) as found:
        yield found


@pytest.fixture(scope="session", autouse=True)
def _no_settings_of_the_developer():
    for name in [n for n in os.environ if n.startswith("RAILCST_") and "_TEST_" not in n]:
        del os.environ[name]


_ONCE = {}


async def _migrated(admin, servers):
    """A database to copy, as that is quicker than migrating each."""
    if (url := servers["database_url"]) not in _ONCE:
        name = f"template_{uuid4().hex[:12]}"
        await admin.execute(f"CREATE DATABASE {name}")
        connection = await asyncpg.connect(with_database(url, name))
        await migrate(connection)
        await connection.close()
        _ONCE[url] = name
    return _ONCE[url]


@pytest.fixture
async def prepared(new_context, request):
    if "monkeypatch" in request.fixturenames:
        return None  # The test may change how the example's steps are decided.
    if "example" not in _ONCE:
        context = await new_context()
        async with pumping(context), Stack.open(context) as stack:
            _ONCE["example"] = await stack.prepare_example()
    return _ONCE["example"]


@pytest.fixture
async def new_context(servers, tmp_path):
    """Each context has an empty database and topics of its own."""
    async with AsyncExitStack() as stack:
        admin = await asyncpg.connect(servers["database_url"])
        stack.push_async_callback(admin.close)

        async def make(migrated=True, **more):
            name = f"test_{uuid4().hex[:12]}"
            template = await _migrated(admin, servers) if migrated else "template1"
            await admin.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
            stack.push_async_callback(admin.execute, f"DROP DATABASE {name} WITH (FORCE)")
            own = {
                "database_url": with_database(servers["database_url"], name),
                "topic_prefix": name,
                "port": 0,
                "retry_seconds": 0.01,
                "resend_seconds": 1,
                "direct_read_seconds": 30,  # Or it would hide a fault on the way through Kafka.
                "signing_key_file": tmp_path / f"{name}.key",
                "checkpoint_seconds": 0.05,
            }
            opening = wiring.open_context(Settings(**servers | own | more), FakeClock())
            context = await stack.enter_async_context(opening)
            if migrated:
                await wiring.bring_up_to_date(context)
            return context

        yield make


@pytest.fixture
async def context(new_context):
    return await new_context()


@pytest.fixture
async def stack(context):
    """Every service, over the real broker, with the portal on a real port."""
    async with (
        services(context, wiring.SERVICES) as started,
        Stack.open(context, started) as running,
    ):
        yield running


@pytest.fixture
async def office(context, prepared):
    """The same without the seconds that consumer groups take to form: for tests of the rules."""
    working = services(context, wiring.ALL_BUT_PORTAL) if ON_KAFKA else pumping(context)
    async with working, Stack.open(context) as running:
        running.prepared = None if ON_KAFKA else prepared
        yield running


@pytest.fixture
async def site(context, prepared):
    """The portal on a real port."""
    async with (
        pumping(context),
        wiring.running(context, ["portal"]) as services,
        Stack.open(context, services) as running,
    ):
        running.prepared = prepared
        yield running
