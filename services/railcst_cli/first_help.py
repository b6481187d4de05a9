"""`railcst --help`, drawn as Typer draws the other pages.

Typer's own drawing loads a Markdown parser and a syntax highlighter, which doubles the wait.
"""

from collections.abc import Mapping

from rich.console import Console
from rich.padding import Padding
from rich.panel import Panel
from rich.table import Table
from rich.text import Text

from .contents import COMMANDS, PANELS


def _panel(title: str, rows: Mapping[str, str], name_width: int) -> Panel:
    table = Table(box=None, show_header=False, expand=True, pad_edge=False)
    table.add_column(style="bold cyan", no_wrap=True, width=name_width)
    table.add_column(ratio=1)
    for name, summary in rows.items():
        table.add_row(Text(name), Text(summary))
    return Panel(table, title=Text(title), title_align="left", border_style="dim")


def show_first_help(usage: str, purpose: str, options: Mapping[str, str]) -> None:
    console = Console(highlight=False)
    heading = Text(usage, style="bold")
    heading.highlight_words(["Usage:"], "yellow")
    console.print(Padding(heading, 1))
    console.print(Padding(Text(purpose), (0, 1, 1, 1)))
    name_width = max(map(len, COMMANDS))
    console.print(_panel("Options", options, name_width))
    for title, commands in PANELS.items():
        summaries = {name: listed.summary for name, listed in commands.items()}
        console.print(_panel(title, summaries, name_width))
