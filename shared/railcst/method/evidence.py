"""Everything that an assessment may look at."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from .accidents import Accidents
from .doubts import Doubt
from .readings import METHOD_VERSION
from .results import StepResult
from .targets import TargetSet
from .units import Category, Series
from .versions import METHODS, Method


@dataclass(frozen=True)
class Evidence:
    returns: Mapping[str, Series]
    """State, then year, then figure."""
    target_sets: Sequence[TargetSet]
    accidents: Mapping[str, Accidents] = field(default_factory=dict)
    published_step2: Mapping[tuple[str, int, Category], StepResult | None] = field(
        default_factory=dict
    )
    closed_requests: Collection[tuple[str, int] | tuple[str, int, Category]] = ()
    """State and assessment year of each request for accident details closed unanswered, with a
    category that it asked about. Without one, it asked about all."""
    doubts: Mapping[str, Sequence[Doubt]] = field(default_factory=dict)
    published_provisional: Collection[tuple[str, int, Category]] = ()
    """The published failures of step 2 that still awaited accident details."""
    method_version: str = METHOD_VERSION

    @property
    def method(self) -> Method:
        return METHODS[self.method_version]

    def is_closed(self, state: str, year: int, category: Category) -> bool:
        return any(key in self.closed_requests for key in ((state, year), (state, year, category)))

    @property
    def states(self) -> list[str]:
        return sorted(set(self.returns).union(*(each.states for each in self.target_sets)))
