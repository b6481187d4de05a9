"""Everything that an assessment may look at."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from .accidents import Accidents
from .doubts import Doubt
from .results import Step
from .targets import TargetSet
from .units import Category, Series


@dataclass(frozen=True)
class Evidence:
    returns: Mapping[str, Series]
    """State, then year, then figure."""
    target_sets: Sequence[TargetSet]
    accidents: Mapping[str, Accidents] = field(default_factory=dict)
    published_step2: Mapping[tuple[str, int, Category], Step | None] = field(default_factory=dict)
    closed_requests: Collection[tuple[str, int]] = ()
    """State and assessment year of each request for accident details closed unanswered."""
    doubts: Mapping[str, Sequence[Doubt]] = field(default_factory=dict)

    @property
    def states(self) -> list[str]:
        return sorted(set(self.returns).union(*(each.states for each in self.target_sets)))
