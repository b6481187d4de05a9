"""Which service takes which events. The log is settled when each has handled all of its own."""

from functools import cache

from .assessments import AccidentRequestChanged, AssessmentRequest, Published
from .base import KINDS, Fact
from .cases import CaseChanged, EnforcementRequest
from .inbound import INBOUND
from .returns import AccidentsRevised, IndicatorsComputed, IntakeRequest, ReturnRevised
from .targets import RulesSet, TargetsRecord, TargetsRequest

SUBSCRIPTIONS: dict[str, tuple[type[Fact], ...]] = {
    "intake": (IntakeRequest, AccidentRequestChanged, RulesSet, Published),
    "indicators": (ReturnRevised, RulesSet),
    "targets": (TargetsRequest, IndicatorsComputed),
    "assessment": (
        AssessmentRequest,
        IndicatorsComputed,
        AccidentsRevised,
        TargetsRecord,
        RulesSet,
    ),
    "enforcement": (EnforcementRequest, Published, RulesSet),
    "notifier": (AccidentRequestChanged, Published, CaseChanged, RulesSet),
}

FEEDS_RESULTS = ("intake", "indicators", "targets", "assessment")
"""The services that must have caught up before a proposal or a publication."""


def kinds_of(service: str) -> list[str]:
    return [kind for fact in SUBSCRIPTIONS[service] for kind in fact.kinds()]


@cache
def subscribers_of(kind: str) -> tuple[str, ...]:
    return tuple(name for name, facts in SUBSCRIPTIONS.items() if issubclass(KINDS[kind], facts))


def owner_of(request_kind: str) -> str:
    (name,) = subscribers_of(request_kind)
    return name


def topics_of(service: str) -> list[str]:
    return sorted({KINDS[kind].topic for kind in kinds_of(service)})


def all_topics() -> list[str]:
    return sorted({INBOUND, *(fact.topic for fact in KINDS.values())})
