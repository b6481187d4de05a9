"""Reaching a stack: over HTTP, in a data folder, or by the database in the environment."""

import getpass
import os
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress

import httpx

from railcst.audit.notary import ForkError, Notary
from railcst.eventlog import progress
from railcst.eventlog.migrate import check_schema
from railcst.events import Actor, Role
from railcst.events.subscriptions import all_topics
from railcst.formats.countries import read_state
from railcst.logs import configure_logs
from railcst.messaging import Context
from railcst.messaging.kafka import ensure_topics
from railcst.settings import Settings

from . import wiring
from .client import Client
from .embedded.folder import open_folder
from .errors import UsageError
from .options import DEFAULT_FOLDER, Place, Where
from .output import say


@asynccontextmanager
async def operate(
    place: Place, *, services: bool = False, create: bool = False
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
        if folder.servers:
            await wiring.bring_up_to_date(context)
        if folder.servers and services:
            await ensure_topics(folder.settings, all_topics())
            await stack.enter_async_context(wiring.running(context, wiring.BACK_OFFICE))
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
            say(f"warning: the log is not signed: {error}")


def local_actor(role: str) -> Actor:
    """Whoever can open the database is its operator, and may act in any role."""
    name, _, state = role.partition(":")
    if name not in list(Role) or (name == Role.AUTHORITY) != bool(state):
        raise UsageError("--as takes agency, commission, auditor, consumer or authority:STATE")
    user = f"uid {os.getuid()}"
    with suppress(KeyError, OSError):
        user = getpass.getuser()
    return Actor(f"local operator {user}", Role(name), read_state(state) if state else None)


def in_process(context: Context, actor: Actor) -> Client:
    from railcst_portal.app import create_app

    transport = httpx.ASGITransport(create_app(context, operator=actor))
    return Client(httpx.AsyncClient(transport=transport, base_url="http://railcst"))


@asynccontextmanager
async def connect(
    where: Where, role: str = "agency", *, writes: bool = False
) -> AsyncIterator[Client]:
    if where.url and not where.data:
        if not where.token or not where.token.isascii() or where.role:
            raise UsageError("--url needs --token (or RAILCST_TOKEN), whose role replaces --as")
        headers = {"Authorization": f"Bearer {where.token.strip()}"}
        async with httpx.AsyncClient(base_url=where.url, headers=headers, timeout=120) as http:
            yield Client(http, where.as_of)
        return
    actor = local_actor(where.role or role)
    async with operate(where, services=writes) as context:
        client = in_process(context, actor)
        client.as_of = where.as_of
        yield client
