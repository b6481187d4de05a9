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
from railcst_cli import serving
from railcst_cli.commands import stack
from railcst_cli.main import main
from railcst_portal import app
from railcst_portal.taking import retries
from railcst_relay.service import RelayService

__all__ = ["app", "serving", "stack"]  # Loaded once, before the processes are forked.


def sprung(trap):
    folder = Path(os.environ["CHAOS_FOLDER"])
    try:
        (folder / f"{trap}.{sys.argv[-1]}").rename(folder / f"sprung.{os.getpid()}")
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


def serve(name, environment, log):
    with log.open("ab") as stream:
        for descriptor in (1, 2):
            os.dup2(stream.fileno(), descriptor)
    os.environ.clear()
    os.environ.update(environment)
    Replica.commit, Runner._committed = commit_late, committed
    die_after(RelayService, "_send")  # Before its cursor moves.
    die_after(EventLog, "append")  # Before the portal answers.
    if os.environ["CHAOS_BREAK"] == "idempotency":
        retries.uuid5 = lambda *_: uuid4()
    sys.argv = ["railcst", "serve", name]
    main()
