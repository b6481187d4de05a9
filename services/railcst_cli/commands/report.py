"""The annual report."""

from typing import Annotated

import typer

from ..errors import UsageError
from ..options import Edition, Output, Where, command
from ..output import say, writing

app = typer.Typer()


@command(app)
async def report(
    year: Annotated[int, typer.Option(help="The assessment year.")],
    output: Output,
    where: Where,
    edition: Edition = None,
) -> None:
    """Write the report of point 3.1.3, as PDF, HTML or xlsx by the file's ending."""
    from ..connect import connect

    if (ending := output.suffix.lower()) not in (".pdf", ".html", ".xlsx"):
        raise UsageError(f"{output} must end in .pdf, .html or .xlsx")
    async with connect(where) as client:
        response = await client.fetch(f"/assessments/{year}/report{ending}", edition=edition)
    with writing(output) as stream:
        stream.write(response.content)
    say(f"Wrote {output}.")
