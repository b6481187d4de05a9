"""The report's annexes: advice, and the input data."""

from collections.abc import Iterator, Sequence

from railcst.advice import LABEL
from railcst.advice.chance import MODEL, Sampling, chance_of
from railcst.advice.dependence import other_outcomes
from railcst.advice.doubts import by_doubt
from railcst.advice.headroom import outlook_of
from railcst.explain.words import Table, label, name, number, share, unless_empty
from railcst.formats.countries import state_name
from railcst.method import Doubt, Result, window
from railcst.method.figures import CASUALTIES, FIGURES, HARMS, PERSONS, TOTALS
from railcst.text.translation import spoken, tr

from .edition import Edition
from .model import Part

INPUT_HEADING = "Figures"


def _who(result: Result) -> tuple[str, str]:
    return state_name(result.state), label(result.category)


def blind_spots(edition: Edition, results: Sequence[Result]) -> Part:
    """The headroom, told as a weakness of the method, so that nobody takes it for a quota."""
    coming, evidence = edition.next_year, edition.evidence_once_published()
    rows = []
    for result in (each for each in results if each.trace.units):
        ahead = outlook_of(evidence, result.state, coming, result.category, edition.rules.readings)
        unseen = number(ahead.headroom_fwsi, 12), number(ahead.allowed_accidents)
        rows.append((*_who(result), *unseen, label(ahead.step3 or "")))
    lines = [
        tr(
            "The method is slow to notice one very bad year, because its average gives little "
            "weight to a year that stands far from the others. The table shows how bad "
            "{year} could be without the assessment of {assessment_year} noticing it, at the "
            "traffic of {traffic_year}. A large number means that the method is weak for that "
            "state.",
            year=coming - 2,
            assessment_year=coming,
            traffic_year=coming - 3,
        )
    ]
    heads = (tr("FWSI that steps 1 and 2 would miss"), tr("Accidents that step 4 would miss"))
    columns = (tr("State"), tr("Risk category"), *heads, tr("Step 3, if step 2 failed"))
    caption = tr("Limits of detection: not a quota, a target or an acceptable number of casualties")
    table = Table(caption, columns, tuple(rows))
    return Part(tr("What the method would miss"), 2, lines, unless_empty(table))


def advice(edition: Edition) -> Iterator[Part]:
    yield Part("Advice: how firm the outcomes are", lines=[LABEL], annex=True)
    results = [each for each in edition.results if each.trace.units]
    readings = edition.rules.readings
    others = tuple(
        (*_who(result), name(result.outcome), each.reading, str(each.bound), name(each.outcome))
        for result in results
        for each in other_outcomes(result)
    )
    columns = ("State", "Risk category", "Outcome", "Other reading", "It allows", "Its outcome")
    line = f"Outcomes that another reading of step 4 would change: {len({r[:2] for r in others})}."
    table = Table("Other readings", columns, others)
    yield Part("Dependence on readings", 2, [line], unless_empty(table))

    yield blind_spots(edition, results)

    evidence, rows, errors = edition.evidence_once_published(), [], [0.0]
    for result in results:
        luck = chance_of(evidence, result.state, edition.year, result.category, readings)
        errors.append(luck.error or 0)
        shares = map(share, (luck.flagged_at_nrv, luck.caught_at_50, luck.caught_at_100))
        rows.append((*_who(result), *shares))
    lines = [
        "The table says how often this year's assessment would flag the state if its "
        "true risk had stayed at the NRV, or had been 50% or 100% higher for the last "
        f"{Sampling.rise_years} years. Each share comes from {Sampling.draws:,} simulated "
        f"histories (seed {Sampling.seed}), with an error of at most {100 * max(errors):.1f} "
        "points at 95%. An empty cell means that figures are missing.",
        MODEL,
    ]
    heads = ("State", "Risk category", "Flagged at NRV", "Caught at +50%", "Caught at +100%")
    yield Part("Chance", 2, lines, unless_empty(Table("Chance", heads, tuple(rows))))


def doubts(edition: Edition, results: Sequence[Result]) -> Part:
    years, states = window(edition.year), {each.state for each in results}
    used = {doubt for result in results for doubt in result.doubts if doubt.state in states}
    others = (
        d for state in states for d in edition.evidence.doubts.get(state, ()) if d.year in years
    )
    changes: dict[Doubt, list[str]] = {}
    for (state, category), found in edition.mattering.items():
        for doubt, otherwise in by_doubt(found if state in states else ()):
            changes.setdefault(doubt, []).append(
                tr(
                    "{category} would be {outcome}.",
                    category=label(category),
                    outcome=name(str(otherwise)),
                )
            )

    def said(doubt: Doubt) -> str:
        explanation = edition.explanations.get(doubt)
        return (
            tr("Confirmed: {explanation}", explanation=explanation)
            if explanation
            else " ".join(changes.get(doubt, [tr("No")]))
        )

    listed = sorted(
        {*used, *others, *changes}, key=lambda d: (d not in changes, d.state, d.year, d.detail)
    )
    rows = tuple((each.state, str(each.year), spoken(each.detail), said(each)) for each in listed)
    line = tr(
        "A doubtful figure is used as reported. It matters if a likelier one changes an outcome."
    )
    table = Table(tr("Doubts"), (tr("State"), tr("Year"), tr("Doubt"), tr("Does it matter?")), rows)
    return Part(tr("Doubts"), 2, [line if rows else tr("There is none.")], unless_empty(table))


def input_data(edition: Edition) -> Iterator[Part]:
    years, evidence = window(edition.year), edition.evidence
    yield Part("Input data", annex=True)
    part = doubts(edition, edition.results)
    differing = []
    for each in (each for each in edition.disagreements if each.year in years):
        reported = ", ".join(f"{source} {number(v, 12)}" for source, v in each.values.items())
        differing.append((each.state, str(each.year), name(each.figure), reported, each.used))
    columns = ("State", "Year", "Figure", "Reported", "Used")
    part.tables += unless_empty(Table("Sources that disagree", columns, tuple(differing)))
    yield part

    rows = []
    unpaired = [each for each in FIGURES if each not in (*CASUALTIES, *TOTALS)]
    for state, series in sorted(evidence.returns.items()):
        for year in (each for each in years if each in series):
            said = {figure: number(value, 12) for figure, value in series[year].items()}
            pairs = (
                " / ".join(said.get(f"{who}_{harm}", "–") for harm in HARMS)
                for who in (*PERSONS, "total")
            )
            rest = (said.get(figure, "–") for figure in unpaired)
            rows.append((state, str(year), *pairs, *rest))
    names = (label(each) for each in (*PERSONS, "total", *unpaired))
    caption = "Returns: casualties are killed / seriously injured, and a dash is a missing figure"
    table = Table(caption, ("State", "Year", *names), tuple(rows))
    yield Part(INPUT_HEADING, 2, tables=[table], wide=True, dense=True)
