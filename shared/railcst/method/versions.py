"""Every way in which the versions of the method differ (docs/method.md).

A result is replayed under the version that it records, so an entry here is never changed.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Method:
    limit_never_above_nrv: bool
    """Whatever an older timetable says."""
    accidents_need_period_in_view: bool
    """Only an answer, or a row sent once the period's last return was in, settles point 3.2.3.
    A further row adds an accident."""
    closure_covers_asked_categories: bool
    """A request that the Agency closed settles no other category."""
    step3_can_be_provisional: bool
    """If it fails only through earlier failures that are provisional themselves."""
    failed_step3_owes_report: bool
    """Even where step 4 cannot be decided."""
    gap_withdraws_no_case: bool
    """Or a state could end its own case by leaving a figure out."""


METHODS = {
    "1": Method(False, False, False, False, False, False),
    "2": Method(True, True, True, True, True, True),
}
