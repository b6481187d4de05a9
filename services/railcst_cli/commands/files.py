"""Getting figures into the shape of a return, with no servers."""

from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from railcst.formats import Network
from railcst.formats.output import RETURNS_COLUMNS, TARGETS_COLUMNS, returns_rows, targets_rows
from railcst.formats.template import template as form
from railcst.method import Source
from railcst.method.exact import exact_text
from railcst.method.sources import prevailing
from railcst.text.language import ENGLISH, languages, speaking

from ..errors import UsageError
from ..help import group
from ..inputs import Inputs, read_inputs, read_targets
from ..options import Format, OfTheSet, Output, Reading, Style, command
from ..output import say_notes, show, tell, writing

app = typer.Typer()
download = group("Fetch public data.")
app.add_typer(download, name="download")
_CELLS = (
    "state",
    "year",
    "figure",
    "value",
    "source",
    "counted",
    "flag",
    "network",
    "file",
    "cell",
)


def _cells(inputs: Inputs, preferred: Source) -> list[dict[str, object]]:
    rows = []
    for (state, year), entries in inputs.contents.returns.items():
        in_scope = [e for e in entries if e.value is not None and e.network is Network.IN_SCOPE]
        for entry in entries:
            if entry.value is not None:
                rivals = (each.source for each in in_scope if each.figure == entry.figure)
                counted = entry in in_scope and entry.source is prevailing(rivals, preferred)
                about = {"state": state, "year": year, "counted": counted}
                rows.append(about | asdict(entry) | {"value": exact_text(entry.value)})
    return rows


@command(app)
def convert(
    reading: Reading,
    of_the_set: OfTheSet,
    files: Annotated[
        list[Path] | None, typer.Argument(help="Files of returns, read as one submission.")
    ] = None,
    targets: Annotated[Path | None, typer.Option(help="Instead, a file of NRVs and CSTs.")] = None,
    cells: Annotated[
        bool, typer.Option("--cells", help="One row per figure, with its source, flag and cell.")
    ] = False,
    skipped: Annotated[
        bool, typer.Option("--skipped", help="As --cells, with each number that was not read.")
    ] = False,
    prevailing_source: Annotated[Source, typer.Option(help="Which source wins.")] = Source.CSI,
    style: Format = Style.CSV,
) -> None:
    """Read spreadsheets and Eurostat or ERA files, and print one returns or targets table."""
    if targets and not (files or cells or skipped):
        contents = read_targets(targets, reading, of_the_set)
        say_notes(contents.notes)
        show(style, TARGETS_COLUMNS, [r for s in contents.target_sets for r in targets_rows(s)])
        return
    if targets or not files:
        raise UsageError("give either files of returns, or --targets without --cells and --skipped")
    if of_the_set != OfTheSet():
        raise UsageError("--set, --base-years, --applies-from and --confirm-unusual need --targets")
    inputs = read_inputs(files, reading, prevailing_source)
    if not inputs.returns:
        raise UsageError("these files hold accidents and no returns; give them as --accidents")
    inputs.warn()
    if inputs.contents.accidents:
        tell("note: the accidents in these files are no part of a returns table, and are left out")
    if skipped:
        left_out = [
            {"file": each.file, "cell": each.cell, "text": each.text, "skipped": each.reason}
            for each in inputs.contents.skipped
        ]
        show(style, (*_CELLS, "text", "skipped"), [*_cells(inputs, prevailing_source), *left_out])
    elif cells:
        show(style, _CELLS, _cells(inputs, prevailing_source))
    else:
        show(style, RETURNS_COLUMNS, returns_rows(inputs.returns))


@command(app)
def template(
    output: Output = Path("railcst-return.xlsx"),
    language: Annotated[str, typer.Option(help="Its language, such as it.")] = ENGLISH,
) -> None:
    """Write an xlsx form for returns and accidents, with definitions and cell validation."""
    if (code := language.lower()) not in languages():
        raise UsageError(f"there is no language {language!r}; there are {', '.join(languages())}")
    if output.exists():
        raise UsageError(f"{output} exists already, and may be filled in; name another --output")
    with writing(output) as stream, speaking(code):
        stream.write(form())
    tell(f"Wrote {output}.")


@command(app)
def example(folder: Annotated[Path, typer.Argument()] = Path("example")) -> None:
    """Write the example's returns, targets and accidents: made-up figures of fictional states."""
    sources = sorted((Path(__file__).parents[1] / "example").glob("*.csv"))
    if taken := [each.name for each in sources if (folder / each.name).exists()]:
        raise UsageError(f"{folder / taken[0]} exists already; name another folder")
    with suppress(OSError):  # Writing says what is wrong.
        folder.mkdir(parents=True, exist_ok=True)
    for source in sources:
        with writing(folder / source.name) as stream:
            stream.write(source.read_bytes())
        print(folder / source.name)


@command(download)
def eurostat(
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder.")] = Path("eurostat"),
    annex_h: Annotated[bool, typer.Option("--annex-h", help="Annex H statistics too.")] = False,
    base_url: Annotated[
        str | None, typer.Option(envvar="RAILCST_EUROSTAT_URL", help="A mirror.")
    ] = None,
) -> None:
    """Fetch the data sets that the method needs from Eurostat's public API."""
    from ..download import fetch_data_sets

    paths = fetch_data_sets(output, annex_h, base_url)
    print(*paths, sep="\n")
    # Two data sets give passenger train-km, and this one reaches further back.
    tell(f"Next: railcst convert {output}/*.csv.gz --prefer rail_tf_passmov.csv.gz")
