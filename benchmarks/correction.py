"""One return to its new draft on Apache Kafka, against bare hops that each commit one row."""

import asyncio
import random
import statistics
import time
from contextlib import AsyncExitStack
from pathlib import Path

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer

from railcst.events.assessments import DraftAssessed
from railcst.messaging.kafka import client_options, ensure_topics

from .inputs import Inputs
from .stack import Stack, running

HOPS = ("to-intake", "to-indicators", "to-assessment")
ROUNDS, SAMPLES = 3, 60


async def _pause() -> None:
    await asyncio.sleep(random.uniform(0.05, 0.15))  # Out of step with the consumers' polling.


async def _bare_trips(stack: Stack) -> list[float]:
    """With aiokafka and asyncpg alone: a commit at the portal, and one after each hop."""
    settings, pool = stack.context.settings, stack.context.log.pool
    await pool.execute("CREATE TABLE IF NOT EXISTS bare (body bytea)")
    commit = "INSERT INTO bare VALUES ($1)", b"x" * 500
    await ensure_topics(settings, HOPS)
    options, topics = client_options(settings), [settings.topic(hop) for hop in HOPS]
    async with AsyncExitStack() as exits:
        producer = await exits.enter_async_context(
            AIOKafkaProducer(enable_idempotence=True, **options)
        )
        options |= {"fetch_max_wait_ms": settings.kafka_fetch_wait_ms}
        consumers = [
            AIOKafkaConsumer(topic, group_id=topic, auto_offset_reset="earliest", **options)
            for topic in topics
        ]
        await asyncio.gather(*map(exits.enter_async_context, consumers))
        arrived: asyncio.Queue[None] = asyncio.Queue()

        async def receive(consumer: AIOKafkaConsumer) -> None:
            while True:  # Always asking, as a service is.
                if await consumer.getmany(timeout_ms=1000):
                    arrived.put_nowait(None)

        for each in consumers:
            exits.callback(asyncio.create_task(receive(each)).cancel)
        times = []
        for _ in range(SAMPLES + 5):
            started = time.perf_counter()
            await pool.execute(*commit)
            for topic in topics:
                await producer.send(topic, b"x" * 500, b"QM")
                await arrived.get()
                await pool.execute(*commit)
            times.append(time.perf_counter() - started)
            await _pause()
    return times[5:]


async def _corrections(stack: Stack, inputs: Inputs, first: int) -> list[float]:
    log, year, times = stack.context.log, inputs.years[-1], []
    results = (await stack.agency.get(f"/assessments/{year}"))["results"]
    states = {r["state"] for r in results if r["category"] == "employees" and r["step1"]}
    rows = [r for r in inputs.rows() if r["state"] in states and r["year"] == str(year - 2)]
    rows = [row for row in rows if row["train_km"]]
    for number in range(first, first + SAMPLES):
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


def _p95(times: list[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]


async def measure(folder: Path, inputs: Inputs) -> dict[str, float]:
    async with running(folder / "correction", on_kafka=True) as stack:
        await stack.load(inputs)
        rounds = [
            (await _corrections(stack, inputs, 1 + number * SAMPLES), await _bare_trips(stack))
            for number in range(ROUNDS)
        ]
    # One round can be off by half, and in the first the broker is still warming up.
    ours, bare = (min(side, key=_p95) for side in zip(*rounds, strict=True))
    for what, times in (("correction", ours), ("three bare hops", bare)):
        median = statistics.median(times)
        print(f"{what}: median {median * 1e3:.0f} ms, p95 {_p95(times) * 1e3:.0f} ms")
    return {"correction": _p95(ours) / _p95(bare)}
