"""What a report is made from. A published edition holds nothing that the public may not read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from railcst.advice.doubts import OtherwiseIf
from railcst.events.assessments import Passage
from railcst.events.targets import Rules
from railcst.explain.result import Standing
from railcst.method import Category, Doubt, Evidence, Result, Source, UnionResult, Verdict
from railcst.method.periods import LAST_YEAR
from railcst.method.sources import Disagreement
from railcst.text.language import ENGLISH


@dataclass(frozen=True)
class Change:
    before: Verdict | None
    after: Verdict
    causes: str


@dataclass(frozen=True)
class ListedEdition:
    """A line in the history of a year's editions."""

    number: int
    time: datetime
    reason: str
    historical: bool = False
    retracted: datetime | None = None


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
    commentary: Sequence[Passage] = ()
    changed_parts: Sequence[str] = ()
    """The parts of the commentary that differ from the edition before."""
    has_other_issuer: bool = False
    """Than the edition before."""
    editions: Sequence[ListedEdition] = ()
    """The year's editions up to this one, oldest first, as they stood when it was published."""
    figure_sources: Mapping[Source, Sequence[str]] = field(default_factory=dict)
    """The states that have a figure from each kind of source, in the years assessed."""
    with_advice: bool = False
    language: str = ENGLISH
    """Only what is of one state has translations."""

    @property
    def issuer(self) -> str | None:
        return self.rules.issuer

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
