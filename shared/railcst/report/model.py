"""What a report is made from, and what it is made of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import count
from string import ascii_uppercase

from railcst.advice.doubts import OtherwiseIf
from railcst.events.targets import Rules
from railcst.explain.result import Standing
from railcst.explain.words import Chart, Table
from railcst.method import Category, Doubt, Evidence, Result, UnionResult, Verdict
from railcst.method.periods import LAST_YEAR
from railcst.method.sources import Disagreement


@dataclass(frozen=True)
class Change:
    before: Verdict | None
    after: Verdict
    causes: str


@dataclass(frozen=True)
class Edition:
    """A year's results, with the log as it stood then."""

    year: int
    number: int | None
    """None for the draft."""
    time: datetime
    position: int
    reason: str
    results: Sequence[Result]
    union: Sequence[UnionResult]
    rules: Rules
    evidence: Evidence
    disagreements: Sequence[Disagreement]
    changes: Sequence[Change] | None
    """Since the edition before; None if there is none."""
    checkpoint: str | None
    public_key: str | None
    historical: bool = False
    retracted: datetime | None = None
    mattering: Mapping[tuple[str, Category], Sequence[OtherwiseIf]] = field(default_factory=dict)
    """By state and category: the doubts that matter, and are not confirmed."""
    explanations: Mapping[Doubt, str] = field(default_factory=dict)
    state: str | None = None
    """For the report on one state."""
    history: Sequence[Result] = ()
    """That state's published results up to this year, oldest first."""

    @property
    def next_year(self) -> int:
        return min(self.year + 1, LAST_YEAR)

    @property
    def standing(self) -> Standing:
        is_history = self.rules.is_history(self.year)
        return Standing(is_history, opens_cases=not (is_history or self.historical))

    def evidence_once_published(self) -> Evidence:
        """As the next assessment will see it."""
        step2 = {(each.state, each.year, each.category): each.step2 for each in self.results}
        return replace(self.evidence, published_step2={**self.evidence.published_step2, **step2})


@dataclass
class Part:
    """A heading and what stands under it, in the order of these fields."""

    heading: str
    level: int = 1
    lines: list[str] = field(default_factory=list)
    """Paragraphs of plain text. A line break in one is kept."""
    tables: list[Table] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    code: str = ""
    lead: str = ""
    """The finding, which is set off before the lines."""
    wide: bool = False
    """It has pages of its own, in landscape."""
    dense: bool = False
    """Its rows are set close."""
    for_signing: bool = False
    """Its rows are tall, since the empty cells are filled in by hand."""
    annex: bool = False
    """Of level 1: it starts a page, and has a letter for its number."""
    number: str = ""
    """Such as "3.2" or "A.1". `numbered` gives it."""


@dataclass(frozen=True)
class Cover:
    """The first page. It also shows the document's issuer, title and subtitle."""

    lines: Sequence[str] = ()
    """Under the subtitle."""
    notice: str = ""
    """At its foot."""


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    parts: Sequence[Part]
    issuer: str = ""
    mark: str = ""
    """Stands on every page of a draft or a retracted edition."""
    cover: Cover | None = None
    """Without one, the title heads the first page and there is no table of contents."""
    front: Sequence[Part] = ()
    """Between the cover and the table of contents, without numbers."""


def numbered(document: Document) -> Document:
    """With a number for each heading, table and figure, the same in every format."""
    chapters, letters, tables, figures = count(1), iter(ascii_uppercase), count(1), count(1)
    chapter, sections, parts = "", count(1), []
    for part in document.parts:
        if part.level > 1:
            number = f"{chapter}.{next(sections)}"
        else:
            chapter, sections = next(letters) if part.annex else str(next(chapters)), count(1)
            number = f"Annex {chapter}" if part.annex else chapter
        captioned = [replace(t, caption=f"Table {next(tables)}. {t.caption}") for t in part.tables]
        titled = [replace(c, title=f"Figure {next(figures)}. {c.title}") for c in part.charts]
        parts.append(replace(part, number=number, tables=captioned, charts=titled))
    return replace(document, parts=parts)
