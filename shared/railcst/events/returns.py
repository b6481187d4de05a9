"""Submissions, and what intake and indicators make of them."""

import datetime
from typing import Annotated, ClassVar, Literal

from pydantic import ConfigDict, Field, field_validator

from railcst.formats import Entry, ReadOptions
from railcst.formats.limits import LARGEST_COUNT
from railcst.method import METHOD_VERSION, Accidents, Category, Doubt, Source
from railcst.method.exact import Exact
from railcst.method.figures import CASUALTIES
from railcst.method.sources import Disagreement
from railcst.steps import Ask, Step
from railcst.text import quote, say

from .base import Fact, Model, Note, OfState, OfYear, Request, RequestWithFiles, Role


class IntakeRequest(Request):
    topic = "intake.requests"
    roles: ClassVar[tuple[Role, ...]] = (Role.AUTHORITY, Role.AGENCY)


class Submit(IntakeRequest, RequestWithFiles, kind="submission.requested.v1"):
    """Submit returns or accidents. The files are accepted or refused as a whole."""

    step = Step("/submissions", "submit")

    options: ReadOptions = Field(default_factory=ReadOptions)


class WorstAccident(Model):
    model_config = ConfigDict(extra="forbid")

    date: datetime.date
    casualties: dict[str, Annotated[int, Field(ge=0, le=LARGEST_COUNT, strict=True)]]
    """By the casualty columns of the returns table; one left out had nobody."""

    @field_validator("casualties")
    @classmethod
    def _known(cls, counts: dict[str, int]) -> dict[str, int]:
        if unknown := counts.keys() - CASUALTIES:
            column, known = quote(min(unknown)), list(CASUALTIES)
            raise ValueError(say("steps.unknown_casualties", column=column, known=known))
        if not any(counts.values()):
            raise ValueError(say("steps.no_casualties"))
        return counts


WorstOrNone = WorstAccident | Literal["none"]


class AnswerAccidentRequest(IntakeRequest, kind="accident-request.answer-requested.v1"):
    """Name the worst accident of the recent years and of the base years (3.2.3)."""

    roles = (Role.AUTHORITY,)
    step = Step(
        "/accident-requests/answer",
        "assessment answer",
        "Name the worst accidents",
        "Send the answer",
        "The worst accident is the one with the highest FWSI over all persons: the killed plus a "
        "tenth of the seriously injured. Leave a count empty where it is zero.",
    )

    state: OfState
    year: OfYear
    recent: Annotated[WorstOrNone, Ask("Worst accident of the recent years", shape="accident")]
    base: Annotated[WorstOrNone, Ask("Worst accident of the base years", shape="accident")]
    reason: Note = ""


class Filed(Model):
    entry: Entry
    submission: str
    follows: bool = False
    """A total that stands in no file: it followed a correction of one of its categories."""


class ReturnRevised(Fact, kind="return.revised.v1"):
    """All that one state has reported for one year, from every source."""

    family = "return"
    topic = "returns"

    state: str
    year: int
    revision: int
    figures: tuple[Filed, ...]
    submitted_at: int
    """The submission's position in the log."""

    @property
    def path(self) -> tuple[object, ...]:
        return self.state, self.year


class ReturnRemoved(ReturnRevised, kind="return.removed.v1"):
    """Every submission of this return was retracted."""

    void = True


class ReviewAccidents(IntakeRequest, kind="accidents.review-requested.v1"):
    """After an upgrade: go through the accident rows and answers again, under the new method."""

    roles = (Role.AGENCY,)
    waits_until_settled = True


class AccidentsRevised(Fact, kind="accidents.revised.v1"):
    """All that is known of one state's single accidents."""

    family = "accidents"
    topic = "accidents"

    state: str
    accidents: Accidents
    submitted_at: int

    @property
    def path(self) -> tuple[object, ...]:
        return (self.state,)


class IndicatorsComputed(Fact, kind="indicators.computed.v1"):
    """The figures that count for one state and year, with their FWSI and observations."""

    family = "indicators"
    topic = "indicators"

    state: str
    year: int
    figures: dict[str, Exact]
    fwsi: dict[Category, Exact | None]
    observations: dict[str, Exact | None]
    disagreements: tuple[Disagreement, ...]
    doubts: tuple[Doubt, ...]
    prevailing_source: Source
    method_version: str = METHOD_VERSION

    @property
    def path(self) -> tuple[object, ...]:
        return self.state, self.year


class IndicatorsRemoved(IndicatorsComputed, kind="indicators.removed.v1"):
    """Its return is gone."""

    void = True
