"""The console's pages at ten times the events."""

import statistics
import time
from pathlib import Path

from railcst.events import Role

from .inputs import Inputs
from .load import pages
from .stack import Stack, running


async def _times(stack: Stack, inputs: Inputs) -> dict[str, float]:
    """Each look comes after a new event, so that no page is simply remembered."""
    year, (*paths, result) = inputs.years[-1], pages(inputs)
    state, (case, *_) = result.split("/")[3], await stack.agency.get("/cases")
    paths += [result, "/requests", "/log", f"/returns/{state}/{year - 2}", f"/cases/{case['id']}"]
    times: dict[str, list[float]] = {path: [] for path in paths}
    for _ in range(9):
        await stack.client(Role.CONSUMER)
        for path in paths:
            started = time.perf_counter()
            (await stack.agency.http.get(path)).raise_for_status()
            times[path].append(time.perf_counter() - started)
    return {path: statistics.median(each) for path, each in times.items()}


async def measure(folder: Path, inputs: Inputs) -> dict[str, float]:
    inputs = inputs.with_own_set(folder)
    async with running(folder / "pages") as stack:
        await stack.load(inputs)
        for number in range(50):  # So that the list of receipts fills its page on both sides.
            await stack.agency.send("/rules", {"plan_days": 180, "reason": str(number)})
        size, before, revision = await stack.context.log.head(), await _times(stack, inputs), 0
        while await stack.context.log.head() < 10 * size:
            await stack.submit(inputs.rows(revision := revision + 1))
            await stack.settle()
        after = await _times(stack, inputs)
    said = (f"{path} {before[path] * 1e3:.0f} to {after[path] * 1e3:.0f}" for path in before)
    print(f"pages, in ms, at {size:,} events and ten times as many:", "; ".join(said))
    return {"pages": max(after[path] / before[path] for path in before)}
