"""What every event's data has in common."""

import datetime
import re
from contextlib import suppress
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints

from railcst.formats.countries import read_state
from railcst.method.periods import FIRST_ASSESSMENT_YEAR, LAST_YEAR
from railcst.steps import Ask, Step
from railcst.text import say

KINDS: dict[str, type["Fact"]] = {}
"""Every event type, with its class."""
STEPS: dict[str, type["Request"]] = {}
"""Every request class that declares a `step`, by its path."""


class Role(StrEnum):
    AUTHORITY = "authority"
    AGENCY = "agency"
    COMMISSION = "commission"
    AUDITOR = "auditor"
    CONSUMER = "consumer"
    ADMINISTRATOR = "administrator"
    """Keeps the list of people, and takes no step of the procedure."""


@dataclass(frozen=True, slots=True)
class Actor:
    name: str
    role: Role
    state: str | None = None
    via: Annotated[str | None, Field(exclude=True)] = field(default=None, compare=False)
    """What they came by: `token/ID`, `session/ID` of a token, `key/ID` or `operator`."""
    person: Annotated[str | None, Field(exclude=True)] = None
    """A listed person's id. To compare people, use `access.is_same_person`."""

    def __str__(self) -> str:
        return f"{self.name} ({self.role}{f' of {self.state}' if self.state else ''})"


@dataclass(frozen=True, slots=True)
class Approval:
    """What makes a request the approved repeat of one that waited."""

    request: str
    by: Actor


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Fact(Model):
    """An event's data. It holds the whole of its stream's state, so the latest one is enough."""

    kind: ClassVar[str]
    """The CloudEvents type, with its version."""
    family: ClassVar[str]
    """The first part of the stream's name."""
    topic: ClassVar[str]
    void: ClassVar[bool] = False
    """It ends its stream, which then counts as absent until another event comes."""

    def __init_subclass__(cls, kind: str = "", **options: Any) -> None:
        super().__init_subclass__(**options)
        if kind:
            cls.kind = f"railcst.{kind}"
            KINDS[cls.kind] = cls

    @property
    def path(self) -> tuple[object, ...]:
        """The rest of the stream's name."""
        return ()

    @property
    def key(self) -> str:
        """The Kafka key: the state, where there is one."""
        return self.__dict__.get("state") or self.family

    @classmethod
    def kinds(cls) -> list[str]:
        return [kind for kind, each in KINDS.items() if issubclass(each, cls)]

    @classmethod
    def stream(cls, *path: object) -> str:
        return "/".join((cls.family, *(str(part).replace("/", "%2F") for part in path)))


class Recorded(Fact):
    """What happened outside the procedure. No service decides it, so replay takes it as given."""

    topic = "keys"


class FileRef(Model):
    name: str
    sha256: str
    size: int


def _said(text: str) -> str:
    if not text.strip():
        raise ValueError(say("steps.blank"))
    return text


def _day_of_every_year(text: str) -> str:
    if re.fullmatch("[0-9]{2}-[0-9]{2}", text):
        with suppress(ValueError):
            datetime.date.fromisoformat(f"2001-{text}")  # Not a leap year.
            return text
    raise ValueError(say("steps.day_of_every_year"))


Text = Annotated[str, StringConstraints(max_length=20_000)]
Said = Annotated[Text, AfterValidator(_said)]
State = Annotated[str, StringConstraints(max_length=80), AfterValidator(read_state)]
AssessmentYear = Annotated[int, Field(ge=FIRST_ASSESSMENT_YEAR, le=LAST_YEAR)]
MonthDay = Annotated[str, AfterValidator(_day_of_every_year)]
Reason = Annotated[Said, Ask("Reason", "It is kept in the log.", "area")]
Note = Annotated[Text, Ask("Note", "It is kept in the log.", "area")]
OfState = Annotated[State, Ask("State", argument=True, fixed=True)]
OfYear = Annotated[AssessmentYear, Ask("Assessment year", argument=True, fixed=True)]


class Request(Fact):
    """Somebody's wish. The service that owns it answers, in the same stream."""

    model_config = ConfigDict(extra="forbid")
    family = "request"
    roles: ClassVar[tuple[Role, ...]]
    waits_until_settled: ClassVar[bool] = False
    step: ClassVar[Step]

    reason: Text = ""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "step" in vars(cls):
            STEPS[cls.step.path] = cls

    @property
    def stored(self) -> tuple[FileRef, ...]:
        """Every file that is kept for it."""
        return ()


class RequestWithFiles(Request):
    files: tuple[FileRef, ...] = ()

    @property
    def stored(self) -> tuple[FileRef, ...]:
        return self.files
