"""Drafts, accident details and editions."""

from typing import Annotated

from typer import Argument, Option

from ..options import (
    Edition,
    Format,
    Reason,
    ShowAll,
    Stack,
    StepOptions,
    Style,
    command,
    group,
    pairs,
)
from ..output import before_and_after, say, show, show_results
from ..steps import ask, take_step

app = group("Look at results, settle accident details, and publish.")


@command(app, "list")
async def list_years(where: Stack, style: Format = Style.TABLE) -> None:
    """List the years, with their editions and due dates."""
    show(
        style,
        ("year", "edition", "published", "due", "late", "historical"),
        await ask(where, "/assessments"),
    )


@command(app, "show")
async def show_year(
    year: int,
    where: Stack,
    edition: Edition = None,
    state: str | None = None,
    show_all: ShowAll = False,
    style: Format = Style.TABLE,
) -> None:
    """Show a year's results."""
    found = await ask(where, "/assessments", year, edition=edition, state=state)
    say(f"Edition {found['edition']} of {year}." if found["edition"] else f"The draft of {year}.")
    if retracted := found.get("retracted"):
        say("It was RETRACTED at {time} by {by}: {reason}".format(**retracted))
    show_results(style, found["results"], found, fold=not show_all)


@command(app)
async def publish(
    year: int,
    where: StepOptions,
    provisional: Annotated[bool, Option("--provisional", help="Despite open requests.")] = False,
    without_returns: Annotated[
        bool, Option("--without-returns", help="Although no state has reported its last year.")
    ] = False,
    historical: Annotated[
        bool | None,
        Option(help="As a record of the past: no case, no notice. Default: as its last edition."),
    ] = None,
    reason: Reason = "",
    style: Format = Style.TABLE,
) -> None:
    """Agency: publish a year. A new edition needs a reason."""
    step = {"year": year, "provisional": provisional, "reason": reason, "historical": historical}
    step["without_returns"] = without_returns or None
    await take_step(where, style, "agency", "/assessments/publish", step)


@command(app)
async def changes(
    where: Stack,
    year: Annotated[int | None, Argument(help="Default: every published year.")] = None,
    state: str | None = None,
    style: Format = Style.TABLE,
) -> None:
    """Show the outcomes that new editions would change, through step 3 too."""
    found = await ask(where, f"/assessments/{year}/changes" if year else "/changes", state=state)
    columns = ("year", "state", "category", "edition", "before", "after", "through_step3")
    show(style, columns, [before_and_after(each) for each in found], found)


@command(app)
async def requests(
    where: Stack, state: str | None = None, year: int | None = None, style: Format = Style.TABLE
) -> None:
    """List the requests for accident details (point 3.2.3)."""
    found = await ask(where, "/accident-requests", state=state, year=year)
    spans = ("recent_years", "base_years")
    rows = [
        each
        | {name: f"{each[name][0]}-{each[name][-1]}" for name in spans}
        | {"categories": ", ".join(each["categories"])}
        for each in found
    ]
    show(style, ("year", "state", "status", *spans, "categories", "reason"), rows, found)


def _accident(text: str) -> object:
    if text.strip().lower() == "none":
        return "none"
    date, *counts = text.replace(",", " ").split() or [""]
    numbers = {k: int(v) if v.isdecimal() and len(v) < 12 else v for k, v in pairs(counts).items()}
    return {"date": date, "casualties": numbers}


@command(app)
async def answer(
    state: str,
    year: int,
    recent: Annotated[str, Option(help='"2024-07-18 passengers_killed=3 ...", or none.')],
    base: Annotated[str, Option(help="The same for the base years.")],
    where: StepOptions,
    reason: Reason = "",
    style: Format = Style.TABLE,
) -> None:
    """Authority: name the worst accident of the recent years, and of the base years."""
    step = {"state": state, "year": year, "recent": _accident(recent), "base": _accident(base)}
    path = "/accident-requests/answer"
    await take_step(where, style, f"authority:{state}", path, step | {"reason": reason})


@command(app)
async def close_request(
    state: str, year: int, reason: Reason, where: StepOptions, style: Format = Style.TABLE
) -> None:
    """Agency: close an unanswered request. The result becomes final."""
    step = {"state": state, "year": year, "reason": reason}
    await take_step(where, style, "agency", "/accident-requests/close", step)
