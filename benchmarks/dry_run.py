"""The dry run of one correction against one run of `calc assess`, both as commands."""

import statistics
from datetime import timedelta
from pathlib import Path

from railcst.access import tokens
from railcst.events import Actor, Role

from .inputs import Inputs, table, time_command
from .stack import running

ROUNDS = 7


async def measure(folder: Path, inputs: Inputs) -> dict[str, float]:
    inputs = inputs.with_own_set(folder)
    row = [each for each in inputs.rows() if each["employees_killed"] and each["train_km"]][-3]
    corrected = {name: row[name] for name in ("state", "year")} | {"employees_killed": "40"}
    (file := folder / "correction.csv").write_bytes(table([corrected]))
    async with running(folder / "dry-run") as stack:
        await stack.load(inputs)
        expires = stack.context.clock() + timedelta(1)
        _, token = await tokens.issue(stack.context.log.pool, Actor("x", Role.AGENCY), expires)
        dry = ("submit", file, "--dry-run")
        commands = {
            "calc": inputs.calc_assess,
            "portal": (*dry, "--url", stack.agency.http.base_url, "--token", token),
            "folder": (*dry, "--data", folder / "dry-run"),
        }
        rounds = [
            {name: time_command(*each) for name, each in commands.items()} for _ in range(ROUNDS)
        ]
    took = {name: statistics.median(each[name] for each in rounds) for name in commands}
    print("dry run:", "; ".join(f"{name} {seconds:.2f} s" for name, seconds in took.items()))
    return {"dry_run": max(took["portal"], took["folder"]) / took["calc"]}
