"""Decision 2009/460/EC as pure functions: no input, no output, no clock. See docs/method.md."""

from ._steps import TOLERANCE, step3, step4
from .accidents import Accident, Accidents, Answer, Exclusion, ExclusionStatus
from .assessment import assess, assess_category, assess_state
from .average import Average, weighted_average
from .doubts import Doubt, find_doubts
from .evidence import Evidence
from .figures import FIGURES
from .periods import MethodError, base_years, window
from .proposal import Proposal, propose_targets
from .readings import METHOD_VERSION, Readings, Source, Step4Reading
from .results import Action, Outcome, Result, StepResult, Trace, Verdict
from .states import UNION, is_member
from .targets import Amendment, Milestone, Target, TargetSet, in_force
from .tolerance import accident_bound
from .union import UnionResult, compare_union
from .units import UNITS, Category, Figures, Observation, Series, fwsi, observe

Step = StepResult
"""Its released name."""

__all__ = [
    "FIGURES",
    "METHOD_VERSION",
    "TOLERANCE",
    "UNION",
    "UNITS",
    "Accident",
    "Accidents",
    "Action",
    "Amendment",
    "Answer",
    "Average",
    "Category",
    "Doubt",
    "Evidence",
    "Exclusion",
    "ExclusionStatus",
    "Figures",
    "MethodError",
    "Milestone",
    "Observation",
    "Outcome",
    "Proposal",
    "Readings",
    "Result",
    "Series",
    "Source",
    "Step",
    "Step4Reading",
    "StepResult",
    "Target",
    "TargetSet",
    "Trace",
    "UnionResult",
    "Verdict",
    "accident_bound",
    "assess",
    "assess_category",
    "assess_state",
    "base_years",
    "compare_union",
    "find_doubts",
    "fwsi",
    "in_force",
    "is_member",
    "observe",
    "propose_targets",
    "step3",
    "step4",
    "weighted_average",
    "window",
]  # fmt: skip
