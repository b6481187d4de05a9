"""Options that several commands share, and the way a function becomes a command."""

import inspect
import re
import signal
from collections.abc import Callable, Collection, Coroutine, Iterable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import asdict, dataclass, is_dataclass
from enum import StrEnum
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import typer
from typer import Argument, Option

from railcst.formats import File, Network, ReadOptions, SetDetails
from railcst.method import Readings, Source, Step4Reading, window

from .collector import resume_collector
from .errors import UsageError
from .progress import progress

DEFAULT_FOLDER = Path("railcst-data")
C = TypeVar("C", bound=Callable[..., Any])


class Style(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


Format = Annotated[Style, Option("--format", help="How results are printed.")]
Returns = Annotated[list[Path], Argument(help="Files of returns, read as one submission.")]
TargetsFile = Annotated[
    Path, Option("--targets", help="A targets table, or the Official Journal's tables.")
]
Years = Annotated[str, Option(help="Assessment years: 2026, or 2016-2026.")]
Reason = Annotated[str, Option(help="Why; kept in the log.")]
Edition = Annotated[str | None, Option(help="A number, or draft. Default: the latest published.")]
ShowAll = Annotated[bool, Option("--all", help="In a table, also the rows with no NRV.")]
Output = Annotated[Path, Option("--output", "-o", help="The file to write.")]
_STACK, _FILES, _READINGS, _EFFECTS = "Stack", "Reading files", "Readings", "Effects"
_SET = "Targets, where the file does not say"


def _in(panel: str, text: str, *names: str, **more: Any) -> Any:
    return Option(*names, help=text, rich_help_panel=panel, **more)


@dataclass
class LocalLog:
    """A log that the operator can open: in a folder, or else by RAILCST_DATABASE_URL."""

    data: Annotated[
        Path | None, _in(_STACK, "The embedded stack's folder.", envvar="RAILCST_DATA")
    ] = None


@dataclass
class Stack(LocalLog):
    """The stack that a command talks to: a portal by its address, or else a local log."""

    url: Annotated[str | None, _in(_STACK, "A portal's address.", envvar="RAILCST_URL")] = None
    token: Annotated[str | None, _in(_STACK, "The token for --url.", envvar="RAILCST_TOKEN")] = None
    role: Annotated[
        str | None, _in(_STACK, "Without --url: the role, such as authority:QM.", "--as")
    ] = None
    as_of: Annotated[str | None, _in(_STACK, "Answer as of a log position or a time.")] = None

    def choose(self, typed: Collection[str]) -> None:
        """Settles on a portal or a folder. What was typed goes before the environment."""
        remote = {"url", "token"}.intersection(typed)
        if remote and "data" in typed:
            raise UsageError("give either --data, or --url and --token")
        if remote and not self.url:
            raise UsageError("--token needs --url (or RAILCST_URL)")
        if remote:
            self.data = None
        elif self.data:
            self.url = self.token = None


@dataclass
class StepOptions(Stack):
    dry_run: Annotated[
        bool, _in(_EFFECTS, "Show what it would change, and store nothing.", "--dry-run")
    ] = False
    expect_effects: Annotated[
        str | None, _in(_EFFECTS, "A dry run's digest. Other effects are refused.")
    ] = None


@dataclass
class Reading:
    source: Annotated[
        list[str] | None, _in(_FILES, "csi, annex_h or traffic; FILE=SOURCE for one file.")
    ] = None
    prefer: Annotated[list[str] | None, _in(_FILES, "The file that prevails within a source.")] = (
        None
    )
    network: Annotated[Network, _in(_FILES, "The network (Article 2).")] = Network.IN_SCOPE
    decimal: Annotated[Literal["point", "comma"] | None, _in(_FILES, "The decimal mark.")] = None
    date_order: Annotated[Literal["dmy", "mdy"] | None, _in(_FILES, "Day or month first.")] = None
    encoding: Annotated[str | None, _in(_FILES, "A code page, such as cp1250.")] = None
    era_code: Annotated[
        list[str] | None, _in(_FILES, 'CODE=HEADING, such as "R01=train-km (million)".')
    ] = None
    columns: Annotated[Path | None, _in(_FILES, "A table that says what headings mean.")] = None
    for_state: Annotated[str | None, _in(_FILES, "The state, for a table that names none.")] = None

    @property
    def _columns(self) -> dict[str, str]:
        if not self.columns:
            return {}
        from railcst.formats.columns import read_columns  # Late, because it loads the reader.

        return read_columns(File.load(self.columns))

    @property
    def options(self) -> ReadOptions:
        sources = {}
        for file, _, name in (each.rpartition("=") for each in self.source or ()):
            name = name.lower().replace("-", "_").replace("annexh", "annex_h")
            if name not in list(Source):
                raise UsageError(f"--source takes {', '.join(Source)}, not {name!r}")
            sources[file] = Source(name)
        codes = dict(each.partition("=")[::2] for each in self.era_code or ())
        return ReadOptions(
            sources.pop("", None),
            sources,
            self.network,
            tuple(self.prefer or ()),
            self.decimal,
            self.date_order,
            self.encoding,
            codes,
            self._columns,
            self.for_state,
        )

    @property
    def spelling(self) -> ReadOptions:
        """For a file beside the returns, to which only the ways of writing apply."""
        return ReadOptions(
            decimal=self.decimal,
            date_order=self.date_order,
            encoding=self.encoding,
            columns=self._columns,
            state=self.for_state,
        )


@dataclass
class OfTheSet:
    """For a file of targets."""

    set_name: Annotated[str | None, _in(_SET, "The set's name.", "--set")] = None
    base_years: Annotated[str | None, _in(_SET, "Its base years, such as 2004-2009.")] = None
    applies_from: Annotated[int | None, _in(_SET, "Its first assessment year.")] = None
    confirm_unusual: Annotated[
        bool,
        _in(
            _SET,
            "Take values that are zero, or far outside any real railway's.",
            "--confirm-unusual",
        ),
    ] = False

    @property
    def details(self) -> SetDetails:
        return SetDetails(**asdict(self))


def as_sent(options: ReadOptions | SetDetails) -> dict[str, Any]:
    """Only what was given, so that a portal of an earlier release takes it too."""
    return {name: value for name, value in asdict(options).items() if value}


@dataclass
class Choices:
    step4: Annotated[Step4Reading | None, _in(_READINGS, "The reading of step 4.")] = None
    content: Annotated[str | None, _in(_READINGS, "The bound's content (0.95).")] = None
    confidence: Annotated[str | None, _in(_READINGS, "The bound's confidence (0.95).")] = None
    prevailing_source: Annotated[Source | None, _in(_READINGS, "Which source wins (csi).")] = None

    @property
    def given(self) -> dict[str, Any]:
        found = {name: value for name, value in asdict(self).items() if value is not None}
        for name in found.keys() & {"content", "confidence"}:
            if not re.fullmatch(r"0\.[0-9]{1,12}", found[name]):
                raise UsageError(f"--{name} takes a number such as 0.95")
            found[name] = Fraction(found[name])
        return found

    @property
    def readings(self) -> Readings:
        return Readings(**self.given)


def year_range(text: str) -> range:
    match = re.fullmatch(r"\s*([0-9]{4})(?:\s*[-–]\s*([0-9]{4}))?\s*", text)
    if not match or (match[2] or match[1]) < match[1]:
        raise UsageError(f"--years takes a year or a rising range such as 2016-2026, not {text!r}")
    first, last = int(match[1]), int(match[2] or match[1])
    window(first), window(last)
    return range(first, last + 1)


def pairs(given: Iterable[str] | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, mark, value in (each.partition("=") for each in given or ()):
        if not mark or name.strip() in found:
            raise UsageError(
                f"expected NAME=VALUE, with each name once, not {name + mark + value!r}"
            )
        found[name.strip()] = value.strip()
    return found


def _run(work: Coroutine[Any, Any, None]) -> None:
    """A signal cancels the work once, so that its clean-up runs to the end."""
    import asyncio

    import uvloop

    async def guarded() -> None:
        task = asyncio.current_task()
        assert task
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
                task.get_loop().add_signal_handler(
                    number, lambda: task.cancelling() or task.cancel()
                )
        await work

    resume_collector()  # This work may go on for months.
    try:
        uvloop.run(guarded())
    except asyncio.CancelledError:
        raise typer.Exit(130) from None


def _flat(function: Callable[..., Any]) -> Iterator[inspect.Parameter]:
    """Its parameters, with each group of options replaced by the options in it."""
    for parameter in inspect.signature(function).parameters.values():
        if is_dataclass(parameter.annotation):
            yield from _flat(parameter.annotation)  # type: ignore[arg-type]
        else:
            yield parameter.replace(kind=parameter.KEYWORD_ONLY)


def _call(function: Callable[..., Any], given: Mapping[str, Any], typed: Collection[str]) -> Any:
    """The way back from `_flat`."""
    arguments = {}
    for name, parameter in inspect.signature(function).parameters.items():
        kind = parameter.annotation
        arguments[name] = _call(kind, given, typed) if is_dataclass(kind) else given[name]  # type: ignore[arg-type]
        if isinstance(arguments[name], Stack):
            arguments[name].choose(typed)
    return function(**arguments)


def command(
    app: typer.Typer, name: str | None = None, *, shows_progress: bool = True
) -> Callable[[C], C]:
    """Like `app.command`, but the function may be async and may take the option groups above."""

    def register(function: C) -> C:
        def call(click_context: typer.Context, **given: Any) -> None:
            sources = {each: click_context.get_parameter_source(each) for each in given}
            typed = [each for each, s in sources.items() if s and s.name == "COMMANDLINE"]
            with progress(click_context.command_path) if shows_progress else nullcontext():
                if inspect.iscoroutine(result := _call(function, given, typed)):
                    _run(result)

        parameters = [inspect.signature(call).parameters["click_context"], *_flat(function)]
        call.__doc__ = function.__doc__
        call.__annotations__ = {each.name: each.annotation for each in parameters}
        call.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        app.command(name or function.__name__.replace("_", "-"))(call)
        return function

    return register
