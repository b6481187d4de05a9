"""The annual report."""

import re
from typing import Annotated
from urllib.parse import quote

import typer

from ..errors import UsageError
from ..options import Edition, Output, Stack, command
from ..output import tell
from ..steps import save

app = typer.Typer()


@command(app)
async def report(
    year: Annotated[int, typer.Option(help="The assessment year.")],
    output: Output,
    where: Stack,
    edition: Edition = None,
    state: Annotated[
        str | None, typer.Option(help="Write the report for this state alone.")
    ] = None,
    advice: Annotated[
        bool, typer.Option("--advice", help="Add the advice: other readings, headroom and chance.")
    ] = False,
    table: Annotated[
        bool, typer.Option("--table", help="Write only the state's own table, as Word or xlsx.")
    ] = False,
    language: Annotated[
        str | None, typer.Option(help="With --state: the language's code, such as it.")
    ] = None,
) -> None:
    """Write the report of point 3.1.3, as PDF, Word, HTML or xlsx by the file's ending."""
    if (ending := output.suffix.lower()) not in (".pdf", ".docx", ".html", ".xlsx"):
        raise UsageError(f"{output} must end in .pdf, .docx, .html or .xlsx")
    path = f"/assessments/{year}/report{ending}"
    asked = {"state": state, "advice": advice or None}
    if table:
        if not state or advice or ending not in (".docx", ".xlsx"):
            raise UsageError("--table needs --state and a .docx or .xlsx file, and has no advice")
        path, asked = f"/assessments/{year}/states/{quote(state, safe='')}/table{ending}", {}
    sent = await save(where, output, path, edition=edition, language=language, **asked)
    tell(f"Wrote {output}.")
    if edition is None:
        # Only the portal knows which one it chose, and it says so in the file's name.
        if found := re.search(r"-edition-(\d+)", sent.headers.get("content-disposition", "")):
            tell(f"note: this is edition {found[1]}; for later changes, give --edition draft")
        else:
            tell(f"note: no edition of {year} stands, so this is the draft")
