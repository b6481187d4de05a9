"""The `railcst` command."""

import gc
import os
import sys
import traceback
from itertools import pairwise
from typing import Annotated, NoReturn

import typer

from railcst import __version__
from railcst.text.secrecy import hide, without_secrets

from .collector import collector_paused
from .errors import CommandError
from .help import Root, drop_python_types

# Every command waits for what this module imports. `contents` names the rest.
app = typer.Typer(
    cls=Root, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)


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
    from railcst.formats.errors import BadValueError, InputError
    from railcst.method import MethodError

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


def _fail(error: Exception) -> NoReturn:
    from railcst.formats.columns import READY_FILE_HEADER

    from .output import tell

    if (explained := _explained(error)) is None:
        sys.exit(without_secrets("".join(traceback.format_exception(error))).rstrip())
    errors, header, rows = without_secrets(explained[0]).partition(f"\n{READY_FILE_HEADER}")
    for line in errors.splitlines():
        tell(f"error: {line}")
    for line in (header + rows).strip().splitlines():  # Bare, so that it can be copied.
        tell(line)
    sys.exit(explained[1])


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
    # httpx would load its own command line, with Click, Rich and Pygments. It can do without.
    sys.modules.setdefault("httpx._main", None)  # type: ignore[arg-type]
    tune_collector()
    drop_python_types()
    _hide_token()
    try:
        with collector_paused():
            app(prog_name="railcst")
    except Exception as error:
        _fail(error)
