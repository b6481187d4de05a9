"""Markdown's pipe tables. A row keeps the number of its line, so that errors can point to it."""

import re

from railcst.text import say

from .._sheet import Cell, Sheet
from ..errors import Report
from ..limits import check_extent
from .flow import raised, tidy

_STRUCK = re.compile(r"~~[^~]*~~|<(s|del)>[^<]*</\1>")


def _is_rule(line: str) -> bool:
    return "|" in line and "--" in line and not line.strip("|-+: \t\r")


def has_pipe_table(text: str) -> bool:
    return any(map(_is_rule, text[:60_000].splitlines()))


def _cell(text: str) -> str:
    if re.search(r"[*_`<\[\\]", text):
        text = re.sub(r"(?<!\w)(\*\*|__|\*|_|`)([^*`]{1,200}?)\1(?!\w)", r"\2", text)
        text = re.sub(
            r"<sup>([^<]*)</sup>|\[\^(\w+)\]:?", lambda m: raised(m[1] or m[2] or ""), text
        )
        text = re.sub(r"<br ?/?>", " ", text)
        text = re.sub(r"\\([|*_])", r"\1", text)
    return tidy(text)


def pipe_sheet(text: str, report: Report) -> Sheet:
    check_extent(text.count("\n"), text.count("|"))
    rows: list[list[Cell]] = []
    line_numbers = []
    for number, whole in enumerate(text.splitlines()):
        line = _STRUCK.sub("", whole).strip()
        if line != whole.strip():
            report.note(f"row {number + 1}", say("formats.struck_out"))
        if _is_rule(line):  # An empty row would part the header from a row of units below it.
            continue
        line_numbers.append(number + 1)
        if line.startswith("```"):
            rows.append([])
        elif "|" in line:
            cells = re.split(r"(?<!\\)\|", line.removeprefix("|").removesuffix("|"))
            rows.append([_cell(cell) for cell in cells])
        else:
            rows.append([_cell(line.lstrip("#> "))])
    return Sheet("", rows, "|", line_numbers=tuple(line_numbers))
