"""A receipt's effects. Each list has the worst first."""

import datetime
from hashlib import sha256
from typing import Literal

from pydantic import BaseModel

from railcst.events import Request
from railcst.events.assessments import AccidentRequestStatus
from railcst.events.cases import CaseStatus, Item
from railcst.events.consultations import ConsultationChange
from railcst.events.targets import LoadTargets, SetRules
from railcst.legacy.digests import LATER_RULE_CHANGES
from railcst.method import Action, Category, Outcome, Source
from railcst.method.exact import Exact


class FigureEffect(BaseModel):
    """A value that was overwritten, or withdrawn if `after` is null."""

    state: str
    year: int
    figure: str
    source: Source
    before: Exact
    after: Exact | None
    sent_by: str = ""
    """Who had sent the earlier value."""
    submission: str
    """The request in which they had sent it."""
    follows: bool = False
    """A total that followed a correction of one of its categories."""


class AccidentEffect(BaseModel):
    """A single accident that is no longer on record."""

    state: str
    date: datetime.date
    fwsi: Exact


class OutcomeEffect(BaseModel):
    """Null means that there is no such result."""

    year: int
    state: str
    category: Category
    before: Outcome | None
    after: Outcome | None


class ProvisionalEffect(BaseModel):
    """A draft's result that becomes provisional, or final."""

    year: int
    state: str
    category: Category
    provisional: bool


class RequestEffect(BaseModel):
    """A request for accident details that opens or ends."""

    year: int
    state: str
    before: AccidentRequestStatus | None
    after: AccidentRequestStatus


class CaseEffect(BaseModel):
    id: str
    year: int
    state: str
    category: Category
    change: str
    """As in the case's history: `opened`, `raised`, `withdrawn`, `report-received` and so on."""
    before: CaseStatus | None
    after: CaseStatus
    action: Action | None
    awaited: dict[Item, datetime.date]


class ConsultationEffect(BaseModel):
    """A state's consultation as the step leaves it."""

    year: int
    state: str
    change: ConsultationChange
    due: datetime.date | None
    """Null if the state is no longer consulted."""
    draft_digest: str
    """Of the draft that is answered, or else of the draft that is sent."""
    answer: Literal["agreed", "commented"] | None
    """Null while the draft that was sent has none."""
    to: list[str] | None = None
    """The names of the state's listed people, if it is sent its draft or a new date."""


class CommentaryEffect(BaseModel):
    """A part of a year's commentary as the step leaves it. With neither text, it is removed."""

    year: int
    on: str
    text: str
    comment: str
    """The state's comment, if it is printed."""
    published: bool
    """It changes in the published report, and not only for the next edition."""


class ValueEffect(BaseModel):
    """A target or a rule that gets another value. Null means that it has none."""

    name: str
    before: str | None
    after: str | None


class ContentEffect(BaseModel):
    """A set or an edition that the step records, with a digest of what it holds."""

    name: str
    digest: str


class ReminderEffect(BaseModel):
    """A state that is reminded of its return, or told to disregard a reminder."""

    state: str
    year: int
    to: list[str]
    """The names of its listed people. If there is none, nobody is mailed."""
    retracted: bool


class ErasureEffect(BaseModel):
    """A step that loses a file."""

    request: str
    step: str
    by: str
    file: str
    sha256: str


class Effects(BaseModel):
    figures: list[FigureEffect] = []
    accidents: list[AccidentEffect] = []
    outcomes: list[OutcomeEffect] = []
    provisional: list[ProvisionalEffect] = []
    requests: list[RequestEffect] = []
    cases: list[CaseEffect] = []
    verdicts: list[OutcomeEffect] = []
    """The published outcomes that an edition changes."""
    values: list[ValueEffect] = []
    contents: list[ContentEffect] = []
    erased: list[ErasureEffect] = []
    consultations: list[ConsultationEffect] = []
    reminders: list[ReminderEffect] = []
    commentary: list[CommentaryEffect] = []
    published_years: list[int] = []
    """Where the step makes a result differ from the published edition."""
    digest: str = ""
    """Give it as `expect_effects`, and the step is refused if it would do anything else."""

    def sealed(self, step: Request) -> "Effects":
        """The digest covers the step too, so that it cannot vouch for another."""
        left_out = {"reason", "expected_digest"}
        if isinstance(step, LoadTargets):  # Earlier releases had none of these fields.
            left_out |= {name for name, value in vars(step.details).items() if not value}
        if isinstance(step, SetRules):
            left_out |= {name for name in LATER_RULE_CHANGES if not getattr(step, name)}
        asked = step.model_dump_json(exclude=left_out)
        # Earlier releases had none of these lists, and their receipts keep their digests.
        later = ("contents", "erased", "consultations", "reminders", "commentary")
        unused = {name for name in later if not getattr(self, name)}
        text = f"{step.kind} {asked} {self.model_dump_json(exclude={'digest', *unused})}"
        return self.model_copy(update={"digest": sha256(text.encode()).hexdigest()[:16]})

    @property
    def needs_review(self) -> bool:
        """Values that the step itself names are no news to whoever typed them."""
        return any(found for name, found in self if name not in ("values", "contents", "digest"))
