"""A whole assessment through the services."""

import os
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from railcst.formats.countries import read_state

from ..errors import UsageError
from ..inputs import AssessmentFiles
from ..options import Format, LocalLog, ShowAll, Style, Years, command, year_range
from ..output import headline_of, show, show_results, tell
from .cases import show_cases

app = typer.Typer()
_Kept = Annotated[Path | None, typer.Option(help="Keep the log in this folder.")]
_HistoricalUntil = Annotated[
    int, typer.Option(help="Years up to this are a record of the past, and open no case.")
]


@contextmanager
def _kept_or_temporary(data: Path | None) -> Iterator[LocalLog]:
    if data:
        yield LocalLog(data)
        return
    if os.environ.get("RAILCST_DATA"):
        tell("note: this command ignores RAILCST_DATA, and keeps no log without --data")
    with tempfile.TemporaryDirectory(prefix="railcst-") as folder:
        yield LocalLog(Path(folder))


@command(app)
async def run(
    files: AssessmentFiles,
    years: Years,
    data: _Kept = None,
    historical_until: _HistoricalUntil = 0,
    show_all: ShowAll = False,
    style: Format = Style.TABLE,
) -> None:
    """Assess files through the services, and publish year by year."""
    from ..batch import Batch, publish_batch
    from ..local import operate

    batch = Batch(**vars(files), years=year_range(years), historical_until=historical_until)
    # First here, so that a bad second file does not leave the first one stored.
    files.read().warn()
    tell("Starting PostgreSQL, the broker and the services ...")
    with _kept_or_temporary(data) as place:
        async with operate(place, services=True) as context:
            results, cases = await publish_batch(context, batch)
    tell(f"{len(cases)} Article 5 cases are on record for these years.")
    show_results(style, results, fold=not show_all)


@command(app)
async def console(
    files: AssessmentFiles,
    years: Annotated[
        str | None, typer.Option(help="Also publish these. Default: drafts only.")
    ] = None,
    data: _Kept = None,
    historical_until: _HistoricalUntil = 0,
    port: Annotated[int, typer.Option(min=0, max=65535, help="Default: any free one.")] = 0,
    authority: Annotated[
        list[str] | None, typer.Option(help="Also print a link for this state's authority.")
    ] = None,
) -> None:
    """Show your own files in the console, until Ctrl-C."""
    from ..batch import Batch
    from ..serving import run_embedded

    span = year_range(years) if years else range(0)
    batch = Batch(**vars(files), years=span, historical_until=historical_until)
    inputs = files.read()
    states = [read_state(each) for each in authority or ()]
    if unknown := [each for each in states if each not in inputs.returns]:
        raise UsageError(f"the files hold no return of {unknown[0]}")
    with _kept_or_temporary(data) as place:
        assert place.data
        await run_embedded(place.data, port, example=False, batch=batch, authorities=states)


def _summarise(results: Sequence[Any]) -> None:
    print("\nOutcomes (made-up figures for fictional states)\n")
    counts = Counter((each["year"], each["outcome"]) for each in results)
    outcomes = sorted({outcome for _, outcome in counts})
    years = sorted({year for year, _ in counts})
    rows = [{"year": year} | {each: counts[year, each] for each in outcomes} for year in years]
    show(Style.TABLE, ("year", *outcomes), rows)
    print(f"\n{headline_of(results)}")
    print("\nResults that are not acceptable\n")
    columns = ("year", "state", "category", "outcome", "provisional", "action", "note")
    show(Style.TABLE, columns, [each for each in results if each["outcome"] != "acceptable"])


@command(app)
async def demo() -> None:
    """Run the example of fictional states on a temporary stack."""
    from ..batch import EXAMPLE, publish_batch
    from ..local import in_process, local_actor, operate

    tell("Starting PostgreSQL, the broker and the services ...")
    with _kept_or_temporary(None) as place:
        async with operate(place, services=True) as context:
            results, cases = await publish_batch(context, EXAMPLE)
            client, excluded = in_process(context, local_actor("agency")), []
            for each in (each for each in results if each["step2"]):
                path = "/assessments/{year}/{state}/{category}".format(**each)
                exclusion = (await client.get(path))["result"]["trace"]["exclusion"]
                if exclusion and exclusion["status"] == "excluded":
                    excluded.append(each | {"accident_of": exclusion["recent"]["date"]})
    _summarise(results)
    print("\nSingle accidents excluded (point 3.2.3)\n")
    show(Style.TABLE, ("year", "state", "category", "accident_of", "outcome"), excluded)
    print("\nArticle 5 actions\n")
    show_cases(Style.TABLE, cases)
    tell(
        "\nEverything is stopped again. `railcst up --example` keeps it running, with the console."
    )
