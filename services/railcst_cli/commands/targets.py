"""The life of a set of targets."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from railcst.formats import second_set as published
from railcst.formats.output import TARGETS_COLUMNS

from ..errors import UsageError
from ..help import group
from ..options import Format, OfTheSet, Reading, Reason, Stack, StepOptions, Style, as_sent, command
from ..output import show, tell
from ..steps import ask, take_step

app = group("Propose, complete, adopt and amend NRVs and CSTs.")


def _warn(held: dict[str, Any]) -> None:
    if warning := held.get("warning"):
        tell(f"warning: {warning}")


@command(app, "list")
async def list_sets(where: Stack, style: Format = Style.TABLE) -> None:
    """List the sets."""
    columns = ("name", "status", "base_from", "base_to", "applies_from", "values", "gaps")
    found = await ask(where, "/targets")
    for each in found:
        _warn(each)
    show(style, columns, found)


@command(app, "show")
async def show_set(name: str, where: Stack, style: Format = Style.TABLE) -> None:
    """Show a set's values. As CSV, the result is a file for --targets."""
    found = await ask(where, "/targets", name)
    above = ", ".join(f"{state} unit {unit}" for state, unit in found["above_cst"])
    tell(f"The set is {found['status']}. NRVs above the CST (Article 4(3)): {above or 'none'}.")
    _warn(found)
    show(style, TARGETS_COLUMNS, found["rows"], found)


@command(app)
async def load(
    where: StepOptions,
    reading: Reading,
    of_the_set: OfTheSet,
    file: Annotated[
        Path | None, Argument(help="A targets table, or the Official Journal's tables.")
    ] = None,
    second_set: Annotated[
        bool, Option("--second-set", help="The known part of the published second set.")
    ] = False,
    reason: Reason = "",
    style: Format = Style.TABLE,
) -> None:
    """Commission: enter a set that is already adopted."""
    if second_set == bool(file):
        raise UsageError("give either a file or --second-set")
    step = {"options": as_sent(reading.spelling), "reason": reason} | as_sent(of_the_set.details)
    await take_step(
        where, style, "commission", "/targets/load", step, [file or published.second_set()]
    )
    if second_set:
        tell(f"note: {published.GAPS}")
