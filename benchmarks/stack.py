"""A stack in a process of its own, driven over HTTP."""

import asyncio
import json
import os
import secrets
import subprocess
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path
from typing import Any

import httpx
import psutil

from railcst.access import tokens
from railcst.events import Actor, Role
from railcst.formats import File
from railcst.messaging import Context
from railcst.runtime import progress
from railcst.settings import Settings
from railcst_cli import wiring
from railcst_cli.client import Client
from railcst_cli.embedded.postgres import Postgres
from railcst_cli.embedded.server import free_port
from tests.support.apache_kafka import ApacheKafka
from tests.support.servers import environment_of

from .inputs import COMMAND, Inputs, Row, table

_BULK = {"effects": False}


Environment = dict[str, str] | None
_Started = tuple[subprocess.Popen[str], str, Settings]


@dataclass
class Stack:
    context: Context
    folder: Path
    url: str
    process: psutil.Process
    start_up: float
    release: Environment
    exits: AsyncExitStack
    agency: Client = field(init=False)
    commission: Client = field(init=False)

    async def client(self, role: Role, state: str | None = None) -> Client:
        """Of a new holder, who is signed in to the console too."""
        name, pool = secrets.token_hex(4), self.context.log.pool
        expires, secret = self.context.clock() + timedelta(1), f"rcst_{name}"
        if self.release:  # It could not read the event that a token now brings.
            query = "INSERT INTO tokens VALUES ($1, $2, $1, $3, $4, $5)"
            await pool.execute(query, name, tokens.digest(secret), role, state, expires)
        else:
            _, secret = await tokens.issue(pool, Actor(name, role, state), expires)
        headers = {"Authorization": f"Bearer {secret}"}
        # The server closes a connection that is idle for five seconds, perhaps just as it is used.
        options: dict[str, Any] = {"limits": httpx.Limits(keepalive_expiry=2), "trust_env": False}
        http = httpx.AsyncClient(base_url=self.url, headers=headers, timeout=600, **options)
        await self.exits.enter_async_context(http)
        await http.get("/sign-in", params={"token": secret})
        return Client(http)

    async def settle(self) -> None:
        await progress.wait_until_idle(self.context.log.pool, 600)

    async def submit(self, rows: list[Row], *, wait: bool = True) -> None:
        query = {"wait": 60 * wait, "effects": False}
        await self.agency.call("POST", "/submissions", params=query, content=table(rows))

    async def publish(self, inputs: Inputs) -> None:
        step = {"provisional": True, "reason": "benchmark"}
        for year in inputs.years:
            await self.agency.send("/assessments/publish", step | {"year": year}, (), _BULK)
        await self.settle()

    async def load(self, inputs: Inputs) -> None:
        """As `railcst run` does."""
        await self.submit(inputs.rows())
        await self.settle()
        await self.commission.send("/targets/load", {}, [File.load(inputs.targets)], _BULK)
        await self.publish(inputs)


def _start(stack: AsyncExitStack, arguments: list[str], env: Environment) -> subprocess.Popen[str]:
    pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([*COMMAND, *arguments], text=True, env=env, **pipes)
    stack.callback(process.wait)
    stack.callback(process.terminate)
    return process


async def _embedded(stack: AsyncExitStack, folder: Path, env: Environment) -> _Started:
    process = _start(stack, ["up", "--data", str(folder), "--port", "0"], env)
    assert process.stdout
    url = (await asyncio.to_thread(process.stdout.readline)).split()[-1]
    return process, url, Settings(**json.loads((folder / "stack.json").read_text()))


async def _on_kafka(stack: AsyncExitStack, folder: Path, env: Environment) -> _Started:
    folder.mkdir(exist_ok=True)
    database, kafka = Postgres(folder), ApacheKafka(folder)
    for server in (database, kafka):
        stack.callback(server.stop)
        await server.start()
    values = kafka.settings | {"database_url": database.url, "signing_key_file": folder / "key"}
    values |= {"port": free_port(), "health_port": free_port()}
    env = (env or dict(os.environ)) | environment_of(values)
    subprocess.run([*COMMAND, "migrate"], env=env, check=True, capture_output=True)
    process = _start(stack, ["serve", "all"], env)
    async with httpx.AsyncClient(trust_env=False) as http, asyncio.timeout(120):
        while True:
            await asyncio.sleep(0.2)
            with suppress(httpx.TransportError):
                if (await http.get(f"http://127.0.0.1:{values['health_port']}/readyz")).is_success:
                    return process, f"http://127.0.0.1:{values['port']}", Settings(**values)


@asynccontextmanager
async def running(
    folder: Path, *, on_kafka: bool = False, release: Environment = None
) -> AsyncIterator[Stack]:
    """`release` is the environment in which the command is the first release's."""
    async with AsyncExitStack() as exits:
        started = time.perf_counter()
        process, url, settings = await (_on_kafka if on_kafka else _embedded)(
            exits, folder, release
        )
        start_up = time.perf_counter() - started
        context = await exits.enter_async_context(wiring.open_context(settings))
        stack = Stack(context, folder, url, psutil.Process(process.pid), start_up, release, exits)
        stack.agency = await stack.client(Role.AGENCY)
        stack.commission = await stack.client(Role.COMMISSION)
        yield stack
