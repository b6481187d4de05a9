"""`railcst up` in a process of its own, driven over HTTP."""

import asyncio
import json
import subprocess
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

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

from .inputs import COMMAND, Inputs, Row, table

_BULK = {"effects": False}


@dataclass
class Stack:
    context: Context
    agency: Client
    commission: Client
    process: psutil.Process
    start_up: float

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


@asynccontextmanager
async def running(folder: Path) -> AsyncIterator[Stack]:
    started, command = time.perf_counter(), [*COMMAND, "up", "--data", str(folder), "--port", "0"]
    process = subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )
    try:
        assert process.stdout
        url = (await asyncio.to_thread(process.stdout.readline)).split()[-1]
        start_up = time.perf_counter() - started
        settings = Settings(**json.loads((folder / "stack.json").read_text()))
        async with wiring.open_context(settings) as context:
            clients, expires = [], context.clock() + timedelta(1)
            for role in (Role.AGENCY, Role.COMMISSION):
                _, secret = await tokens.issue(context.log.pool, Actor(role, role), expires)
                headers = {"Authorization": f"Bearer {secret}"}
                http = httpx.AsyncClient(
                    base_url=url, headers=headers, timeout=120, trust_env=False
                )
                clients.append(Client(http))
            async with clients[0].http, clients[1].http:
                yield Stack(context, *clients, psutil.Process(process.pid), start_up)
    finally:
        process.terminate()
        process.wait()
