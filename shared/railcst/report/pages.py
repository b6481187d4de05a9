"""The report as HTML and as PDF."""

import json
from dataclasses import asdict
from importlib.resources import files
from typing import Any

from railcst.explain.words import Table
from railcst.formats.output import printable
from railcst.text.language import current
from railcst.text.translation import spoken

from . import columns
from .model import Document, Part, numbered

_SHORT = 10, 1500
"""A table of at most so many rows and letters is kept on one page."""


def _cleaned(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _cleaned(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_cleaned(each) for each in value]
    # The PDF gives a tab no width, which would join two words or numbers.
    return printable(value).replace("\t", " ") if isinstance(value, str) else value


def _table(table: Table, part: Part) -> dict[str, Any]:
    rows, letters = _SHORT
    # A line break takes the room of a line.
    size = sum(
        len(cell) + 40 * cell.count("\n") for row in (*table.rows, table.notes) for cell in row
    )
    return vars(table) | {
        "aligned": columns.alignments(table),
        "widths": columns.widths(table, part.wide),
        "is_short": len(table.rows) <= rows and size <= letters,
    }


def _part(part: Part) -> dict[str, Any]:
    charts = [{"title": c.title, "svg": c.svg, "description": c.description} for c in part.charts]
    return vars(part) | {"tables": [_table(each, part) for each in part.tables], "charts": charts}


def _as_data(document: Document) -> Any:
    laid_out = {
        "language": current().code,
        "cover": asdict(document.cover) if document.cover else None,
        "front": [_part(each) for each in document.front],
        "parts": [_part(each) for each in numbered(document).parts],
    }
    return _cleaned(vars(document) | laid_out)


def html(document: Document) -> bytes:
    from jinja2 import Environment, PackageLoader

    from railcst.text.templates import translating

    templates = Environment(loader=PackageLoader(__package__, "."), autoescape=True)
    translating(templates, spoken)
    return templates.get_template("report.html").render(_as_data(document)).encode()


def pdf(document: Document) -> bytes:
    import typst

    # As data, never as markup: nothing that a user typed can be run.
    inputs = {"report": json.dumps(_as_data(document))}
    return typst.compile((files(__package__) / "report.typ").read_bytes(), sys_inputs=inputs)
