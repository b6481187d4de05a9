"""Drafts, accident details and editions."""

from typing import Annotated

from typer import Option

from railcst.formats.output import ASSESSMENT_COLUMNS

from ..options import Format, Reason, Style, Where, command, group
from ..output import say, show
from ..steps import ask, take_step

app = group("Look at results, settle accident details, and publish.")
Edition = Annotated[str | None, Option(help="A number, or draft. Default: the latest published.")]


@command(app, "list")
async def list_years(where: Where, style: Format = Style.TABLE) -> None:
    """List the years, with their editions and due dates."""
    show(style, ("year", "edition", "published", "due", "late"), await ask(where, "/assessments"))


@command(app, "show")
async def show_year(
    year: int,
    where: Where,
    edition: Edition = None,
    state: str | None = None,
    style: Format = Style.TABLE,
) -> None:
    """Show a year's results."""
    found = await ask(where, "/assessments", year, edition=edition, state=state)
    say(f"Edition {found['edition']} of {year}." if found["edition"] else f"The draft of {year}.")
    show(style, ASSESSMENT_COLUMNS, found["results"], found)


@command(app)
async def publish(
    year: int,
    where: Where,
    provisional: Annotated[bool, Option("--provisional", help="Despite open requests.")] = False,
    reason: Reason = "",
    style: Format = Style.TABLE,
) -> None:
    """Agency: publish a year. A new edition needs a reason."""
    step = {"year": year, "provisional": provisional, "reason": reason}
    await take_step(where, style, "agency", "/assessments/publish", step)
