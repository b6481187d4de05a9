"""One seeded run."""

import asyncio
import random
from contextlib import suppress

from railcst.eventlog import UNAVAILABLE
from railcst.runtime import progress
from tests.support.endpoints import endpoint
from tests.support.stack import eventually

from .checks import check
from .cluster import Cluster
from .faults import FAULTS
from .users import Users

YEARS = (2025, 2026)
# Every service forgets what it has handled.
_FORGET = "UPDATE subscribers SET position = 0"


async def _settle(cluster):
    async def idle():
        with suppress(*UNAVAILABLE):
            return await progress.wait_until_idle(cluster.context.log.pool, 30)

    await eventually(idle, 240)


async def run(folder, seed, faults=FAULTS, broken=None, say=print, on_kafka=False):
    """Raises AssertionError if anything was lost or doubled. Gives the number of faults."""
    chance = random.Random(seed)
    async with (
        Cluster.running(folder, broken, on_kafka) as cluster,
        endpoint(204) as cluster.healthy,
        endpoint(None) as cluster.hanging,
    ):
        users = cluster.users = Users(cluster, random.Random(chance.random()))
        await users.begin()
        await users.subscribe(cluster.healthy.url)
        working = asyncio.create_task(users.work())
        try:
            for fault in chance.sample(faults, len(faults)):
                await asyncio.sleep(chance.uniform(0.3, 1.5))
                if working.done():
                    working.result()
                say(f"  seed {seed}: {await fault(cluster, chance)}")
        finally:
            users.stopping = True
            await working
        if broken == "inbox":
            await cluster.context.log.pool.execute(_FORGET)
        for year in YEARS:
            await users.publish(year)
        await _settle(cluster)
        events = await check(cluster, YEARS)
        direct = sum(
            log.read_text().count("reading from the log") for log in folder.glob("*-*.log")
        )
        done = f"{len(users.acknowledged)} requests, {events} events, {direct} direct reads"
        say(f"seed {seed}: {done}; nothing wrong")
    return len(faults)
