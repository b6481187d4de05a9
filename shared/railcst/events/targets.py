"""The life of a set of targets (Article 4), and the rules that assessments run under."""

import datetime
from fractions import Fraction
from typing import Annotated, ClassVar, Self

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from railcst.formats import ReadOptions, SetDetails
from railcst.formats.countries import read_state_or_union
from railcst.formats.limits import BASE_YEARS
from railcst.method import METHOD_VERSION, Readings, Source, Step4Reading, TargetSet
from railcst.method.periods import FIRST_TARGET_YEAR, LAST_YEAR
from railcst.method.proposal import NrvTrace
from railcst.method.union import EuropeanAverage
from railcst.steps import Ask, Step
from railcst.text import say
from railcst.text.models import WordedModel, Words

from .base import (
    AssessmentYear,
    Fact,
    Model,
    MonthDay,
    Note,
    Reason,
    Request,
    RequestWithFiles,
    Role,
    Said,
)
from .target_fields import (
    ASK_STATE,
    Days,
    DecimalText,
    Issuer,
    OfSet,
    SetName,
    TargetState,
    TargetUnit,
    TargetValue,
)

_UNSAID = "If the file does not say"


class Rules(Model):
    """Every setting that can change a result, a case or an edition."""

    readings: Readings = Field(default_factory=Readings)
    report_days: int = 90
    plan_days: int = 180
    opinion_days: int = 60
    cases_for_non_members: bool = False
    # The first release had neither, so its events are read with these values.
    private_request_notices: bool = False
    method_version: str = "1"
    approve_publication: bool = False
    approve_adoption: bool = False
    approve_corrections: bool = False
    returns_due: str = "09-30"
    """The month and day by which the previous year's figures are due."""
    first_year: int | None = None
    """The first live assessment year. Earlier ones are history, and ask nobody for anything."""
    issuer: str | None = None
    """Whose reports they are. Without one, a report says that it is not the Agency's."""

    def return_due(self, year: int) -> datetime.date:
        """When the figures of `year` are due."""
        return datetime.date.fromisoformat(f"{year + 1}-{self.returns_due}")

    def is_history(self, assessment_year: int) -> bool:
        return self.first_year is not None and assessment_year < self.first_year


class TargetsRequest(Request):
    topic = "targets.requests"
    roles: ClassVar[tuple[Role, ...]] = (Role.AGENCY,)


class SetRules(TargetsRequest, kind="rules.change-requested.v1"):
    """Change readings or due dates. What is left out stays as it is."""

    step = Step(
        "/rules",
        "rules set",
        "Change readings, due dates or approvals",
        "Change the rules",
        "What you leave empty stays as it is. Drafts follow; published editions do not.",
    )

    reason: Reason
    step4: Annotated[Step4Reading | None, Ask("Reading of step 4")] = None
    content: Annotated[DecimalText | None, Ask("Content of the bound", "Such as 0.95.")] = None
    confidence: Annotated[DecimalText | None, Ask("Confidence of the bound", "Such as 0.95.")] = (
        None
    )
    prevailing_source: Annotated[Source | None, Ask("Source that prevails")] = None
    returns_due: Annotated[
        MonthDay | None,
        Ask("Day on which last year's returns are due", "Month and day, such as 09-30."),
    ] = None
    first_year: Annotated[
        AssessmentYear | None,
        Ask(
            "First live assessment year",
            "Earlier years are history: they are assessed, but nobody is asked for anything.",
        ),
    ] = None
    no_first_year: Annotated[
        bool, Ask("Remove the first live year", "No year is history then.")
    ] = False
    issuer: Annotated[
        Issuer | None,
        Ask("Issuer of the report", "The body whose name stands on the cover of later editions."),
    ] = None
    no_issuer: Annotated[
        bool, Ask("Remove the issuer", "The report then says that it is not the Agency's.")
    ] = False
    report_days: Annotated[Days | None, Ask("Days until the report is due")] = None
    plan_days: Annotated[Days | None, Ask("Days until the plan is due")] = None
    opinion_days: Annotated[Days | None, Ask("Days until the opinion is due")] = None
    cases_for_non_members: Annotated[bool | None, Ask("Cases for non-members")] = None
    private_request_notices: Annotated[
        bool | None, Ask("Keep notices of requests for accident details from consumers")
    ] = None
    approve_publication: Annotated[
        bool | None, Ask("A second person approves a publication", group="Approval")
    ] = None
    approve_adoption: Annotated[
        bool | None, Ask("A second person approves an adoption", group="Approval")
    ] = None
    approve_corrections: Annotated[
        bool | None, Ask("The Agency approves a correction of a published year", group="Approval")
    ] = None

    @model_validator(mode="after")
    def _sets_or_removes(self) -> Self:
        if self.no_first_year and self.first_year is not None:
            raise ValueError(say("steps.first_year_and_none"))
        if self.no_issuer and self.issuer is not None:
            raise ValueError(say("steps.issuer_and_none"))
        return self


class UpgradeMethod(TargetsRequest, kind="rules.upgrade-requested.v1"):
    """Move a log of an earlier release to this release's method."""

    begun_under: int
    method_version: str


class ProposeTargets(TargetsRequest, kind="targets.proposal-requested.v1"):
    """Calculate a set from the returns (2.1, 2.2). It is named after its year by default."""

    waits_until_settled = True
    step = Step(
        "/targets/propose", "targets propose", "Propose a set of targets", "Calculate the proposal"
    )

    year: Annotated[
        int, Field(ge=FIRST_TARGET_YEAR, lt=LAST_YEAR), Ask("Year in which the targets are set")
    ]
    name: Annotated[SetName | None, Ask("Name of the set", "The year, if you leave it empty.")] = (
        None
    )
    reason: Note = ""


class RecordDiscretion(TargetsRequest, kind="targets.discretion-requested.v1"):
    """Record a discretionary NRV with its consultation (2.1.1(d)). The CSTs follow."""

    step = Step(
        "/targets/discretion",
        "targets discretion",
        "Record a discretionary NRV",
        "Record the NRV",
        "For a unit with more than two zero years (point 2.1.1(d)). The CSTs follow.",
    )

    name: OfSet
    state: TargetState
    unit: TargetUnit
    value: TargetValue
    consultation: Annotated[Said, Ask("How the state was consulted", shape="area")]


class OnSetValues(TargetsRequest):
    """A step of the Commission on the values that a set has when the step is sent."""

    roles = (Role.COMMISSION,)

    name: OfSet
    expected_digest: Annotated[
        Annotated[str, StringConstraints(pattern="^[0-9a-f]{16}$")] | None,
        Field(description="The set's `digest`. Default: the one that it has when this is sent."),
        Ask("Reviewed values", hidden=True),
    ] = None


class AdoptTargets(OnSetValues, kind="targets.adoption-requested.v1"):
    """Adopt a proposed set (Article 4(2))."""

    waits_until_settled = True  # So that its receipt knows of every corrected figure.
    step = Step("/targets/adopt", "targets adopt", "Adopt a set of targets", "Adopt the set")

    reason: Reason
    applies_from: Annotated[
        AssessmentYear | None, Ask("First assessment year", "Default: the year after.")
    ] = None
    leave_gaps_open: Annotated[bool, Ask("Leave the remaining gaps open")] = False


class LoadTargets(TargetsRequest, RequestWithFiles, kind="targets.entry-requested.v1"):
    """Enter sets that are already adopted, from a targets table or the Journal's tables."""

    roles = (Role.COMMISSION,)
    step = Step(
        "/targets/load", "targets load", "Enter a set that is already adopted", "Enter the set"
    )

    options: ReadOptions = Field(default_factory=ReadOptions)
    set_name: Annotated[SetName | None, Ask("Name of the set", group=_UNSAID)] = None
    base_years: Annotated[
        Annotated[str, StringConstraints(pattern=f"^{BASE_YEARS}$")] | None,
        Ask("Base years", "Such as 2004-2009.", group=_UNSAID),
    ] = None
    applies_from: Annotated[AssessmentYear | None, Ask("First assessment year", group=_UNSAID)] = (
        None
    )
    confirm_unusual: Annotated[
        bool,
        Ask("Confirm unusual values", "Those that are zero, or far outside any real railway's."),
    ] = False
    reason: Note = ""

    @property
    def details(self) -> SetDetails:
        return SetDetails(self.set_name, self.base_years, self.applies_from, self.confirm_unusual)


class AmendTarget(OnSetValues, kind="targets.amendment-requested.v1"):
    """Replace one adopted value from a stated year. State EU amends a CST."""

    step = Step(
        "/targets/amend",
        "targets amend",
        "Amend an adopted value",
        "Amend the value",
        "To amend a CST, give EU as the state.",
    )

    state: Annotated[str, AfterValidator(read_state_or_union), ASK_STATE]
    unit: TargetUnit
    value: TargetValue
    applies_from: Annotated[AssessmentYear, Ask("First assessment year")]
    reason: Reason


class RecordTimetable(TargetsRequest, kind="targets.timetable-requested.v1"):
    """Record the yearly limits of a state whose NRV is above the CST (3.1.1(b))."""

    step = Step(
        "/targets/timetable",
        "targets timetable",
        "Record a timetable",
        "Record the timetable",
        "For a state whose NRV is above the CST (point 3.1.1(b)). It replaces an earlier one.",
    )

    name: OfSet
    state: TargetState
    unit: TargetUnit
    values: Annotated[
        dict[AssessmentYear, DecimalText], Ask("Limits", shape="limits", argument=True)
    ]
    reason: Reason

    @property
    def limits(self) -> dict[int, Fraction]:
        return {year: Fraction(value) for year, value in sorted(self.values.items())}


class RulesSet(Fact, kind="rules.set.v1"):
    """The rules from here on."""

    family = "rules"
    topic = "targets"

    rules: Rules
    reason: str


class MethodUpgraded(RulesSet, kind="rules.method-upgraded.v1"):
    """Drafts follow a new version of the method from here on. Editions keep theirs."""


class TargetsRecord(WordedModel, Fact):
    family = "targets"
    topic = "targets"

    text_field = "rule"
    target_set: TargetSet
    adoption: int | None = None
    """The log position at which adoption was asked for; None while the set is a proposal."""
    above_cst: tuple[tuple[str, str], ...] = ()
    """The Article 4(3) list, after all amendments."""
    gaps: tuple[tuple[str, str], ...] = ()
    rule: Words = ""
    """How it was calculated; empty for a set entered as published."""
    european: tuple[EuropeanAverage, ...] = ()
    reason: str = ""
    method_version: str = METHOD_VERSION

    @property
    def path(self) -> tuple[object, ...]:
        return (self.target_set.name,)


class TargetsProposed(TargetsRecord, kind="targets.proposed.v1"):
    """A calculated set, with the workings of each NRV."""

    nrvs: tuple[NrvTrace, ...]


class DiscretionRecorded(TargetsRecord, kind="targets.discretion-recorded.v1"):
    """The proposal with one more discretionary NRV."""


class TargetsAdopted(TargetsRecord, kind="targets.adopted.v1"):
    """The set as adopted, or as entered from its publication."""


class TargetAmended(TargetsRecord, kind="targets.amended.v1"):
    """The set with one more amendment."""


class TimetableRecorded(TargetsRecord, kind="targets.timetable-recorded.v1"):
    """The set with one state's timetable."""


class TargetsRestored(TargetsRecord, kind="targets.restored.v1"):
    """The set as it is without a retracted step."""


class TargetsRemoved(TargetsRestored, kind="targets.removed.v1"):
    """The step that made this set was retracted."""

    void = True
