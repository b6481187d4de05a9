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
    publication_needs_returns: bool
    """A year is refused if no state has reported its latest figures."""
    corrected_set_keeps_rank: bool
    """Entering a set again does not make it the newest."""
    cases_keep_their_dates: bool
    """What an edition takes away and a later one asks for again keeps its due date."""
    answers_quote_no_file: bool
    """A file can be erased and the log cannot, so the log's errors and notes quote no cell."""
    first_reader: bool
    """Its files are read as the first release read them."""


PROCEDURE_VERSION = 2
PROCEDURES = {
    1: Procedure(False, False, False, False, False, False, first_reader=True),
    2: Procedure(True, True, True, True, True, True, first_reader=False),
}
