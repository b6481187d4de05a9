"""What users wait for: publication day and deadline day, against the first release."""

import asyncio
import random
import statistics
import time
from collections.abc import Awaitable
from itertools import count
from pathlib import Path

from railcst.events import Role
from railcst_cli.client import Client
from tests.support import first_release

from .inputs import Inputs, Row, table
from .stack import Stack, running

CORRECTIONS, READERS, READING_SECONDS = 20, 8, 0.5


async def timed(work: Awaitable[object]) -> float:
    started = time.perf_counter()
    await work
    return time.perf_counter() - started


def latest_rows(inputs: Inputs) -> list[Row]:
    """Each state's latest year with a train-km."""
    rows = (r for r in inputs.rows() if r["train_km"] and int(r["year"]) <= inputs.years[-1] - 2)
    return list({row["state"]: row for row in rows}.values())


async def correct(client: Client, row: Row, number: int) -> None:
    corrected = {"state": row["state"], "year": row["year"]}
    corrected["train_km"] = str(int(row["train_km"]) + number)
    answer = await client.call("POST", "/submissions?wait=60", content=table([corrected]))
    while answer.json()["status"] == "pending":
        answer = await client.call("GET", f"/requests/{answer.json()['id']}?wait=60")


def pages(inputs: Inputs) -> list[str]:
    year, state = inputs.years[-1], latest_rows(inputs)[0]["state"]
    return [
        *("/", "/returns", "/targets", "/cases", "/editions", f"/editions/{year}"),
        *("/accident-requests", f"/results/{year}/{state}/employees"),
    ]


async def _browse(client: Client, inputs: Inputs, seed: int, times: list[float]) -> None:
    chance, paths = random.Random(seed), pages(inputs)
    while True:
        await asyncio.sleep(chance.uniform(0, 2 * READING_SECONDS))
        started = time.perf_counter()
        (await client.http.get(chance.choice(paths))).raise_for_status()
        times.append(time.perf_counter() - started)


async def _deadline_day(stack: Stack, inputs: Inputs) -> float:
    async def send(client: Client, row: Row) -> None:
        for number in range(CORRECTIONS):
            await correct(client, row, 1000 + number)

    senders = [(await stack.client(Role.AUTHORITY, r["state"]), r) for r in latest_rows(inputs)]
    readers, waits = [await stack.client(Role.AGENCY) for _ in range(READERS)], list[float]()
    browsing = [asyncio.create_task(_browse(c, inputs, n, waits)) for n, c in enumerate(readers)]
    seconds = await timed(asyncio.gather(*(send(*each) for each in senders)))
    seconds += await timed(stack.settle())
    for each in browsing:
        assert each.cancel(), each.exception()
    rate = len(senders) * CORRECTIONS / seconds
    print(f"  deadline day: {rate:.1f} a second; a page takes {statistics.median(waits):.2f} s")
    return rate


async def _busy(stack: Stack, inputs: Inputs) -> float:
    row, numbers = latest_rows(inputs)[0], count(1)
    sender = await stack.client(Role.AUTHORITY, row["state"])

    async def submissions(how_many: int) -> list[float]:
        times = []
        for _ in range(how_many):
            times.append(await timed(correct(sender, row, next(numbers))))
            await asyncio.sleep(0.4)
        return times

    idle = statistics.median(await submissions(9))
    askers = [await stack.client(Role.AUDITOR) for _ in range(4)] * 3  # Each within its quota.
    path = f"/advice/chance/{inputs.years[-1]}"
    running = [
        asyncio.create_task(c.get(path, draws=200_000, seed=n)) for n, c in enumerate(askers)
    ]
    await asyncio.sleep(1)
    slowest, in_flight = max(await submissions(3)), sum(each.cancel() for each in running)
    print(
        f"  a submission: {idle:.3f} s idle; at most {slowest:.3f} s beside {in_flight} simulations"
    )
    await asyncio.sleep(1)
    return slowest / idle


async def _times(stack: Stack, inputs: Inputs) -> dict[str, float]:
    await stack.load(inputs)
    reports = [f"/assessments/{year}/report.pdf" for year in inputs.years[-3:]]
    first = [await timed(stack.agency.fetch(each)) for each in reports]
    again = [await timed(stack.agency.fetch(each)) for each in reports]
    chances = f"/advice/chance/{inputs.years[-1]}"
    chance = [await timed(stack.agency.get(chances, seed=seed)) for seed in range(3)]
    found = {"report_first": first, "report_again": again, "chance": chance}
    for key, times in found.items():
        print(f"  {key}:", ", ".join(f"{each:.3f} s" for each in times))
    return {key: statistics.median(times) for key, times in found.items()}


async def measure(folder: Path, inputs: Inputs, on_kafka: bool) -> dict[str, float]:
    if (release := first_release.unpack(folder / "release")) is None:
        print("load: not measured, as this checkout lacks the first release's commit")
        return {}
    inputs = inputs.with_own_set(folder)
    print("the first release:")
    async with running(folder / "first", on_kafka=on_kafka, release=release) as stack:
        then, rate = await _times(stack, inputs), await _deadline_day(stack, inputs)
    print("this one:")
    async with running(folder / "this", on_kafka=on_kafka) as stack:
        ratios = {key: then[key] / now for key, now in (await _times(stack, inputs)).items()}
        ratios["deadline_day"] = await _deadline_day(stack, inputs) / rate
        return ratios | {"busy": await _busy(stack, inputs)}
