"""`railcst serve NAME`, with traps that a file arms, so that a fault strikes at an exact point."""

import asyncio
import os
import signal
import sys
from pathlib import Path
from uuid import uuid4

from railcst.eventlog import EventLog
from railcst.runtime import Runner
from railcst.runtime.replica import Replica
from railcst_cli.main import main
from railcst_portal.taking import requests
from railcst_relay.service import RelayService

FOLDER, NAME = Path(os.environ["CHAOS_FOLDER"]), sys.argv[-1]


def sprung(trap):
    try:
        (FOLDER / f"{trap}.{NAME}").rename(FOLDER / f"sprung.{os.getpid()}")
    except FileNotFoundError:
        return False
    return True


def die_after(owner, name):
    original = getattr(owner, name)

    async def trapped(*arguments):
        result = await original(*arguments)
        if sprung("die"):
            os.kill(os.getpid(), signal.SIGKILL)
        return result

    setattr(owner, name, trapped)


async def commit_late(self, *arguments, commit=Replica.commit):
    if sprung("stall"):
        await asyncio.sleep(5)
    return await commit(self, *arguments)


def committed(self, turn, handled, original=Runner._committed):
    if handled and sprung("die"):
        os.kill(os.getpid(), signal.SIGKILL)
    original(self, turn, handled)


Replica.commit, Runner._committed = commit_late, committed
die_after(RelayService, "_send")  # Before its cursor moves.
die_after(EventLog, "append")  # Before the portal answers.
if os.environ.get("CHAOS_BREAK") == "idempotency":
    requests.uuid5 = lambda *_: uuid4()
main()
