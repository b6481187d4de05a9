"""A result, a target or a case in plain words."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer

from railcst.formats.output import printable

from ..errors import UsageError
from ..options import Edition, Format, Stack, Style, command
from ..output import show, show_json
from ..steps import address, ask

app = typer.Typer()


def subject_path(words: Sequence[str]) -> str | None:
    """The API's address of STATE YEAR CATEGORY, or of a case."""
    match words:
        case ["case", case] | [case] if re.fullmatch(r"\w\w-\d{4}-\w+", case):
            return address("/cases", case)
        case [state, year, *category] if category and year.isdecimal():
            code = re.sub(r"[\s-]+", "_", " ".join(category).lower())
            return address("/assessments", year, state, code)
    return None


def _paragraph(text: str) -> None:
    print(textwrap.fill(printable(text), 98, initial_indent="  ", subsequent_indent="    "))


def _print(found: Mapping[str, Any]) -> None:
    print(printable(found["title"]))
    for section in found["sections"]:
        point = f" (point {section['point']})" if section["point"] else ""
        print(f"\n{section['heading']}{point}")
        for line in section["lines"]:
            _paragraph(line)
        for table in section["tables"]:
            print(f"\n{table['caption']}")
            rows = [dict(zip(table["columns"], row, strict=True)) for row in table["rows"]]
            show(Style.TABLE, table["columns"], rows)
    if figures := found["figures"]:
        print("\nThe figures, and their events: submission > return > indicators")
        rows = [each | {"events": " > ".join(map(str, each["events"]))} for each in figures]
        show(Style.TABLE, ("year", "figure", "value", "source", "file", "cell", "events"), rows)
        print("\nSubmissions")
        for position, each in sorted({each["events"][0]: each for each in figures}.items()):
            _paragraph(
                f"Event {position}: from {each['sender']} at {each['time']}, {each['submission']}"
            )
    if found["events"]:
        print("\nOther events behind it")
        rows = [each | {"files": ", ".join(each["files"])} for each in found["events"]]
        show(Style.TABLE, ("position", "what", "by", "files", "reason"), rows)


@command(app)
async def explain(
    subject: Annotated[
        list[str],
        typer.Argument(help="STATE YEAR CATEGORY, or: target SET STATE UNIT, or: case ID."),
    ],
    where: Stack,
    edition: Edition = None,
    style: Format = Style.TABLE,
) -> None:
    """Tell how a result, a target or a case came about, back to each file, cell and sender."""
    if subject[0] == "target" and len(subject) == 4:
        query = dict(zip(("name", "state", "unit"), subject[1:], strict=True))
        found = await ask(where, "/target-explanation", **query)
    elif path := subject_path(subject):
        found = await ask(where, f"{path}/explanation", edition=edition)
    else:
        raise UsageError("give STATE YEAR CATEGORY, or: target SET STATE UNIT, or: case ID")
    if style is Style.CSV:
        columns = ("year", "figure", "value", "source", "file", "cell", "sender", "submission")
        show(style, columns, found["figures"])
    else:
        (show_json if style is Style.JSON else _print)(found)
