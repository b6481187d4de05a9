"""Names and numbers as people read them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from railcst.method import (
    UNITS,
    Average,
    Observation,
    Readings,
    Step4Reading,
    StepResult,
    Verdict,
)
from railcst.method.exact import exact_text, significant
from railcst.text import local
from railcst.text.language import is_english
from railcst.text.translation import spoken, tr, tr_count

from .plot import Plot

BILLION = 10**9
_WAYS_IN = local.terms("token", "session", "key", "operator")
_FIGURE = re.compile(r"[a-z]+(_[a-z]+)+")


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


def with_figure_names(text: str) -> str:
    """Our own text, in which figures stand as their codes."""
    if is_english():
        return name(text)
    return _FIGURE.sub(lambda code: name(code[0]), spoken(text))


def way_in(via: str) -> str:
    """What an actor came by, such as `token/ID`."""
    way, *rest = via.split("/")
    return " ".join((name(way) if way in _WAYS_IN else way, *rest))


def step_name(event_type: str) -> str:
    """In another language it is the step's title, which the catalogues have."""
    from railcst.events import KINDS  # Slow to load, and few commands need it.

    if not is_english() and (step := getattr(KINDS.get(event_type), "step", None)):
        return tr(step.title)
    return label(" ".join(event_type.split(".")[1:-1]).replace("-", " "))


def file_size(size: int) -> str:
    if size < 1000:
        return tr_count("{count} Byte", "{count} Bytes", size)
    if size < 1000**2:
        return tr("{size} kB", size=local.digits(f"{size / 1000:.1f}"))
    return tr("{size} MB", size=local.digits(f"{size / 1000**2:.1f}"))


def value_of(average: Average | None) -> Fraction | None:
    return average.value if average else None


def unless_empty(table: Table) -> list[Table]:
    return [table] if table.rows else []


def outcome_text(verdict: Verdict | None) -> str:
    if verdict is None:
        return tr("No result")
    outcome = label(verdict.outcome)
    return tr("{outcome}, provisional", outcome=outcome) if verdict.provisional else outcome


def share(value: float | None) -> str:
    return "" if value is None else local.digits(f"{value:.1%}")


def points(value: float) -> str:
    """A share in percentage points."""
    return local.digits(f"{100 * value:.1f}")


def number(value: Fraction | int | None, digits: int = 4) -> str:
    if value is None:
        return tr("missing")
    rounded = value if value.denominator == 1 else significant(Fraction(value), digits)
    return local.digits(f"{Decimal(exact_text(rounded)):,f}")


def rate(value: Fraction | None, digits: int = 4) -> str:
    """FWSI per billion km."""
    return tr("missing") if value is None else number(significant(value * BILLION, digits), digits)


def rates(value: Fraction, limit: Fraction) -> tuple[str, str]:
    """With as many digits as it takes to show that they differ."""
    shown = ((rate(value, digits), rate(limit, digits)) for digits in range(4, 31))
    return next((pair for pair in shown if pair[0] != pair[1]), (rate(value), rate(limit)))


def per(unit: str) -> str:
    return tr("FWSI per billion {distance}", distance=name(UNITS[unit].per))


def percent(value: Fraction) -> str:
    return f"{number(value * 100, 8)}%"


def between_numbers() -> str:
    """In a list. A comma would be misread where it marks decimals."""
    return "; " if local.marks()[0] == "," else ", "


def years(span: Sequence[int]) -> str:
    return tr("{first} to {last}", first=span[0], last=span[-1]) if len(span) > 1 else str(span[0])


def series_table(caption: str, observed: Iterable[Observation], average: Average | None) -> Table:
    observed = list(observed)
    weights = average.weights if average else ()
    shares = [share(float(each / sum(weights))) for each in weights] or [""] * len(observed)
    rows = tuple(
        (str(o.year), number(o.fwsi, 12), number(o.scaling_base, 12), rate(o.value), weight)
        for o, weight in zip(observed, shares, strict=True)
    )
    return Table(
        caption, (tr("Year"), tr("FWSI"), tr("Scaling base"), tr("Observation"), tr("Weight")), rows
    )


def readings_in_words(readings: Readings) -> tuple[str, ...]:
    content, confidence = percent(readings.content), percent(readings.confidence)
    about = {"reading": name(readings.step4), "content": content, "confidence": confidence}
    step4 = {
        Step4Reading.TOLERANCE_BOUND: tr(
            "Step 4 ({reading}) is an upper Poisson tolerance bound, with content {content} and "
            "confidence {confidence}, on the state's own earlier years.",
            **about,
        ),
        Step4Reading.PLAIN_QUANTILE: tr(
            "Step 4 ({reading}) is the {content} quantile of a Poisson count at the old rate, on "
            "the state's own earlier years.",
            **about,
        ),
        Step4Reading.RATE_RATIO: tr(
            "Step 4 ({reading}) is an exact one-sided test of the two rates, at {confidence}, on "
            "the state's own earlier years.",
            **about,
        ),
    }
    source = {
        "csi": tr("Where sources disagree, the Common Safety Indicators prevail."),
        "annex_h": tr("Where sources disagree, Annex H statistics prevail."),
    }
    traffic = tr("Where sources disagree, traffic statistics prevail.")
    return step4[readings.step4], source.get(readings.prevailing_source, traffic)


def numeric_columns(rows: Sequence[Sequence[str]]) -> list[bool]:
    """Which columns to set flush right."""
    no_value = "|".join(map(re.escape, (tr("missing"), tr("none"))))
    pattern = re.compile(rf"([-–+\d\s.,:/%*†‡]|{no_value})*")
    return [any(cells) and all(map(pattern.fullmatch, cells)) for cells in zip(*rows, strict=True)]
