"""A command loads only what it needs, and shows on a terminal that it is at work."""

import os
import pty
import subprocess
import sys

import pytest
import typer

from railcst_cli.contents import COMMANDS
from railcst_cli.main import app

LOADED = """
import sys
from railcst_cli.main import main
try:
    main()
finally:
    print("\\nloaded:", *(name for name, module in sys.modules.items() if module))
"""
SERVERS = {"railcst.events", "asyncpg", "aiokafka", "fastapi", "structlog"}
NUMBERS_AND_LISTS = {"scipy", "numpy", "pycountry"}
WORKBOOKS = {"python_calamine", "xlsxwriter", "railcst.formats._cells.workbook"}
HEAVY = SERVERS | NUMBERS_AND_LISTS | WORKBOOKS | {"pygments", "markdown_it"}
# The command's first line of progress is what lets it go on, so no clock decides.
SLOW = """
import sys
import typer
from railcst_cli import options, output, progress
progress.PAUSE = 0.01
app = typer.Typer()
@options.command(app)
def slow():
    input()
    output.tell("a note")
    print("a result")
app(prog_name="slow")
"""


def run(*words, code=0):
    command = [sys.executable, "-c", LOADED, *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == code, done.stderr
    printed, _, loaded = done.stdout.rpartition("loaded:")
    return printed + done.stderr, set(loaded.split())


def test_the_first_help_loads_no_command():
    printed, loaded = run("--help")
    assert all(f" {name} " in printed for name in COMMANDS)
    assert not loaded & (HEAVY | {"pydantic", "asyncio", "railcst.method", "railcst_cli.commands"})


def test_assessing_csv_files_loads_nothing_heavy(tmp_path):
    run("example", tmp_path)
    files = tmp_path / "returns.csv", "--targets", tmp_path / "targets.csv"
    printed, loaded = run("calc", "assess", *files, "--years", "2016-2026", "--format", "json")
    assert '"bound": ' in printed  # Step 4 was reached.
    assert not loaded & (HEAVY | {"rich", "httpx", "asyncio"})


def test_sending_a_file_does_not_load_the_reader():
    portal = "--url", "unknown://portal", "--token", "made-up-token"
    printed, loaded = run("submit", __file__, *portal, code=3)
    assert "does not answer" in printed
    assert not loaded & (HEAVY | {"rich", "railcst.formats.reader"})


def test_a_mistyped_command_gets_a_suggestion():
    assert "Did you mean 'submit'" in run("sumbit", code=2)[0]


def test_the_contents_list_every_command_as_it_describes_itself():
    root = typer.main.get_command(app)
    assert root.get_command(None, "unknown") is None  # This loads them all.
    assert root.commands.keys() == COMMANDS.keys()
    for name, listed in COMMANDS.items():
        first_paragraph = root.commands[name].help.partition("\n\n")[0]
        assert listed.module is None or listed.summary == " ".join(first_paragraph.split())


@pytest.mark.parametrize("on_a_terminal", [True, False])
def test_progress_shows_only_on_a_terminal_and_leaves_nothing_behind(on_a_terminal):
    screen, stderr = pty.openpty() if on_a_terminal else os.pipe()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": stderr}
    with subprocess.Popen([sys.executable, "-c", SLOW], **pipes) as process:
        shown = os.read(screen, 4096) if on_a_terminal else b""
        assert process.communicate(b"\n")[0] == b"a result\n"
    os.write(stderr, b"$")
    while not shown.endswith(b"$"):
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(stderr)
    if on_a_terminal:
        assert shown.startswith(b"\rslow: working, ")
        assert [as_seen(row) for row in shown.decode().split("\n")] == ["a note", "$"]
    else:
        assert shown == b"a note\n$"


def as_seen(row):
    seen = ""
    for text in row.split("\r"):
        seen = text + seen[len(text) :]
    return seen.rstrip()
