"""The life of a set of targets."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from railcst.formats import second_set as published
from railcst.formats.output import TARGETS_COLUMNS

from ..errors import UsageError
from ..options import (
    Format,
    Reading,
    Reason,
    Stack,
    StepOptions,
    Style,
    as_sent,
    command,
    group,
    pairs,
)
from ..output import say, show
from ..steps import ask, take_step

app = group("Propose, complete, adopt and amend NRVs and CSTs.")
Value = Annotated[str, Argument(help="FWSI per km, such as 2.5e-9.")]


@command(app, "list")
async def list_sets(where: Stack, style: Format = Style.TABLE) -> None:
    """List the sets."""
    columns = ("name", "status", "base_from", "base_to", "applies_from", "values", "gaps")
    show(style, columns, await ask(where, "/targets"))


@command(app, "show")
async def show_set(name: str, where: Stack, style: Format = Style.TABLE) -> None:
    """Show a set's values. As CSV, the result is a file for --targets."""
    found = await ask(where, "/targets", name)
    above = ", ".join(f"{state} unit {unit}" for state, unit in found["above_cst"])
    say(f"The set is {found['status']}. NRVs above the CST (Article 4(3)): {above or 'none'}.")
    show(style, TARGETS_COLUMNS, found["rows"], found)


@command(app)
async def propose(
    year: Annotated[int, Option(help="The year in which the targets are set.")],
    where: StepOptions,
    name: Annotated[str | None, Option(help="Default: the year.")] = None,
    reason: Reason = "",
    style: Format = Style.TABLE,
) -> None:
    """Agency: calculate a set from the returns."""
    step = {"year": year, "name": name, "reason": reason}
    await take_step(where, style, "agency", "/targets/propose", step)


@command(app)
async def adopt(
    name: str,
    reason: Reason,
    where: StepOptions,
    applies_from: Annotated[int | None, Option(help="Default: the year after.")] = None,
    leave_gaps_open: Annotated[
        bool, Option("--leave-gaps-open", help="Adopt it with gaps.")
    ] = False,
    style: Format = Style.TABLE,
) -> None:
    """Commission: adopt a proposed set."""
    step = {"name": name, "reason": reason, "applies_from": applies_from}
    step["leave_gaps_open"] = leave_gaps_open
    await take_step(where, style, "commission", "/targets/adopt", step)


@command(app)
async def load(
    where: StepOptions,
    reading: Reading,
    file: Annotated[Path | None, Argument(help="A targets table.")] = None,
    second_set: Annotated[
        bool, Option("--second-set", help="The known part of the published second set.")
    ] = False,
    reason: Reason = "",
    style: Format = Style.TABLE,
) -> None:
    """Commission: enter a set that is already adopted."""
    if second_set == bool(file):
        raise UsageError("give either a file or --second-set")
    step = {"options": as_sent(reading.spelling), "reason": reason}
    await take_step(
        where, style, "commission", "/targets/load", step, [file or published.second_set()]
    )
    if second_set:
        say(f"note: {published.GAPS}")


@command(app)
async def discretion(
    name: str,
    state: str,
    unit: str,
    value: Value,
    consultation: Annotated[str, Option(help="How the state was consulted.")],
    where: StepOptions,
    style: Format = Style.TABLE,
) -> None:
    """Agency: record an NRV where more than two base years are zero."""
    step = {"name": name, "state": state, "unit": unit, "value": value}
    step["consultation"] = consultation
    await take_step(where, style, "agency", "/targets/discretion", step)


@command(app)
async def amend(
    name: str,
    state: Annotated[str, Argument(help="A state, or EU for a CST.")],
    unit: str,
    value: Value,
    applies_from: Annotated[int, Option(help="The first assessment year with the new value.")],
    reason: Reason,
    where: StepOptions,
    style: Format = Style.TABLE,
) -> None:
    """Commission: replace one adopted value."""
    step = {"name": name, "state": state, "unit": unit, "value": value, "reason": reason}
    await take_step(
        where, style, "commission", "/targets/amend", step | {"applies_from": applies_from}
    )


@command(app)
async def timetable(
    name: str,
    state: str,
    unit: str,
    reason: Reason,
    where: StepOptions,
    values: Annotated[list[str] | None, Argument(help="YEAR=VALUE; none removes it.")] = None,
    style: Format = Style.TABLE,
) -> None:
    """Agency: record the yearly limits of a state whose NRV is above the CST."""
    step = {"name": name, "state": state, "unit": unit, "reason": reason}
    await take_step(where, style, "agency", "/targets/timetable", step | {"values": pairs(values)})
