"""The life of a set of targets (Article 4), and the rules that assessments run under."""

from fractions import Fraction
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints

from railcst.formats import ReadOptions
from railcst.formats.countries import read_state_or_union
from railcst.formats.limits import SET_NAME
from railcst.method import METHOD_VERSION, Readings, Source, Step4Reading, TargetSet
from railcst.method.periods import FIRST_TARGET_YEAR, LAST_YEAR
from railcst.method.proposal import NrvTrace
from railcst.method.union import EuropeanAverage

from .base import AssessmentYear, Fact, Model, Request, RequestWithFiles, Role, Said, State

SetName = Annotated[str, StringConstraints(pattern=f"^{SET_NAME}$")]
UnitCode = Literal["1.1", "1.2", "2", "3.1", "3.2", "4", "5", "6"]
DecimalText = Annotated[
    str,
    StringConstraints(pattern=r"^[0-9]{1,6}(\.[0-9]{1,24})?([eE][-+]?[01]?[0-9])?$"),
    BeforeValidator(lambda value: repr(value) if type(value) in (int, float) else value),
]
Days = Annotated[int, Field(ge=1, le=3650)]


class Rules(Model):
    """Every setting that can change a result or a case."""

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


DEFAULT_RULES = {1: Rules(), 2: Rules(private_request_notices=True, method_version="2")}
"""What holds until the rules are first changed, by the procedure version of the log's beginning."""


class TargetsRequest(Request):
    topic = "targets.requests"
    roles: ClassVar[tuple[Role, ...]] = (Role.AGENCY,)


class SetRules(TargetsRequest, kind="rules.change-requested.v1"):
    """Change readings or due dates. What is left out stays as it is."""

    reason: Said
    step4: Step4Reading | None = None
    content: DecimalText | None = None
    confidence: DecimalText | None = None
    prevailing_source: Source | None = None
    report_days: Days | None = None
    plan_days: Days | None = None
    opinion_days: Days | None = None
    cases_for_non_members: bool | None = None
    private_request_notices: bool | None = None
    approve_publication: bool | None = None
    """A second person of the Agency approves each edition, and its retraction."""
    approve_adoption: bool | None = None
    """A second person of the Commission approves each change of the adopted targets."""
    approve_corrections: bool | None = None
    """The Agency approves an authority's change to a year that a published edition used."""


class UpgradeMethod(TargetsRequest, kind="rules.upgrade-requested.v1"):
    """Move a log of an earlier release to this release's method."""

    begun_under: int
    method_version: str


class ProposeTargets(TargetsRequest, kind="targets.proposal-requested.v1"):
    """Calculate a set from the returns (2.1, 2.2). It is named after its year by default."""

    waits_until_settled = True

    year: int = Field(ge=FIRST_TARGET_YEAR, lt=LAST_YEAR)
    name: SetName | None = None


class RecordDiscretion(TargetsRequest, kind="targets.discretion-requested.v1"):
    """Record a discretionary NRV with its consultation (2.1.1(d)). The CSTs follow."""

    name: SetName
    state: State
    unit: UnitCode
    value: DecimalText
    consultation: Said


class AdoptTargets(TargetsRequest, kind="targets.adoption-requested.v1"):
    """Adopt a proposed set (Article 4(2))."""

    roles = (Role.COMMISSION,)

    name: SetName
    reason: Said
    applies_from: AssessmentYear | None = None
    leave_gaps_open: bool = False


class LoadTargets(TargetsRequest, RequestWithFiles, kind="targets.entry-requested.v1"):
    """Enter sets that are already adopted, from a targets table."""

    roles = (Role.COMMISSION,)

    options: ReadOptions = Field(default_factory=ReadOptions)


class AmendTarget(TargetsRequest, kind="targets.amendment-requested.v1"):
    """Replace one adopted value from a stated year. State EU amends a CST."""

    roles = (Role.COMMISSION,)

    name: SetName
    state: Annotated[str, AfterValidator(read_state_or_union)]
    unit: UnitCode
    value: DecimalText
    applies_from: AssessmentYear
    reason: Said


class RecordTimetable(TargetsRequest, kind="targets.timetable-requested.v1"):
    """Record the yearly limits of a state whose NRV is above the CST (3.1.1(b))."""

    name: SetName
    state: State
    unit: UnitCode
    values: dict[AssessmentYear, DecimalText]
    reason: Said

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


class TargetsRecord(Fact):
    family = "targets"
    topic = "targets"

    target_set: TargetSet
    adoption: int | None = None
    """The log position at which adoption was asked for; None while the set is a proposal."""
    above_cst: tuple[tuple[str, str], ...] = ()
    """The Article 4(3) list, after all amendments."""
    gaps: tuple[tuple[str, str], ...] = ()
    rule: str = ""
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
