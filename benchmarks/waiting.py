"""What users wait for, beside an earlier commit. Each figure is the best of several rounds."""

import asyncio
import os
import subprocess
import time
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from pathlib import Path

from railcst.events import Role
from railcst_cli.client import Client
from tests.support import first_release

from .inputs import COMMAND, Inputs, Row, table
from .load import correct, latest_rows, timed
from .stack import Environment, Stack, running

ROUNDS, SENDERS, CORRECTIONS = 3, 27, 10
Measure = Callable[[Stack, Inputs, int], Awaitable[float]]


async def _statements(stack: Stack, inputs: Inputs, number: int) -> float:
    """As PostgreSQL logs them, less those of an idle system in the same time."""
    row, pool = latest_rows(inputs)[0], stack.context.log.pool
    sender, count = await stack.client(Role.AUTHORITY, row["state"]), 10

    async def log_statements(which: str) -> None:
        await pool.execute(f"ALTER SYSTEM SET log_statement = '{which}'")
        await pool.execute("SELECT pg_reload_conf()")
        await asyncio.sleep(1)

    def logged() -> int:
        text = (stack.folder / "postgres.log").read_text()
        return text.count("LOG:  statement: ") + text.count("LOG:  execute ")

    await log_statements("all")
    start, started = logged(), time.perf_counter()
    for each in range(count):
        await correct(sender, row, 5000 + count * number + each)
        await asyncio.sleep(0.8)
    busy = logged()
    await asyncio.sleep(time.perf_counter() - started)
    idle = logged() - busy
    await log_statements("none")
    return (busy - start - idle) / count


async def _senders(stack: Stack, inputs: Inputs, number: int) -> float:
    async def send(client: Client, row: Row) -> None:
        for each in range(CORRECTIONS):
            await correct(client, row, 1000 + CORRECTIONS * number + each)

    rows = latest_rows(inputs)[:SENDERS]
    senders = [(await stack.client(Role.AUTHORITY, row["state"]), row) for row in rows]
    seconds = await timed(asyncio.gather(*(send(*each) for each in senders)))
    return seconds + await timed(stack.settle())


async def _europe(stack: Stack, inputs: Inputs, number: int) -> float:
    """A dry run of all the returns, revised, and then their submission with its receipt."""
    content, started = table(inputs.rows(number + 1)), time.perf_counter()
    for query in ({"dry_run": True}, {"wait": 60}):
        answer = await stack.agency.call("POST", "/submissions", params=query, content=content)
        assert answer.json()["status"] == "accepted" and answer.json()["effects"]["figures"]
    return time.perf_counter() - started


def _best_start(arguments: tuple[object, ...], sides: list[Environment]) -> list[float]:
    def once(environment: Environment) -> float:
        started = time.perf_counter()
        command = [*COMMAND, *map(str, arguments)]
        subprocess.run(command, env=environment, check=True, capture_output=True)
        return time.perf_counter() - started

    rounds = [[once(each) for each in sides] for _ in range(3 * ROUNDS)]
    return [min(times) for times in zip(*rounds, strict=True)]


async def measure(folder: Path, inputs: Inputs, on_kafka: bool, commit: str) -> dict[str, float]:
    if (release := first_release.unpack(folder / "against", commit)) is None:
        print(f"waiting: not measured, as this checkout lacks the commit {commit}")
        return {}
    one_year = (*inputs.calc_assess[:-1], inputs.years[-1])
    best = {
        "help": _best_start(("--help",), [release, dict(os.environ)]),
        "calc": _best_start(one_year, [release, dict(os.environ)]),
    }
    inputs = inputs.with_own_set(folder)
    async with AsyncExitStack() as exits:
        stacks = []
        for name, environment in (("then", release), ("now", None)):
            starting = running(folder / name, on_kafka=on_kafka, release=environment)
            stacks.append(await exits.enter_async_context(starting))
            await stacks[-1].load(inputs)
        measures: dict[str, tuple[Measure, int]] = {
            "statements": (_statements, 1),
            "senders": (_senders, ROUNDS),
            "europe": (_europe, ROUNDS),
        }
        for key, (work, rounds) in measures.items():
            found = []
            for number in range(rounds):
                for stack in stacks:
                    found.append(await work(stack, inputs, number))
                    await stack.settle()
            best[key] = [min(found[0::2]), min(found[1::2])]
    for key, (then, now) in best.items():
        print(f"{key}: {now:.2f} now, {then:.2f} at {commit}")
    return {key: then / now for key, (then, now) in best.items()}
