"""Export, verify and replay on a log, and on one with ten times the events."""

import json
import os
import resource
import subprocess
import sys
import time
from pathlib import Path

import uvloop

from railcst.audit.records import export, from_database
from railcst.audit.replay import replay
from railcst.audit.verify import verify
from railcst.eventlog import EventLog
from railcst_cli.wiring import DECIDERS

from .inputs import Inputs
from .stack import Stack, running

JOBS = ("export", "verify", "replay")


def _peak_memory() -> int:
    # On Linux, getrusage would give the parent's peak where that is higher.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


async def _job(name: str, url: str) -> None:
    """In a process of its own, for its peak memory. The time leaves start-up out."""
    async with EventLog.open(url) as log:
        await log.head()
        records, started = from_database(log.pool), time.perf_counter()
        if name == "export":
            with open(os.devnull, "wb") as nowhere:
                await export(records, nowhere)
        else:
            found = (
                await verify(records) if name == "verify" else (await replay(records, DECIDERS))[0]
            )
            assert not found.count, found.problems
        seconds = time.perf_counter() - started
    print(json.dumps([seconds, _peak_memory()]))


def _costs(stack: Stack) -> dict[str, list[float]]:
    env = os.environ | {"RAILCST_DATABASE_URL": stack.context.log.url}
    command = [sys.executable, "-m", __name__]
    return {name: json.loads(subprocess.check_output([*command, name], env=env)) for name in JOBS}


async def measure(folder: Path, inputs: Inputs) -> dict[str, float]:
    async with running(folder / "audit") as stack:
        await stack.load(inputs)
        few, small, revision = await stack.context.log.head(), _costs(stack), 0
        while (many := await stack.context.log.head()) < 10 * few:
            await stack.submit(inputs.rows(revision := revision + 1))
            await stack.publish(inputs)
        large = _costs(stack)
    # The last round overshoots, so time is scaled to exactly ten times the events.
    times = {name: large[name][0] / small[name][0] * 10 * few / many for name in JOBS}
    memory = {name: large[name][1] / small[name][1] for name in JOBS}
    for name in JOBS:
        print(
            f"{name}: {small[name][0]:.2f} s for {few:,} events, {large[name][0]:.2f} s for "
            f"{many:,}; peak memory × {memory[name]:.2f}"
        )
    return {"audit_time": max(times.values()), "audit_memory": max(memory.values())}


if __name__ == "__main__":
    uvloop.run(_job(sys.argv[1], os.environ["RAILCST_DATABASE_URL"]))
