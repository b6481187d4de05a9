"""The `railcst` command."""

import gc
import os
import sys
import traceback
from itertools import pairwise
from typing import Annotated

import typer

from railcst import __version__
from railcst.formats import InputError
from railcst.formats.columns import READY_FILE_HEADER
from railcst.formats.errors import BadValueError
from railcst.method import MethodError
from railcst.text.secrecy import hide, without_secrets

from .commands import (
    advice,
    approvals,
    assessment,
    audit,
    calc,
    cases,
    doctor,
    doubts,
    explain,
    files,
    keys,
    notifications,
    people,
    report,
    returns,
    rules,
    run,
    site,
    stack,
    targets,
    tokens,
)
from .errors import CommandError
from .help import ByUser, drop_python_types
from .output import tell

app = typer.Typer(
    cls=ByUser, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)
for part in (run, files, returns, explain, report, site, stack, doctor):
    app.add_typer(part.app)
calc.app.add_typer(advice.on_files)
for part in (
    calc,
    targets,
    assessment,
    cases,
    audit,
    advice,
    rules,
    keys,
    notifications,
    people,
    approvals,
    doubts,
):
    app.add_typer(part.app, name=part.__name__.rpartition(".")[2])
app.add_typer(tokens.app, name="token")


def _version(asked: bool) -> None:
    if asked:
        print(f"railcst {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_version, is_eager=True)
    ] = False,
) -> None:
    """Set and assess railway safety targets under Commission Decision 2009/460/EC."""


def _explained(error: Exception) -> tuple[str, int] | None:
    if isinstance(error, CommandError):
        return str(error), error.exit_code
    if isinstance(error, InputError | BadValueError | MethodError):
        return str(error), 2
    import asyncpg
    from pydantic import ValidationError

    from railcst.audit.proofs import UnsignedError
    from railcst.eventlog import UNAVAILABLE
    from railcst.eventlog.migrate import SchemaError

    if isinstance(error, ValidationError) and error.title == "Settings":
        named = ((e["loc"], e["msg"].removeprefix("Value error, ")) for e in error.errors())
        causes = (f"RAILCST_{str(at[0]).upper()}: {cause}" if at else cause for at, cause in named)
        return "\n".join(causes), 2
    if isinstance(error, (*UNAVAILABLE, SchemaError, UnsignedError, asyncpg.PostgresError)):
        return str(error) or repr(error), 3
    return None


def tune_collector() -> None:
    """Events are many small objects with no cycles, which it would walk again and again."""
    gc.set_threshold(50_000, 20, 20)


def _hide_token() -> None:
    hide(os.environ.get("RAILCST_TOKEN", ""))
    for before, word in pairwise(sys.argv):
        if before == "--token" or word.startswith("--token="):
            hide(word.removeprefix("--token="))


def main() -> None:
    # The linear algebra libraries would start threads that nothing here uses.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    tune_collector()
    drop_python_types()
    _hide_token()
    try:
        app(prog_name="railcst")
    except Exception as error:
        if (explained := _explained(error)) is None:
            sys.exit(without_secrets(traceback.format_exc()).rstrip())
        errors, header, rows = without_secrets(explained[0]).partition(f"\n{READY_FILE_HEADER}")
        for line in errors.splitlines():
            tell(f"error: {line}")
        for line in (header + rows).strip().splitlines():  # Bare, so that it can be copied.
            tell(line)
        sys.exit(explained[1])
