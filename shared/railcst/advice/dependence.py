"""Whether an outcome hangs on our reading of step 4."""

from dataclasses import dataclass, replace

from railcst.method import Outcome, Result, Step4Reading, StepResult, accident_bound
from railcst.method.assessment import outcome_of

COLUMN = "advice_other_readings"


@dataclass(frozen=True)
class OtherOutcome:
    reading: Step4Reading
    bound: int
    outcome: Outcome

    def __str__(self) -> str:
        return f"{self.outcome} under {self.reading}, which allows {self.bound} accidents"


def other_outcomes(result: Result) -> list[OtherOutcome]:
    test, found = result.trace.accident_test, list[OtherOutcome]()
    if not (test and result.step3 and test.latest and test.scale) or test.earlier is None:
        return found
    for reading in Step4Reading:
        bound = accident_bound(
            test.earlier, test.scale, replace(result.trace.readings, step4=reading)
        )
        outcome, _ = outcome_of(
            result.step3, StepResult.PASSED if test.latest <= bound else StepResult.FAILED
        )
        if outcome is not result.outcome:
            found.append(OtherOutcome(reading, bound, outcome))
    return found


def mark(result: Result) -> str:
    return "; ".join(map(str, other_outcomes(result)))
