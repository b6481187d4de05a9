"""Eight processes that each store requests with a small file, as portals do."""

import asyncio
import multiprocessing
import statistics
import time
from collections.abc import Callable
from multiprocessing.synchronize import Barrier
from pathlib import Path
from uuid import uuid4

import uvloop
from eventsourcing.domain import Aggregate

from railcst.clock import system_clock
from railcst.eventlog import EventLog
from railcst.events import Actor, Role, new_event
from railcst.events.returns import Submit
from railcst.formats import File
from railcst_portal.base.attachments import with_files

from .store import WRITERS, library, migrated

ROUNDS, CALLS = 7, 150
_ACTOR = Actor("QM safety authority", Role.AUTHORITY, "QM")


class Stored(Aggregate):
    def __init__(self, request: str, file: str) -> None:
        self.request, self.file = request, file


def _file() -> File:
    return File("return.csv", f"state,year,accidents\nQM,2024,5\n# {uuid4().hex * 14}".encode())


def _ours(url: str, barrier: Barrier) -> None:
    async def write() -> None:
        async with EventLog.open(url) as log:
            for _ in range(ROUNDS):
                barrier.wait()
                for _ in range(CALLS):
                    step = with_files(Submit(), [file := _file()])
                    request = new_event(step, "portal", system_clock(), actor=_ACTOR)
                    await log.append([request], [file.content])
                barrier.wait()

    uvloop.run(write())


def _theirs(url: str, barrier: Barrier) -> None:
    app, step = library(url, create=False), with_files(Submit(), [_file()])
    request = new_event(step, "portal", system_clock(), actor=_ACTOR).body.decode()
    for _ in range(ROUNDS):
        barrier.wait()
        for _ in range(CALLS):
            app.save(Stored(request, _file().content.decode()))
        barrier.wait()
    app.close()


def _rates(url: str) -> list[float]:
    """Requests a second: the median of rounds in which the two take turns."""
    spawn, sides = multiprocessing.get_context("spawn"), list[tuple[Barrier, list[float]]]()
    writers: list[Callable[[str, Barrier], None]] = [_ours, _theirs]
    processes = []
    for writer in writers:
        sides.append((barrier := spawn.Barrier(WRITERS + 1, timeout=120), []))
        processes += [spawn.Process(target=writer, args=(url, barrier)) for _ in range(WRITERS)]
    for each in processes:
        each.start()
    for _ in range(ROUNDS):
        for barrier, rates in sides:
            barrier.wait()
            started = time.perf_counter()
            barrier.wait()
            rates.append(WRITERS * CALLS / (time.perf_counter() - started))
    for each in processes:
        each.join()
    return [statistics.median(rates) for _, rates in sides]


async def measure(folder: Path) -> dict[str, float]:
    async with migrated(folder / "append") as url:
        library(url).close()  # It makes its tables.
        ours, theirs = await asyncio.to_thread(_rates, url)
    print(f"append, requests a second: railcst {ours:,.0f}; eventsourcing {theirs:,.0f}")
    return {"append": ours / theirs}
