"""The one gate for unpublished matter: pages, answers, the feed, webhooks and mail all ask here.

A family of streams that is not named below is for the staff alone.
"""

from functools import lru_cache
from typing import cast

from railcst.deciding import Ledger
from railcst.events import Event, Fact, Role
from railcst.events.access import BindingRecord, PersonRecord, TokenRecord
from railcst.events.approvals import WaitEnded
from railcst.events.assessments import AccidentRequestChanged, DraftAssessed, Published
from railcst.events.base import Request
from railcst.events.cases import CaseChanged
from railcst.events.consultations import ConsultationChanged
from railcst.events.inbound import KeyChanged
from railcst.events.notes import FigureNoted
from railcst.events.notices import FOR_ALL, PRIVATE_STREAMS
from railcst.events.reminders import Reminded
from railcst.events.returns import AccidentsRevised, IndicatorsComputed, ReturnRevised
from railcst.events.targets import RulesSet, TargetsRecord
from railcst.method import window

STAFF = (Role.AGENCY, Role.COMMISSION, Role.AUDITOR)
"""The roles that read everything."""
INSIDERS = (*STAFF, Role.AUTHORITY)

_PUBLIC = {RulesSet.family, Published.family}
_OF_ACCESS = {BindingRecord.family, PersonRecord.family, TokenRecord.family}
"""No matter of the procedure. Their routes check the role or the holder."""
_OF_A_YEAR = {ReturnRevised.family, IndicatorsComputed.family, FigureNoted.family}
_OF_A_STATE = _OF_A_YEAR | {
    each.family
    for each in (
        AccidentsRevised,
        DraftAssessed,
        AccidentRequestChanged,
        ConsultationChanged,
        CaseChanged,
        KeyChanged,
        Reminded,
    )
}
_OF_A_STEP = {Request.family, WaitEnded.family}


def _family(event: Event[Fact]) -> str:
    return event.stream.partition("/")[0]


def sees(role: Role, own: str | None, state: str | None) -> bool:
    """Whether a state's unpublished matter is open to this role of the state `own`."""
    return role in STAFF or (state is not None and state == own)


def may_read(role: Role, own: str | None, event: Event[Fact]) -> bool:
    """Whether the stream that ends in this event is open to them."""
    family = _family(event)
    if role in STAFF or family in _PUBLIC or family in _OF_ACCESS:
        return True
    if family == TargetsRecord.family:
        return cast(TargetsRecord, event.data).adoption is not None
    return family in _OF_A_STATE and sees(role, own, event.key)


def is_of_a_step(event: Event[Fact]) -> bool:
    """Such a stream names no state. It is open to those who may see its request."""
    return _family(event) in _OF_A_STEP


@lru_cache(maxsize=64)
def narrowed(whole: Ledger, role: Role, own: str | None) -> Ledger:
    """Neither ledger is to be changed."""
    if role in STAFF:
        return whole
    return whole.only(each for each in whole if may_read(role, own, each))


def published_with(then: Ledger, year: int) -> Ledger:
    """What an edition makes public, of the log as it stood: no figure or note of a later year."""
    last = window(year)[-1]

    def is_public(event: Event[Fact]) -> bool:
        if (family := _family(event)) in _OF_A_YEAR:
            return family != ReturnRevised.family and int(event.path[1]) <= last
        if family in (DraftAssessed.family, AccidentRequestChanged.family):
            return int(event.path[0]) <= year
        return family == AccidentsRevised.family or may_read(Role.CONSUMER, None, event)

    return then.only(filter(is_public, then))


def is_notice_for(role: str, state: str) -> str:
    """The SQL condition for the feed and for webhooks alike, given two SQL expressions."""
    insiders = ", ".join(f"'{each}'" for each in INSIDERS)
    return f"""stream > 'notice/' AND stream < 'notice0'
               AND ({state} IS NULL OR key IN ({state}, '{FOR_ALL}'))
               AND ({role} IN ({insiders}) OR NOT starts_with(stream, '{PRIVATE_STREAMS}'))"""
