"""Which rules held in each version of the procedure.

A request carries the version under which it was taken in, so an old log replays as it was decided.
"""

from dataclasses import dataclass

from railcst.events import Event, Fact
from railcst.events.envelope import PROCEDURE_VERSION
from railcst.events.targets import Rules


@dataclass(frozen=True)
class Procedure:
    totals_follow: bool
    """A total that was the sum of its categories follows a correction of one of them."""
    replies_hide_figures: bool
    """Every authority can read the replies on Kafka, so they quote no cell and no figure."""
    publication_needs_returns: bool
    """A year is refused if no state has reported its latest figures."""
    corrected_set_keeps_rank: bool
    """Entering a set again does not make it the newest."""
    cases_keep_their_dates: bool
    """What an edition takes away and a later one asks for again keeps its due date."""
    files_are_read_once: bool
    """What was read from a step's files is recorded with its answer."""
    removed_author_is_not_approved: bool
    """Earlier releases checked this outside the log."""
    keys_end_with_their_holder: bool
    """A removed person's key signs no step. Earlier releases left it valid."""
    people_have_ids: bool
    """A listed person is told from others by their id. Earlier releases went by the name."""
    steps_name_their_content: bool
    """A step is held to the values that its author saw, and its effects show and cover them."""
    agency_leaves_adopted_values: bool
    """No retraction by the Agency changes an adopted set's values (Article 4(2))."""
    every_approval_is_checked: bool
    """Earlier releases took a case step again if it was approved, though it had never waited."""
    later_steps_overtake: bool
    """A waiting step cannot be approved after a later step on the same matter."""
    accidents_need_approval: bool
    """A change of the accidents behind a published result is a correction."""
    closed_case_is_not_opened: bool
    """A withdrawn case that comes back closed is recorded as updated."""
    unusual_targets_need_confirming: bool
    """An entered NRV or CST is refused if it is zero, or far outside any real railway's."""
    long_past_is_not_mailed: bool
    """With no first live year, a request for accident details on a year long past gets no mail."""
    reports_are_public: bool
    """The report kept for an edition holds no figure of a later year, which is unpublished."""
    answers_as_today: bool
    """An accepted step gets the answer that today's release gives."""


def holding(event: Event[Fact]) -> Procedure:
    """The rules that hold for a request, or for a fact that was decided on one."""
    version = event.procedure_version
    return Procedure(
        totals_follow=version >= 2,
        replies_hide_figures=version >= 2,
        publication_needs_returns=version >= 2,
        corrected_set_keeps_rank=version >= 2,
        cases_keep_their_dates=version >= 2,
        files_are_read_once=version >= 3,
        removed_author_is_not_approved=version >= 3,
        keys_end_with_their_holder=version >= 3,
        people_have_ids=version >= 3,
        steps_name_their_content=version >= 3,
        agency_leaves_adopted_values=version >= 3,
        every_approval_is_checked=version >= 3,
        later_steps_overtake=version >= 3,
        accidents_need_approval=version >= 3,
        closed_case_is_not_opened=version >= 3,
        unusual_targets_need_confirming=version >= 3,
        long_past_is_not_mailed=version >= 3,
        reports_are_public=version >= 3,
        answers_as_today=version == PROCEDURE_VERSION,
    )


_FIRST_RULES = Rules()
_LATER_RULES = Rules(private_request_notices=True, method_version="2")


def default_rules(begun_under: int) -> Rules:
    """What holds until the rules are first changed. It is fixed when a log begins."""
    return _FIRST_RULES if begun_under == 1 else _LATER_RULES


def may_be_exported_unsigned(last: Event[Fact]) -> bool:
    """Only the first release exported what it had not signed, and it wrote neither of these."""
    return b'"begununder":' not in last.body and b'"procedureversion":' not in last.body
