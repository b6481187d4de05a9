"""Advice, on files (under `calc`) and on a stack."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from railcst.advice import LABEL
from railcst.advice import chance as luck
from railcst.formats.countries import read_state
from railcst.formats.output import Row
from railcst.method import window
from railcst.method.exact import exact_text
from railcst.method.readings import DEFAULT_READINGS
from railcst.text import say

from ..errors import UsageError
from ..help import group
from ..inputs import AssessmentFiles, read_inputs
from ..options import (
    Choices,
    Format,
    OfTheSet,
    Reading,
    Returns,
    Stack,
    Style,
    TargetsFile,
    Years,
    command,
    year_range,
)
from ..output import before_and_after, show, tell
from ..steps import ask

app = group("How firm outcomes are. Advice only: it changes no legal outcome.")
on_files = typer.Typer()
Year = Annotated[int, Option(help="The assessment year.")]
# A table is quoted by people, so its headings must not read as a quota.
_FOR_PEOPLE = {
    "headroom_fwsi": "step2_fails_above_fwsi",
    "allowed_accidents": "step4_fails_above_accidents",
}


@dataclass
class Sampling:
    draws: Annotated[int, Option(help="How many histories.")] = luck.Sampling.draws
    seed: int = luck.Sampling.seed
    rise_years: Annotated[int, Option(help="How long a rise has lasted.")] = (
        luck.Sampling.rise_years
    )


@dataclass
class Changes:
    figure: Annotated[list[str] | None, Option(help="STATE:YEAR:FIGURE=VALUE.")] = None
    target: Annotated[list[str] | None, Option(help="STATE:UNIT=VALUE, in FWSI per km.")] = None
    recalculate_in: Annotated[int | None, Option(help="Set the NRVs anew in this year.")] = None


def _show_outlook(style: Style, rows: Sequence[Row]) -> None:
    tell(f"{LABEL}\n{say('outlook.no_quota')}")
    columns = ["state", "category", "headroom_fwsi", "allowed_accidents", "step3", "note"]
    if style is Style.TABLE:
        columns = [_FOR_PEOPLE.get(name, name) for name in columns]
        rows = [{_FOR_PEOPLE.get(name, name): cell for name, cell in row.items()} for row in rows]
    show(style, columns, rows)


def _show_chances(style: Style, rows: Sequence[Row]) -> None:
    tell(f"{LABEL}\n{luck.MODEL}")
    shares = ("flagged_at_nrv", "caught_at_50", "caught_at_100", "error")
    show(style, ("state", "category", *shares, "note"), rows)


def _show_moves(style: Style, moves: Sequence[Row], notes: Sequence[str]) -> None:
    for note in notes:
        tell(f"note: {note}")
    tell(f"{LABEL}\nOutcomes that would move: {len(moves)}.")
    rows = [before_and_after(each) for each in moves]
    show(style, ("year", "state", "category", "before", "after"), rows, moves)


@command(on_files, "outlook")
def outlook_of_files(
    files: AssessmentFiles,
    year: Year,
    bases: Annotated[
        Path | None, Option(help="A returns table with the latest year's scaling bases.")
    ] = None,
    style: Format = Style.TABLE,
) -> None:
    """Advice: where the test begins to fail in the window's latest year. It is no quota."""
    from railcst.advice import headroom

    latest, readings = window(year)[-1], files.choices.readings
    inputs = files.read()
    given = {}
    if bases:
        spelling = Reading(decimal=files.reading.decimal, encoding=files.reading.encoding)
        found = read_inputs([bases], spelling, readings.prevailing_source).returns
        if not (given := {state: rows[latest] for state, rows in found.items() if latest in rows}):
            raise UsageError(f"{bases} has no row for {latest}, the latest year of the window")
    inputs.warn()
    rows: list[dict[str, Any]] = []
    for each in headroom.outlook(inputs.evidence, year, readings, given):
        most = each.headroom_fwsi
        rows.append(asdict(each) | {"headroom_fwsi": None if most is None else exact_text(most)})
    _show_outlook(style, rows)


@command(on_files, "chance")
def chance_of_files(
    returns: Returns,
    targets: TargetsFile,
    year: Year,
    reading: Reading,
    of_the_set: OfTheSet,
    choices: Choices,
    sampling: Sampling,
    state: str | None = None,
    style: Format = Style.TABLE,
) -> None:
    """Advice: how often luck alone flags a state, and how often a real rise is caught."""
    readings, how = choices.readings, luck.Sampling(**asdict(sampling))
    inputs = read_inputs(returns, reading, readings.prevailing_source, targets, None, of_the_set)
    inputs.warn()
    found = luck.chances(inputs.evidence, year, readings, how, read_state(state) if state else None)
    _show_chances(style, [asdict(each) for each in found])


@command(on_files, "what-if")
def what_if_of_files(
    files: AssessmentFiles, years: Years, changes: Changes, style: Format = Style.TABLE
) -> None:
    """Advice: the outcomes that would move under other figures, targets or readings."""
    from railcst.advice import what_if as scenarios
    from railcst.formats.scenarios import read_figure_change, read_target_change

    scenario = scenarios.Scenario(
        [scenarios.FigureChange(*read_figure_change(each)) for each in changes.figure or ()],
        [read_target_change(each) for each in changes.target or ()],
        files.choices.readings,
        changes.recalculate_in,
    )
    span, usual = year_range(years), DEFAULT_READINGS
    inputs = files.read(usual.prevailing_source)
    inputs.warn()
    moves = scenarios.what_if(inputs.evidence, span, usual, scenario, inputs.disagreements)
    _show_moves(style, [asdict(each) for each in moves], scenario.notes(span))


@command(app)
async def outlook(
    year: Year,
    where: Stack,
    state: str | None = None,
    base: Annotated[list[str] | None, Option(help="With --state: such as train_km=1.2e8.")] = None,
    style: Format = Style.TABLE,
) -> None:
    """Where the test begins to fail in the window's latest year. It is no quota."""
    found = await ask(where, "/advice/outlook", year, state=state, base=base)
    _show_outlook(style, found["results"])


@command(app)
async def chance(
    year: Year,
    where: Stack,
    sampling: Sampling,
    state: str | None = None,
    style: Format = Style.TABLE,
) -> None:
    """How often luck alone flags a state, and how often a real rise is caught."""
    found = await ask(where, "/advice/chance", year, state=state, **asdict(sampling))
    _show_chances(style, found["results"])


@command(app)
async def what_if(
    years: Years, where: Stack, changes: Changes, choices: Choices, style: Format = Style.TABLE
) -> None:
    """The outcomes that would move under other figures, targets or readings."""
    span, query = year_range(years), asdict(changes) | asdict(choices)
    found = await ask(where, "/advice/what-if", span[0], last_year=span[-1], **query)
    _show_moves(style, found["results"], found.get("notes", ()))
