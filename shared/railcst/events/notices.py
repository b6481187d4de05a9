"""What the world is told. A notice holds no figure, document or free text."""

import datetime

from railcst.method import Outcome

from .assessments import AccidentRequestStatus
from .base import Fact
from .cases import Case, Item

FOR_ALL = "notice"
"""The key of a notice that is about no single state."""
PRIVATE = "private"
PRIVATE_STREAMS = f"{FOR_ALL}/{PRIVATE}/"


class Notice(Fact):
    family = FOR_ALL
    topic = "notifications"

    about: str
    """The stream of the event that it announces."""
    about_version: int
    link: str
    """Where the API says more."""

    @property
    def path(self) -> tuple[object, ...]:
        return tuple(self.about.split("/"))


class AccidentRequestNotice(Notice, kind="notice.accident-request.v1"):
    """An authority is asked for its worst accidents (3.2.3), or no longer is."""

    state: str
    year: int
    status: AccidentRequestStatus
    recent_years: tuple[int, ...]
    base_years: tuple[int, ...]
    private: bool = False
    """It tells of a draft, so only the state and the staff get it, and no topic."""

    @property
    def path(self) -> tuple[object, ...]:
        return (PRIVATE, *super().path) if self.private else super().path


class PublicationNotice(Notice, kind="notice.publication.v1"):
    """An edition is published."""

    year: int
    edition: int
    outcomes: dict[Outcome, int]
    provisional: int


class RetractionNotice(Notice, kind="notice.retraction.v1"):
    """An edition is retracted."""

    year: int
    edition: int
    stands: int | None
    """The edition that stands in its place, if any."""


class CaseNotice(Notice, kind="notice.case.v1"):
    """An Article 5 case has changed."""

    state: str
    change: str
    case: Case
    item: Item | None = None
    """With the change `overdue`: what is late."""
    next_due: datetime.date | None
