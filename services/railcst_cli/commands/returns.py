"""Submitting returns, and looking at them."""

from pathlib import Path
from typing import Annotated, Any

import typer

from railcst.formats.output import RETURNS_COLUMNS

from ..options import Format, Output, Reading, Reason, Stack, StepOptions, Style, as_sent, command
from ..output import show, show_receipt, tell
from ..steps import address, ask, save, take_step

app = typer.Typer()


@command(app)
async def submit(
    files: Annotated[list[Path], typer.Argument(help="Returns or accidents.")],
    where: StepOptions,
    reading: Reading,
    reason: Reason = "",
    style: Format = Style.TABLE,
) -> None:
    """Submit files. They are accepted or refused as a whole."""
    step = {"options": as_sent(reading.options), "reason": reason}
    await take_step(where, style, "agency", "/submissions", step, files)


@command(app)
async def returns(
    where: Stack, state: str | None = None, year: int | None = None, style: Format = Style.TABLE
) -> None:
    """Show the figures that count."""
    found = await ask(where, "/returns", state=state, year=year)
    show(style, RETURNS_COLUMNS, [each | each["figures"] for each in found], found)


def _in_round(state: dict[str, Any]) -> dict[str, object]:
    reachable = [each["name"] for each in state["contacts"] if each["has_address"]]
    return state | {
        "missing": "all" if state["status"] == "missing" else ", ".join(state["missing"]),
        "contacts": ", ".join(reachable) or "nobody to mail",
        "last_reminder": state["last_reminder"] and state["last_reminder"]["day"],
    }


@command(app, "round")
async def show_round(
    where: Stack,
    year: Annotated[
        int | None, typer.Argument(help="Of the figures. Default: the round in hand.")
    ] = None,
    style: Format = Style.TABLE,
) -> None:
    """Show who owes a return for a year, and which figures it lacks."""
    found = await (ask(where, "/round") if year is None else ask(where, "/round", year))
    if found["is_history"]:
        tell(f"The year {found['year']} is history, so no state owes a return for it.")
    elif not found["is_over"]:
        tell(f"The year {found['year']} is not over, so no state owes its figures yet.")
    elif style is Style.TABLE:
        tell(f"Returns for {found['year']}, for the assessment of {found['assessment_year']}:")
    columns = ("state", "status", "due", "open_doubts", "last_reminder", "contacts", "missing")
    show(style, columns, [_in_round(each) for each in found["states"]], found)


@command(app)
async def receipt(request: str, where: Stack, style: Format = Style.TABLE) -> None:
    """Show what became of a request."""
    found = await ask(where, "/requests", request)
    if retracted := found.get("retracted"):
        tell("This step was retracted at {time} by {by}: {reason}".format(**retracted))
    show_receipt(style, ("id", "position", "time", "status", "detail"), found)


@command(app)
async def receipts(
    where: Stack,
    before: Annotated[int | None, typer.Option(help="Only those before this position.")] = None,
    limit: int = 50,
    style: Format = Style.TABLE,
) -> None:
    """List the steps taken, newest first, with the ids of their receipts."""
    found = await ask(where, "/requests", before=before, limit=limit)
    show(style, ("id", "position", "time", "step", "by", "status", "detail"), found)


@command(app)
async def document(
    request: str,
    output: Output,
    where: Stack,
    number: Annotated[int, typer.Option(help="Which of its files; the first is 0.")] = 0,
) -> None:
    """Save a request's file as it was sent."""
    await save(where, output, address("/requests", request, "files", number))
    tell(f"Wrote {output}.")
