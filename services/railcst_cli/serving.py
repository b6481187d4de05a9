"""Processes that run until they are stopped."""

import asyncio
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AsyncExitStack, contextmanager, suppress
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from urllib.parse import unquote

import structlog

from railcst import workers
from railcst.access import people, tokens
from railcst.eventlog.log import has_steps
from railcst.events import Actor, Role
from railcst.events.access import BY_LINK
from railcst.events.returns import ReturnRevised
from railcst.events.subscriptions import all_topics
from railcst.logs import configure_logs
from railcst.messaging import Context, Service
from railcst.messaging.health import health_app
from railcst.messaging.kafka import ensure_topics
from railcst.messaging.web import listen, serve, url_of
from railcst.settings import Settings
from railcst_portal.service import PortalService

from . import wiring
from .batch import EXAMPLE, Batch, publish_batch
from .embedded.folder import open_folder
from .embedded.server import free_port
from .errors import CommandError, UsageError
from .local import local_actor
from .operator_socket import ROLE_HEADER, USER_HEADER, listen_in
from .output import tell

_EXAMPLE_STATES = ("QO", "QP")


async def _serve_health(context: Context, services: Sequence[Service]) -> None:
    with listen(context.settings.host, context.settings.health_port) as listener:
        names = [each.name for each in services]
        structlog.get_logger().info("started", services=names, health=url_of(listener))
        await serve(health_app(context, services), listener)


def _operator(headers: Mapping[str, str]) -> Actor:
    role, user = (unquote(headers.get(name, "")) for name in (ROLE_HEADER, USER_HEADER))
    return local_actor(role, user)


async def _serve_operator(context: Context, folder: Path) -> None:
    from railcst_portal.app import create_app

    if listener := listen_in(folder):
        with listener:
            await serve(create_app(context, _operator), listener)


@contextmanager
def _workers(settings: Settings, names: Iterable[str]) -> Iterator[None]:
    """They start on first use. A portal's first report should not have to wait for that."""
    # The event loop waits this long after each read or write while a thread calculates.
    sys.setswitchinterval(0.001)
    limits = settings.workers, settings.worker_seconds, settings.worker_megabytes
    with (
        workers.HEAVY.opened(*limits, warm="portal" in names),
        workers.STEPS.opened(*limits, warm=False),
    ):
        yield


async def run_services(names: Sequence[str]) -> None:
    settings = Settings()
    configure_logs(settings.log_level)
    async with wiring.open_context(settings) as context, wiring.running(context, names) as services:
        with suppress(asyncio.CancelledError), _workers(settings, names):
            await _serve_health(context, services)


async def _welcome(context: Context, services: Sequence[Service], states: Sequence[str]) -> None:
    (portal,) = (each for each in services if isinstance(each, PortalService))
    pool, now, lines = context.log.pool, context.clock(), [f"railcst is running at {portal.url}"]
    roles = ["agency", "commission", "auditor"]
    roles += [f"authority:{s}" for s in states if await context.log.latest(ReturnRevised, s)]
    roles.append("administrator")
    for each in await tokens.list_tokens(pool):
        if each.name.endswith(BY_LINK):
            await tokens.revoke(pool, each.id, now)
    lines.append(
        "Open a link to sign in to the console. They last until the next start, or 7 days."
    )
    for role in roles:
        actor = local_actor(role)
        actor = replace(actor, name=actor.name + BY_LINK)
        _, secret = await tokens.issue(pool, actor, now + timedelta(7))
        lines.append(f"  {role:<13} {portal.url}/sign-in?token={secret}")
    print(*lines, sep="\n", flush=True)


async def _add_example_readers(context: Context) -> None:
    """So that there is mail to look at. With a real server, nothing is made up."""
    if context.settings.smtp_url or await people.list_people(context.log.pool):
        return
    for state in _EXAMPLE_STATES:
        desk, by = (
            Actor(f"Safety desk of {state}", Role.AUTHORITY, state),
            local_actor("administrator"),
        )
        await people.add(
            context.log.pool, desk, f"desk@{state.lower()}.invalid", context.clock(), by
        )


async def run_embedded(
    path: Path,
    port: int | None,
    example: bool,
    batch: Batch | None = None,
    authorities: Sequence[str] = (),
    to_named_kafka: bool = False,
) -> None:
    tell("Starting PostgreSQL, the broker and the services ...")
    # Known beforehand, since the links in a mail need it.
    overrides = {"port": (Settings().port if port is None else port) or free_port()}
    async with open_folder(
        path, broker=True, create=True, to_named_kafka=to_named_kafka, **overrides
    ) as folder:
        if not folder.servers:
            raise UsageError(f"a stack is already running on {path}")
        configure_logs(folder.settings.log_level, folder.path / "railcst.log")
        async with wiring.open_context(folder.settings) as context, AsyncExitStack() as stack:
            stack.enter_context(_workers(folder.settings, wiring.SERVICES))
            await wiring.bring_up_to_date(context)
            await ensure_topics(folder.settings, all_topics())
            async with wiring.running(context, wiring.SERVICES) as services:
                if example and not await has_steps(context.log.pool):
                    await _add_example_readers(context)
                    await publish_batch(context, EXAMPLE)
                if batch:
                    await publish_batch(context, batch)
                await asyncio.gather(*(each.connected.wait() for each in services if each.topics))
                folder.invite()
                operator = asyncio.create_task(_serve_operator(context, folder.path))
                await _welcome(context, services, _EXAMPLE_STATES if example else authorities)
                tell(
                    f"Kafka: {folder.settings.kafka_servers[0]}. "
                    f"Topics: {folder.settings.topic('*')}. "
                    f"Data and logs: {path}. Ctrl-C stops it."
                )
                health = asyncio.create_task(_serve_health(context, services))
                try:
                    with suppress(asyncio.CancelledError):
                        while all(server.is_running for server in folder.servers):
                            if (await asyncio.wait([health], timeout=1))[0]:
                                health.result()
                        raise CommandError(f"an embedded server has stopped; see its log in {path}")
                finally:
                    health.cancel()
                    operator.cancel()
                    await asyncio.wait([health, operator])
