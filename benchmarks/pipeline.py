"""The services against the bare method and the bare broker."""

import asyncio
import random
import statistics
import subprocess
import time
from contextlib import AsyncExitStack
from pathlib import Path

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer

from railcst.events.assessments import DraftAssessed
from railcst.messaging.kafka import client_options, ensure_topics
from railcst.settings import Settings

from .inputs import COMMAND, Inputs
from .stack import Stack, running

HOPS = ("to-intake", "to-indicators", "to-assessment")
SAMPLES = 60


def _calc(inputs: Inputs) -> float:
    years, started = f"{inputs.years[0]}-{inputs.years[-1]}", time.perf_counter()
    arguments = ("calc", "assess", inputs.returns, "--targets", inputs.targets, "--years", years)
    subprocess.run([*COMMAND, *arguments, "--format", "csv"], check=True, capture_output=True)
    return time.perf_counter() - started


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


async def _pause() -> None:
    await asyncio.sleep(random.uniform(0.05, 0.15))  # Out of step with the consumers' polling.


async def _bare_trips(settings: Settings) -> list[float]:
    """One small message through three topics, with aiokafka alone."""
    await ensure_topics(settings, HOPS)
    options, topics = client_options(settings), [settings.topic(hop) for hop in HOPS]
    async with AsyncExitStack() as stack:
        producer = await stack.enter_async_context(AIOKafkaProducer(acks="all", **options))
        options |= {"fetch_max_wait_ms": settings.kafka_fetch_wait_ms}
        consumers = [
            AIOKafkaConsumer(topic, group_id=topic, auto_offset_reset="earliest", **options)
            for topic in topics
        ]
        await asyncio.gather(*map(stack.enter_async_context, consumers))
        times = []
        for _ in range(SAMPLES + 5):
            started = time.perf_counter()
            for topic, consumer in zip(topics, consumers, strict=True):
                await producer.send(topic, b"x" * 500, b"QM")
                await consumer.getone()
            times.append(time.perf_counter() - started)
            await _pause()
    return times[5:]


async def _corrections(stack: Stack, inputs: Inputs) -> list[float]:
    log, year, times = stack.context.log, inputs.years[-1], []
    results = (await stack.agency.get(f"/assessments/{year}"))["results"]
    states = {r["state"] for r in results if r["category"] == "employees" and r["step1"]}
    rows = [r for r in inputs.rows() if r["state"] in states and r["year"] == str(year - 2)]
    rows = [row for row in rows if row["train_km"]]
    for number in range(1, SAMPLES + 1):
        row = rows[number % len(rows)]
        (old,) = await log.latest(DraftAssessed, year, row["state"])
        corrected = row | {"train_km": str(int(row["train_km"]) + 100 + number)}
        query = "SELECT true FROM events WHERE stream = $1 AND version = $2"
        started = time.perf_counter()
        await stack.submit([corrected], wait=False)
        while True:
            mark = log.listener.mark()
            if await log.pool.fetchval(query, old.stream, old.version + 1):
                break
            await log.listener.wait(mark, 1)
        times.append(time.perf_counter() - started)
        await stack.settle()
        await _pause()
    return times


async def _revise(stack: Stack, inputs: Inputs, revisions: range) -> float:
    started = time.perf_counter()
    for revision in revisions:
        await stack.submit(inputs.rows(revision))
        await stack.settle()
    return time.perf_counter() - started


def _p95(times: list[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]


async def measure(folder: Path, inputs: Inputs) -> dict[str, float]:
    calcs, loads, ones = [], [], []
    for name in "abc":
        calcs.append(_calc(inputs))
        async with running(folder / name) as stack:
            started = time.perf_counter()
            await stack.load(inputs)
            loads.append(time.perf_counter() - started)
            if name != "c":  # That one gets its first revision below, as one of the ten.
                ones.append(await _revise(stack, inputs, range(1, 2)))
    calc, load, first = statistics.median(calcs), statistics.median(loads), stack.start_up
    print(f"pipeline: {load:.2f} s through the services; calc assess {calc:.2f} s")
    async with running(folder / name) as stack:
        print(f"start-up: {first:.1f} s on a new folder, {stack.start_up:.1f} s on a filled one")
        ours, bare = await _corrections(stack, inputs), await _bare_trips(stack.context.settings)
        for what, times in (("correction", ours), ("three bare hops", bare)):
            median = statistics.median(times)
            print(f"{what}: median {median * 1e3:.0f} ms, p95 {_p95(times) * 1e3:.0f} ms")
        await _idle(stack)
        ones.append(await _revise(stack, inputs, range(1, 2)))
        one, ten = statistics.median(ones), ones[-1] + await _revise(stack, inputs, range(2, 11))
        print(f"growth: one revision of every return {one:.2f} s, ten {ten:.2f} s")
    return {"pipeline": load / calc, "correction": _p95(ours) / _p95(bare), "growth": ten / one}
