"""Doubtful figures, and what is said of them."""

from typing import Annotated

from typer import Option

from ..options import Format, Stack, StepOptions, Style, command, group
from ..output import show
from ..steps import ask, take_step

app = group("List doubtful figures, confirm one, or put a question on one.")


@command(app, "list")
async def list_doubts(
    where: Stack, state: str | None = None, year: int | None = None, style: Format = Style.TABLE
) -> None:
    """List doubtful figures. Those that matter or are questioned come last."""
    found = await ask(where, "/doubts", state=state, year=year)
    rows = [
        each
        | {
            "matters": "; ".join(
                "{year} {category}: {otherwise}".format(**m) for m in each["matters"]
            )
        }
        for each in sorted(found, key=lambda each: bool(each["matters"] or each["question"]))
    ]
    show(
        style,
        ("state", "year", "figure", "doubt", "matters", "question", "explanation"),
        rows,
        found,
    )


@command(app)
async def confirm(
    state: str,
    year: int,
    figure: str,
    explanation: Annotated[str, Option(help="Why it is right. It is published with the figure.")],
    where: StepOptions,
    style: Format = Style.TABLE,
) -> None:
    """Authority: confirm a figure."""
    step = {"state": state, "year": year, "figure": figure, "explanation": explanation}
    await take_step(where, style, f"authority:{state}", "/figures/confirm", step)


@command(app, "ask")
async def put_question(
    state: str,
    year: int,
    figure: str,
    question: Annotated[str, Option(help="What the authority is asked.")],
    where: StepOptions,
    style: Format = Style.TABLE,
) -> None:
    """Agency: put a question on a figure."""
    step = {"state": state, "year": year, "figure": figure, "question": question}
    await take_step(where, style, "agency", "/figures/question", step)
