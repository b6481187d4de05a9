"""What an assessment says, and the trace that shows how."""

from dataclasses import dataclass, field, fields
from enum import StrEnum

from railcst.text import Parameters, Worded

from .accidents import Exclusion
from .average import Average
from .doubts import Doubt
from .exact import Exact
from .readings import METHOD_VERSION, Readings
from .targets import Limit
from .units import Category, Observation

WITHOUT_NRV = "result.no_nrv", "result.no_targets"


class StepResult(StrEnum):
    PASSED = "passed"
    FAILED = "failed"


class Outcome(StrEnum):
    ACCEPTABLE = "acceptable"
    POSSIBLE_DETERIORATION = "possible_deterioration"
    PROBABLE_DETERIORATION = "probable_deterioration"
    NOT_ASSESSABLE = "not_assessable"


class Action(StrEnum):
    REPORT = "report"
    REPORT_AND_PLAN = "report_and_plan"


@dataclass(frozen=True)
class Comparison:
    """One figure against one limit; `result` is None where the figure is missing."""

    point: str
    subject: str
    value: Exact | None
    limit: Exact
    result: StepResult | None


@dataclass(frozen=True)
class UnitTrace:
    unit: str
    limit: Limit
    observations: tuple[Observation, ...]
    average: Average | None
    comparisons: tuple[Comparison, ...]
    observations_after_exclusion: tuple[Observation, ...] = ()
    average_after_exclusion: Average | None = None
    point: str = "3.3.1"

    @property
    def final_average(self) -> Average | None:
        """The MWA that counts: without the exceptional accident, if one was taken out."""
        return self.average_after_exclusion or self.average


@dataclass(frozen=True)
class EarlierYear:
    """What step 3 knows of an earlier assessment."""

    year: int
    step2: StepResult | None
    basis: str
    """`published`, `worked_out`, `undecided` or `no_target`."""
    point: str = "3.2.4"
    provisional: bool = False
    """Its step 2 failed while accident details were awaited."""


@dataclass(frozen=True)
class AccidentTest:
    figure: str
    latest: int | None
    earlier: int | None
    scale: Exact | None
    bound: int | None
    point: str = "3.2.5"


@dataclass(frozen=True)
class Trace:
    window: tuple[int, ...]
    readings: Readings
    target_set: str | None = None
    units: tuple[UnitTrace, ...] = ()
    exclusion: Exclusion | None = None
    earlier_years: tuple[EarlierYear, ...] = ()
    accident_test: AccidentTest | None = None
    method_version: str = METHOD_VERSION

    @property
    def awaits_accidents(self) -> bool:
        return bool(self.exclusion and self.exclusion.is_open)

    @property
    def provisional_years(self) -> tuple[int, ...]:
        """The years through which step 3 fails, if it fails through provisional ones alone."""
        failed = [each for each in self.earlier_years if each.step2 is StepResult.FAILED]
        return tuple(each.year for each in failed) if all(e.provisional for e in failed) else ()


@dataclass(frozen=True, kw_only=True)
class Verdict(Worded):
    """A result without its workings. A step not reached or not decided is None."""

    text_field = "note"
    year: int
    state: str
    category: Category
    outcome: Outcome
    provisional: bool = False
    step1: StepResult | None = None
    step2: StepResult | None = None
    step3: StepResult | None = None
    step4: StepResult | None = None
    action: Action | None = None
    note: str = ""
    doubtful: bool = False
    code: str = ""
    parameters: Parameters = field(default_factory=dict, hash=False)

    @property
    def lacks_nrv(self) -> bool:
        """It is not assessable because there is no limit to compare with."""
        return self.code in WITHOUT_NRV


@dataclass(frozen=True, kw_only=True)
class Result(Verdict):
    missing: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    trace: Trace

    @property
    def verdict(self) -> Verdict:
        return Verdict(**{each.name: getattr(self, each.name) for each in fields(Verdict)})
