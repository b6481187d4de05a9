"""The method on files, with no servers."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

from typer import Option
from typer.main import get_group

from railcst import method
from railcst.advice import dependence, doubts
from railcst.explain.reasons import grounds
from railcst.formats import output
from railcst.formats.errors import listing
from railcst.method.periods import is_first_set
from railcst.method.sources import for_first_set

from ..help import WithSteps, group
from ..inputs import AssessmentFiles, read_inputs
from ..options import Format, Reading, Returns, ShowAll, Style, Years, command, year_range
from ..output import show, show_results, tell


class _WithAdvice(WithSteps):
    def _late_commands(self) -> Mapping[str, Any]:
        from .advice import on_files

        return get_group(on_files).commands


app = group("Run the method on files, with no servers.", _WithAdvice)


@command(app)
def targets(
    returns: Returns,
    year: Annotated[int, Option(help="The year in which the targets are set.")],
    reading: Reading,
    prevailing_source: Annotated[
        method.Source, Option(help="Which source wins.")
    ] = method.Source.CSI,
    style: Format = Style.TABLE,
) -> None:
    """Calculate NRVs and CSTs. As CSV, the result is a file for --targets."""
    years = method.base_years(year)
    inputs = read_inputs(returns, reading, prevailing_source)
    if is_first_set(year):
        for each in inputs.disagreements:
            series = inputs.returns[each.state]
            series[each.year] = for_first_set(series[each.year], [each])
        annex_h = method.Source.ANNEX_H
        inputs.disagreements = [
            replace(each, used=annex_h) if annex_h in each.values else each
            for each in inputs.disagreements
        ]
    inputs.warn()
    proposal = method.propose_targets(inputs.returns, year, doubts=inputs.doubts)
    tell(f"Base years {years[0]} to {years[-1]} (point {proposal.rule}).")
    for average in proposal.european:
        if left_out := listing(average.left_out, 30):
            tell(f"The European average of unit {average.unit} leaves out {left_out}.")
    above = [f"{state} unit {unit}" for state, unit in proposal.target_set.above_cst()]
    tell(f"NRVs above the CST (Article 4(3)): {listing(above, 99) or 'none'}.")
    rows = output.targets_rows(proposal.target_set)
    traces = {(t.state, t.unit): t for t in proposal.nrvs} | {
        (method.UNION, each.unit): each for each in proposal.european
    }
    traced = [{**row, "trace": traces[row["state"], row["unit"]]} for row in rows]
    show(style, output.TARGETS_COLUMNS, rows, traced)


@command(app)
def assess(
    files: AssessmentFiles,
    years: Years,
    union: Annotated[
        bool, Option("--union", help="Compare the Union with the CSTs instead.")
    ] = False,
    show_all: ShowAll = False,
    style: Format = Style.TABLE,
) -> None:
    """Assess every state and category. As JSON, each result comes with its trace."""
    span, readings = year_range(years), files.choices.readings
    inputs = files.read()
    inputs.warn()
    if union:
        in_force = {year: method.in_force(inputs.contents.target_sets, year) for year in span}
        found = [r for y in span for r in method.compare_union(inputs.returns, in_force[y], y)]
        show(style, output.UNION_COLUMNS, output.union_rows(found))
        return
    evidence = inputs.evidence
    rows = [
        vars(each)
        | dict(grounds(each, evidence.target_sets))
        | {dependence.COLUMN: dependence.mark(each)}
        | {doubts.COLUMN: doubts.mark(doubts.doubts_that_matter(evidence, each))}
        for each in method.assess(evidence, span, readings)
    ]
    show_results(style, rows, fold=not show_all)
