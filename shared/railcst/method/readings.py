"""The choices that the Decision leaves open and that a user may set."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from railcst.text import say

from .exact import Exact
from .periods import MethodError

METHOD_VERSION = "2"
"""Names the fixed readings (docs/method.md). It rises when a rule's result can change."""


class Step4Reading(StrEnum):
    TOLERANCE_BOUND = "tolerance_bound"
    PLAIN_QUANTILE = "plain_quantile"
    RATE_RATIO = "rate_ratio"


class Source(StrEnum):
    CSI = "csi"
    ANNEX_H = "annex_h"
    TRAFFIC = "traffic"


@dataclass(frozen=True)
class Readings:
    step4: Step4Reading = Step4Reading.TOLERANCE_BOUND
    content: Exact = Fraction(95, 100)
    confidence: Exact = Fraction(95, 100)
    prevailing_source: Source = Source.CSI

    def __post_init__(self) -> None:
        object.__setattr__(self, "step4", Step4Reading(self.step4))
        object.__setattr__(self, "prevailing_source", Source(self.prevailing_source))
        for name in ("content", "confidence"):
            if not Fraction(1, 2) <= getattr(self, name) <= Fraction(999_999, 10**6):
                raise MethodError(say("method.level_out_of_range", level=name))


DEFAULT_READINGS = Readings()
