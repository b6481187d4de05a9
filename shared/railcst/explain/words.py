"""Names and numbers as people read them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from railcst.method import (
    UNITS,
    Action,
    Average,
    Observation,
    Readings,
    Step4Reading,
    StepResult,
    Verdict,
)
from railcst.method.exact import exact_text, significant
from railcst.text import local

from .plot import Plot

BILLION = 10**9
ACTIONS = {
    Action.REPORT: "a report on the likely causes (Article 5(a))",
    Action.REPORT_AND_PLAN: "a report on the likely causes and, if appropriate, a safety "
    "enhancement plan (Article 5(b))",
}


@dataclass(frozen=True)
class Table:
    caption: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    notes: tuple[str, ...] = ()
    """Under it. One that cells refer to starts with their mark, such as "(1)"."""


@dataclass(frozen=True)
class Chart:
    name: str
    """Tells it from the other charts of its page."""
    title: str
    svg: str
    description: str
    table: Table
    plot: Plot


@dataclass(frozen=True)
class Section:
    heading: str
    lines: tuple[str, ...]
    point: str = ""
    """Of the Annex."""
    tables: tuple[Table, ...] = ()
    result: StepResult | None = None


name = local.term


def label(code: str) -> str:
    words = name(code)
    return words[:1].upper() + words[1:]


def value_of(average: Average | None) -> Fraction | None:
    return average.value if average else None


def unless_empty(table: Table) -> list[Table]:
    return [table] if table.rows else []


def outcome_text(verdict: Verdict | None) -> str:
    if verdict is None:
        return "No result"
    outcome = label(verdict.outcome)
    return f"{outcome}, provisional" if verdict.provisional else outcome


def share(value: float | None) -> str:
    return "" if value is None else local.digits(f"{value:.1%}")


def number(value: Fraction | int | None, digits: int = 4) -> str:
    if value is None:
        return "missing"
    rounded = value if value.denominator == 1 else significant(Fraction(value), digits)
    return local.digits(f"{Decimal(exact_text(rounded)):,f}")


def rate(value: Fraction | None, digits: int = 4) -> str:
    """FWSI per billion km."""
    return "missing" if value is None else number(significant(value * BILLION, digits), digits)


def rates(value: Fraction, limit: Fraction) -> tuple[str, str]:
    """With as many digits as it takes to show that they differ."""
    shown = ((rate(value, digits), rate(limit, digits)) for digits in range(4, 31))
    return next((pair for pair in shown if pair[0] != pair[1]), (rate(value), rate(limit)))


def per(unit: str) -> str:
    return f"FWSI per billion {UNITS[unit].per}"


def percent(value: Fraction) -> str:
    return f"{number(value * 100, 8)}%"


def years(span: Sequence[int]) -> str:
    return f"{span[0]} to {span[-1]}" if len(span) > 1 else str(span[0])


def series_table(caption: str, observed: Iterable[Observation], average: Average | None) -> Table:
    observed = list(observed)
    weights = average.weights if average else ()
    shares = [f"{float(each / sum(weights)):.1%}" for each in weights] or [""] * len(observed)
    rows = tuple(
        (str(o.year), number(o.fwsi, 12), number(o.scaling_base, 12), rate(o.value), share)
        for o, share in zip(observed, shares, strict=True)
    )
    return Table(caption, ("Year", "FWSI", "Scaling base", "Observation", "Weight"), rows)


def readings_in_words(readings: Readings) -> tuple[str, ...]:
    content, confidence = percent(readings.content), percent(readings.confidence)
    step4 = {
        Step4Reading.TOLERANCE_BOUND: f"an upper Poisson tolerance bound, with content {content} "
        f"and confidence {confidence}",
        Step4Reading.PLAIN_QUANTILE: f"the {content} quantile of a Poisson count at the old rate",
        Step4Reading.RATE_RATIO: f"an exact one-sided test of the two rates, at {confidence}",
    }
    source = {"csi": "the Common Safety Indicators", "annex_h": "Annex H statistics"}
    return (
        f"Step 4 ({name(readings.step4)}) is {step4[readings.step4]}, on the state's own earlier "
        "years.",
        f"Where sources disagree, {source.get(readings.prevailing_source, 'traffic statistics')} "
        "prevail.",
    )


def numeric_columns(rows: Sequence[Sequence[str]]) -> list[bool]:
    """Which columns to set flush right."""
    pattern = re.compile(r"([-–+\d\s.,:/%*†‡]|missing|none)*")
    return [any(cells) and all(map(pattern.fullmatch, cells)) for cells in zip(*rows, strict=True)]
