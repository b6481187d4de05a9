"""The services against the bare method."""

import asyncio
import statistics
import time
from pathlib import Path

from .inputs import Inputs, time_command
from .stack import Stack, running


async def _idle(stack: Stack) -> None:
    family = [stack.process, *stack.process.children(recursive=True)]
    before = [sum(each.cpu_times()[:2]) for each in family]
    await asyncio.sleep(5)
    used: dict[str, tuple[float, float]] = {}
    for each, earlier in zip(family, before, strict=True):
        if each.is_running():
            cpu, memory = used.get(name := "services" if each is family[0] else each.name(), (0, 0))
            info = each.memory_full_info()
            size = getattr(info, "pss", info.uss) / 1e6
            used[name] = cpu + (sum(each.cpu_times()[:2]) - earlier) / 5, memory + size
    print("idle:", "; ".join(f"{n} {c:.1%} of a core, {m:.0f} MB" for n, (c, m) in used.items()))


async def _revise(stack: Stack, inputs: Inputs, revisions: range) -> float:
    started = time.perf_counter()
    for revision in revisions:
        await stack.submit(inputs.rows(revision))
        await stack.settle()
    return time.perf_counter() - started


async def measure(folder: Path, inputs: Inputs, on_kafka: bool) -> dict[str, float]:
    calcs, loads, ones = [], [], []
    for name in "abc":
        calcs.append(time_command(*inputs.calc_assess, "--format", "csv"))
        async with running(folder / name, on_kafka=on_kafka) as stack:
            started = time.perf_counter()
            await stack.load(inputs)
            loads.append(time.perf_counter() - started)
            if name != "c":  # That one gets its first revision below, as one of the ten.
                ones.append(await _revise(stack, inputs, range(1, 2)))
    calc, load, first = statistics.median(calcs), statistics.median(loads), stack.start_up
    print(f"pipeline: {load:.2f} s through the services; calc assess {calc:.2f} s")
    async with running(folder / name, on_kafka=on_kafka) as stack:
        if not on_kafka:
            print(
                f"start-up: {first:.1f} s on a new folder, {stack.start_up:.1f} s on a filled one"
            )
        await _idle(stack)
        ones.append(await _revise(stack, inputs, range(1, 2)))
        one, ten = statistics.median(ones), ones[-1] + await _revise(stack, inputs, range(2, 11))
        print(f"growth: one revision of every return {one:.2f} s, ten {ten:.2f} s")
    return {"pipeline": load / calc, "growth": ten / one}
