"""How requests are decided, in each version of the procedure.

A request carries the version under which it was taken in, so an old log replays as it was decided.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Procedure:
    totals_follow: bool
    """A total that was the sum of its categories follows a correction of one of them."""
    replies_hide_figures: bool
    """Every authority can read the replies on Kafka, so they quote no cell and no figure."""


PROCEDURE_VERSION = 2
PROCEDURES = {
    1: Procedure(totals_follow=False, replies_hide_figures=False),
    2: Procedure(totals_follow=True, replies_hide_figures=True),
}
