"""Whether a step's token gave its holder that role at that time."""

from datetime import timedelta

from railcst.deciding import Ledger
from railcst.events import Actor, Event, Fact
from railcst.events.access import TokenRecord
from railcst.legacy.procedures import holding

_UNDER_WAY = timedelta(minutes=5)
"""A token is checked when a call begins, and its step is stored a little later."""


def check_credential(request: Event[Fact], ledger: Ledger) -> str | None:
    # The author's token was checked when the step began to wait.
    actor = request.approval.by if request.approval else request.actor
    way, _, name = (actor.via or "" if actor else "").partition("/")
    if way not in ("token", "session"):
        return None
    if (token := ledger.data(TokenRecord, name)) is None:
        return f"it came by the token {name}, which was never issued"
    # Earlier releases wrote no id.
    person = token.person if holding(request).people_have_ids else None
    if actor != Actor(token.name, token.role, token.state, person=person):
        return f"it came by the token {name}, which is another's"
    if request.time > token.end + _UNDER_WAY:
        return f"it came by the token {name}, which had ended"
    return None
