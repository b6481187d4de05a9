"""Article 5 cases."""

from collections.abc import Sequence
from typing import Any

from ..help import group
from ..options import Format, Stack, Style, command
from ..output import show
from ..steps import ask

app = group("Follow Article 5 cases.")


def show_cases(style: Style, cases: Sequence[Any]) -> None:
    rows = [
        case
        | {"awaited": ", ".join(f"{item} by {due}" for item, due in case["awaited"].items())}
        | {"overdue": ", ".join(case["overdue"])}
        for case in cases
    ]
    columns = ["id", "action", "status", "provisional", "awaited", "overdue"]
    if style is Style.CSV:
        columns += ["state", "year", "category", "outcome", "edition"]
    show(style, columns, rows, cases)


@command(app, "list")
async def list_cases(
    where: Stack, state: str | None = None, year: int | None = None, style: Format = Style.TABLE
) -> None:
    """List cases, with what each still awaits."""
    show_cases(style, await ask(where, "/cases", state=state, year=year))


@command(app, "show")
async def show_case(case: str, where: Stack, style: Format = Style.TABLE) -> None:
    """Show a case's history."""
    found = await ask(where, "/cases", case)
    rows = [step | {"retracted": bool(step.get("retracted")) or None} for step in found["history"]]
    show(style, ("time", "change", "by", "reason", "request", "retracted"), rows, found)
