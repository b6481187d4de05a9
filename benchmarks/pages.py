"""The console's pages at ten times the events."""

import statistics
import time
from collections.abc import Sequence
from pathlib import Path

from railcst.events import Role

from .inputs import Inputs
from .load import pages
from .stack import Stack, running

ROUNDS = 15


async def _paths(stack: Stack, inputs: Inputs) -> list[str]:
    year, (*paths, result) = inputs.years[-1], pages(inputs)
    state, (case, *_) = result.split("/")[3], await stack.agency.get("/cases")
    paths += [result, "/requests", "/log", f"/returns/{state}/{year - 2}", f"/cases/{case['id']}"]
    return [*paths, f"/states/{state}", "/europe", "/doubts", "/approvals", "/enter"]


async def _times(stacks: Sequence[Stack], paths: list[str]) -> dict[str, list[float]]:
    """The stacks take turns, so that the machine's drift is the same for both."""
    times: dict[str, list[list[float]]] = {path: [[] for _ in stacks] for path in paths}
    for _ in range(ROUNDS):
        for stack in stacks:  # A new event, so that no page is simply remembered.
            await stack.client(Role.CONSUMER)
        for path in paths:
            for stack, taken in zip(stacks, times[path], strict=True):
                started = time.perf_counter()
                (await stack.agency.http.get(path)).raise_for_status()
                taken.append(time.perf_counter() - started)
    return {path: [*map(statistics.median, each)] for path, each in times.items()}


async def measure(folder: Path, inputs: Inputs) -> dict[str, float]:
    inputs = inputs.with_own_set(folder)
    async with running(folder / "short") as short, running(folder / "long") as long:
        for stack in (short, long):
            await stack.load(inputs)
            for number in range(50):  # So that the list of receipts fills its page on both sides.
                await stack.agency.send("/rules", {"plan_days": 180, "reason": str(number)})
        # Both have revised figures, which differ from the published ones.
        await short.submit(inputs.rows(revision := 1))
        await short.settle()
        size = await short.context.log.head()
        while await long.context.log.head() < 10 * size:
            await long.submit(inputs.rows(revision := revision + 1))
            await long.settle()
        found = await _times((short, long), await _paths(short, inputs))
    said = (f"{path} {a * 1e3:.0f} to {b * 1e3:.0f}" for path, (a, b) in found.items())
    print(f"pages, in ms, at {size:,} events and ten times as many:", "; ".join(said))
    return {"pages": max(b / a for a, b in found.values())}
