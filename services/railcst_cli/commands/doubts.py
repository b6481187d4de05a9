"""Doubtful figures, and what is said of them."""

from ..help import group
from ..options import Format, Stack, Style, command
from ..output import show
from ..steps import ask

app = group("List doubtful figures, confirm one, or put a question on one.")


@command(app, "list")
async def list_doubts(
    where: Stack, state: str | None = None, year: int | None = None, style: Format = Style.TABLE
) -> None:
    """List doubtful figures. Those that matter or are questioned come last."""
    found = await ask(where, "/doubts", state=state, year=year)
    rows = []
    for each in sorted(found, key=lambda each: bool(each["matters"] or each["question"])):
        outcomes = ("{year} {category}: {otherwise}".format(**m) for m in each["matters"])
        rows.append(each | {"matters": "; ".join(outcomes)})
    columns = ("state", "year", "figure", "doubt", "matters", "question", "explanation")
    show(style, columns, rows, found)
