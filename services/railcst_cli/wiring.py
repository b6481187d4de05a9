"""The one place that knows every service."""

import asyncio
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager

from railcst.access import people, tokens
from railcst.audit.recovery import repair_restored
from railcst.clock import Clock, system_clock
from railcst.eventlog import EventLog
from railcst.eventlog.migrate import migrate
from railcst.messaging import Context, DecidingService, Service
from railcst.method import METHOD_VERSION
from railcst.settings import Settings
from railcst_assessment.service import AssessmentService
from railcst_enforcement.service import EnforcementService
from railcst_indicators.service import IndicatorsService
from railcst_intake.service import IntakeService
from railcst_notifier.service import NotifierService
from railcst_portal.service import PortalService
from railcst_relay.service import RelayService
from railcst_targets.service import TargetsService

from .errors import UsageError
from .upgrade import end_keys_of_the_removed, upgrade_method

SERVICES: dict[str, type[Service]] = {
    "intake": IntakeService,
    "indicators": IndicatorsService,
    "targets": TargetsService,
    "assessment": AssessmentService,
    "enforcement": EnforcementService,
    "notifier": NotifierService,
    "relay": RelayService,
    "portal": PortalService,
}
ALL_BUT_PORTAL = [name for name in SERVICES if name != "portal"]
DECIDERS = {n: each.decider for n, each in SERVICES.items() if issubclass(each, DecidingService)}


@asynccontextmanager
async def open_context(settings: Settings, clock: Clock = system_clock) -> AsyncIterator[Context]:
    if settings.database_url is None:
        raise UsageError("RAILCST_DATABASE_URL is not set")
    url = settings.database_url.get_secret_value()
    async with EventLog.open(url, settings.database_pool) as log:
        yield Context(settings, log, DECIDERS, clock)


async def bring_up_to_date(context: Context) -> list[str]:
    async with context.log.pool.acquire() as connection:
        applied = await migrate(connection)
    if await repair_restored(context.log, context.deciders, context.clock):
        applied.append("the repair of a restore over a migrated database")
    if await upgrade_method(context):
        applied.append(f"method version {METHOD_VERSION}")
    if await tokens.reconcile(context.log.pool, context.clock()):
        applied.append("the record of earlier tokens")
    await people.reconcile(context.log.pool, context.clock())
    if await end_keys_of_the_removed(context):
        applied.append("the end of the Kafka keys of people who were removed")
    return applied


@asynccontextmanager
async def running(context: Context, names: Iterable[str]) -> AsyncIterator[list[Service]]:
    """Starts the services together: one by one, each would wait for its own group to form."""
    services = [SERVICES[name](context) for name in names]
    tasks = [asyncio.create_task(service.run()) for service in services]
    try:
        yield services
    finally:
        for task in tasks:
            task.cancel()
        if tasks:
            await asyncio.wait(tasks, timeout=8)
