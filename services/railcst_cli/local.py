"""Reaching a log as its operator: in a data folder, or by the database in the environment."""

import tempfile
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, nullcontext
from pathlib import Path

import httpx

from railcst.audit.notary import ForkError, Notary
from railcst.eventlog.migrate import check_schema
from railcst.events import Actor, Role
from railcst.events.subscriptions import all_topics
from railcst.formats.countries import read_state
from railcst.formats.errors import BadValueError
from railcst.logs import configure_logs
from railcst.messaging import Context
from railcst.messaging.kafka import ensure_topics
from railcst.runtime import progress
from railcst.settings import Settings

from . import wiring
from .client import Client
from .embedded.folder import open_folder
from .errors import UsageError
from .operator_socket import user_name
from .options import DEFAULT_FOLDER, LocalLog, Stack
from .output import tell


@asynccontextmanager
async def operate(
    place: LocalLog, *, services: bool = False, create: bool = False
) -> AsyncIterator[Context]:
    """The log itself. With `services`, somebody is there to answer requests."""
    if place.data is None and (settings := Settings()).database_url:
        configure_logs("ERROR")
        async with wiring.open_context(settings) as context:
            await check_schema(context.log.pool)
            yield context
        return
    path = place.data or DEFAULT_FOLDER
    async with AsyncExitStack() as stack:
        opening = open_folder(path, broker=services, create=create or services)
        folder = await stack.enter_async_context(opening)
        configure_logs(folder.settings.log_level, folder.path / "railcst.log")
        context = await stack.enter_async_context(wiring.open_context(folder.settings))
        if folder.servers and await wiring.bring_up_to_date(context) and await context.log.head():
            await sign(context)
        if folder.servers and services:
            await ensure_topics(folder.settings, all_topics())
            await stack.enter_async_context(wiring.running(context, wiring.ALL_BUT_PORTAL))
        refusal = None
        try:
            yield context
        except UsageError as error:
            refusal = error
        if services:  # What follows from a step is there for the next command to see.
            await progress.wait_until_idle(context.log.pool, 600)
        if refusal:
            raise refusal


async def sign(context: Context) -> None:
    """What the relay would do if it ran."""
    if key_file := context.settings.signing_key_file:
        try:
            await Notary(context.log.pool, key_file, context.settings.log_origin).sign()
        except ForkError as error:
            tell(f"warning: the log is not signed: {error}")


def local_actor(role: str, user: str | None = None) -> Actor:
    """Whoever can open the database is its operator, and may act in any role."""
    name, _, state = role.partition(":")
    if name not in list(Role) or (name == Role.AUTHORITY) != bool(state):
        raise BadValueError(
            "--as takes agency, commission, auditor, consumer, administrator or authority:STATE"
        )
    holder = f"local operator {user or user_name()}"
    return Actor(holder, Role(name), read_state(state) if state else None, "operator")


def in_process(context: Context, actor: Actor) -> Client:
    from railcst_portal.app import create_app

    transport = httpx.ASGITransport(create_app(context, operator=lambda _: actor))
    return Client(httpx.AsyncClient(transport=transport, base_url="http://railcst"))


@asynccontextmanager
async def _folder_or_stand_in(place: LocalLog) -> AsyncIterator[LocalLog]:
    """A dry run makes no folder, so where there is none yet it takes an empty one elsewhere."""
    path = place.data or DEFAULT_FOLDER
    if (path / "postgres").exists() or (place.data is None and Settings().database_url):
        yield place
        return
    tell(f"note: {path} holds no railcst data yet, so this is tried on an empty log")
    with tempfile.TemporaryDirectory(prefix="railcst-") as folder:
        yield LocalLog(Path(folder))


@asynccontextmanager
async def local_client(
    where: Stack, role: str, *, writes: bool, dry_run: bool
) -> AsyncIterator[Client]:
    actor = local_actor(where.role or role)
    async with (
        _folder_or_stand_in(where) if dry_run else nullcontext(where) as place,
        operate(place, services=writes, create=dry_run) as context,
    ):
        client = in_process(context, actor)
        client.as_of = where.as_of
        yield client
