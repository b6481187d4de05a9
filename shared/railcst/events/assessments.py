"""Drafts, requests for accident details, and editions."""

import datetime
from enum import StrEnum
from typing import Annotated, ClassVar

from railcst.method import METHOD_VERSION, Category, Result, UnionResult, Verdict
from railcst.steps import Ask, Step
from railcst.text.models import WordedModel, Words

from .base import (
    Fact,
    Model,
    OfState,
    OfYear,
    Reason,
    Request,
    Role,
    Text,
)
from .targets import Rules


class AssessmentRequest(Request):
    topic = "assessment.requests"
    roles: ClassVar[tuple[Role, ...]] = (Role.AGENCY,)


class Publish(AssessmentRequest, kind="assessment.publication-requested.v1"):
    """Publish a year (3.1.3). A later edition needs a reason."""

    waits_until_settled = True
    step = Step(
        "/assessments/publish",
        "assessment publish",
        "Publish an edition",
        "Publish",
        "An edition never changes. It opens, changes and withdraws Article 5 cases.",
    )

    year: OfYear
    provisional: Annotated[
        bool, Ask("Publish results that await accident details as provisional")
    ] = False
    without_targets: bool = False
    """Publish although no set is in force, so that nothing is assessable."""
    without_returns: Annotated[
        bool, Ask("Publish although no state has reported its last year")
    ] = False
    historical: Annotated[
        bool | None,
        Ask(
            "Publish as a record of the past",
            "It then opens no case and gives no notice. Default: as its last edition. "
            "A year before the first live year is always published so.",
        ),
    ] = None
    expected_digest: Annotated[str | None, Ask("Reviewed drafts", hidden=True)] = None
    """Publish only if the drafts and the commentary are still those that were reviewed."""
    reason: Annotated[Text, Ask("Reason", "A second or later edition must state one.", "area")] = ""


class CloseAccidentRequest(AssessmentRequest, kind="accident-request.closure-requested.v1"):
    """Close an unanswered request. The result becomes final, without an exclusion."""

    step = Step(
        "/accident-requests/close",
        "assessment close-request",
        "Close an unanswered request",
        "Close the request",
        "The result becomes final, and no accident is taken out.",
    )

    state: OfState
    year: OfYear
    reason: Reason


class _OfStateAndYear(Fact):
    year: int
    state: str

    @property
    def path(self) -> tuple[object, ...]:
        return self.year, self.state


class DraftAssessed(_OfStateAndYear, kind="assessment.drafted.v1"):
    """One state's results for one year, as the data now stand."""

    family = "draft"
    topic = "drafts"

    results: tuple[Result, ...]

    def result(self, category: Category) -> Result:
        return next(each for each in self.results if each.category is category)


class DraftRemoved(DraftAssessed, kind="assessment.draft-removed.v1"):
    """Its state or year has no figure and no target left."""

    void = True


class AccidentRequestStatus(StrEnum):
    OPEN = "open"
    ANSWERED = "answered"
    CLOSED = "closed"
    WITHDRAWN = "withdrawn"


class AccidentRequestChanged(WordedModel, _OfStateAndYear, kind="accident-request.changed.v1"):
    """Where the request of point 3.2.3 stands."""

    family = "accident-request"
    topic = "accident-requests"
    text_field = "reason"

    status: AccidentRequestStatus
    categories: tuple[Category, ...]
    recent_years: tuple[int, ...]
    base_years: tuple[int, ...]
    reason: Words = ""
    closed_before: tuple[Category, ...] = ()
    """Those for which it had been closed, before it opened again for others."""
    needed_for: tuple[int, ...] = ()
    """If its own year is history: the live years whose step 3 depends on the answer."""

    @property
    def due(self) -> datetime.date:
        """When the first assessment that waits for the answer is to be published."""
        return publication_due(min(self.needed_for, default=self.year))

    @property
    def closed(self) -> tuple[Category, ...]:
        now = self.categories if self.status is AccidentRequestStatus.CLOSED else ()
        return (*self.closed_before, *now)


def publication_due(year: int) -> datetime.date:
    return datetime.date(year, 3, 31)  # 3.1.3


def is_long_past(year: int, today: datetime.date) -> bool:
    """Not even step 3 of this year's assessment looks back so far."""
    return year < today.year - 2


SUMMARY, CONCLUSIONS = "summary", "conclusions"


class StateComment(Model):
    """A state's comment on its draft, as it stood when the Agency chose to print it."""

    text: str
    date: datetime.date


class Passage(Model):
    """What the Agency has put in one place of its report."""

    on: str
    """`summary`, `conclusions` or a state's code."""
    text: str = ""
    comment: StateComment | None = None


class Published(Fact, kind="assessment.published.v1"):
    """One edition of a year. It never changes; a later one supersedes it."""

    family = "edition"
    topic = "editions"

    year: int
    edition: int
    reason: str
    due: datetime.date
    verdicts: tuple[Verdict, ...]
    drafts: dict[str, str]
    """For each state, the id of the event that holds its traces."""
    union: tuple[UnionResult, ...]
    rules: Rules
    digest: str
    method_version: str = METHOD_VERSION
    historical: bool = False
    final_in_step2: tuple[tuple[str, Category], ...] = ()
    """The provisional results that await no accident details of their own."""
    commentary: tuple[Passage, ...] = ()

    @property
    def path(self) -> tuple[object, ...]:
        return (self.year,)

    @property
    def awaiting_accidents(self) -> list[Verdict]:
        provisional = (each for each in self.verdicts if each.provisional)
        return [v for v in provisional if (v.state, v.category) not in self.final_in_step2]


class Deterioration(Model):
    edition: int
    verdict: Verdict


class EditionRetracted(Published, kind="assessment.edition-retracted.v1"):
    """An edition is taken back. This repeats the one that stands in its place."""

    retracted: int
    last_edition: int
    """No number is used twice."""
    retraction_reason: str
    was_announced: bool
    deteriorations: tuple[Deterioration, ...]
    """Those that the remaining editions have found, and have not cleared since."""


class PublicationRemoved(EditionRetracted, kind="assessment.publication-removed.v1"):
    """A year's only edition is taken back, so that the year is not published."""

    void = True
