"""Drafts, accident details and editions."""

from typing import Annotated

from typer import Argument

from ..help import group
from ..options import Edition, Format, ShowAll, Stack, Style, command
from ..output import before_and_after, show, show_results, tell
from ..steps import ask

app = group("Look at results, settle accident details, consult the states, and publish.")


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
    tell(f"Edition {found['edition']} of {year}." if found["edition"] else f"The draft of {year}.")
    if retracted := found.get("retracted"):
        tell("It was RETRACTED at {time} by {by}: {reason}".format(**retracted))
    show_results(style, found["results"], found, fold=not show_all)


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


@command(app)
async def consultations(
    year: int, where: Stack, state: str | None = None, style: Format = Style.TABLE
) -> None:
    """Show who has answered on their draft, and whose draft has changed since."""
    found = await ask(where, f"/assessments/{year}/consultations", state=state)
    rows = []
    for each in found:
        answer = each["answer"] or {}
        shown = {
            "answered": answer.get("date"),
            "answer_outdated": answer.get("outdated"),
            "changed_since": ", ".join(change["category"] for change in each["changes"]),
            "comment": answer.get("text"),
        }
        rows.append(each | shown)
    of_answer = ("answered", "answer_outdated", "changed_since", "comment")
    show(style, ("state", "status", "sent", "due", *of_answer), rows, found)
