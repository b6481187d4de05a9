"""Submitting returns, and looking at them."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from railcst.formats.output import RETURNS_COLUMNS

from ..options import Format, Output, Reading, Reason, StepOptions, Style, Where, command
from ..output import say, show, show_receipt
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
    step = {"options": asdict(reading.options), "reason": reason}
    await take_step(where, style, "agency", "/submissions", step, files)


@command(app)
async def returns(
    where: Where, state: str | None = None, year: int | None = None, style: Format = Style.TABLE
) -> None:
    """Show the figures that count."""
    found = await ask(where, "/returns", state=state, year=year)
    show(style, RETURNS_COLUMNS, [each | each["figures"] for each in found], found)


@command(app)
async def receipt(request: str, where: Where, style: Format = Style.TABLE) -> None:
    """Show what became of a request."""
    found = await ask(where, "/requests", request)
    show_receipt(style, ("id", "position", "time", "status", "detail"), found)


@command(app)
async def document(
    request: str,
    output: Output,
    where: Where,
    number: Annotated[int, typer.Option(help="Which of its files; the first is 0.")] = 0,
) -> None:
    """Save a request's file as it was sent."""
    await save(where, output, address("/requests", request, "files", number))
    say(f"Wrote {output}.")
