"""The report as HTML and as PDF."""

import json
from dataclasses import asdict
from importlib.resources import files
from typing import Any

from railcst.explain.words import numeric_columns
from railcst.formats.output import printable

from .model import Document


def _cleaned(value: Any) -> Any:
    if isinstance(value, dict):
        found = {key: _cleaned(each) for key, each in value.items()}
        return found | {"numeric": numeric_columns(value["rows"])} if "rows" in value else found
    if isinstance(value, list | tuple):
        return [_cleaned(each) for each in value]
    return printable(value) if isinstance(value, str) else value


def html(document: Document) -> bytes:
    from jinja2 import Environment, PackageLoader

    templates = Environment(loader=PackageLoader(__package__, "."), autoescape=True)
    return templates.get_template("report.html").render(_cleaned(asdict(document))).encode()


def pdf(document: Document) -> bytes:
    import typst

    # As data, never as markup: nothing that a user typed can be run.
    inputs = {"report": json.dumps(_cleaned(asdict(document)))}
    return typst.compile((files(__package__) / "report.typ").read_bytes(), sys_inputs=inputs)
