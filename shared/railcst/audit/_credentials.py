"""Whether a step's token or key was its author's, in that role and at that time."""

from datetime import timedelta
from typing import cast

from railcst.deciding import History, Ledger
from railcst.deciding.identity import holder_of_key
from railcst.events import Actor, Event, Fact
from railcst.events.access import TokenRecord
from railcst.events.inbound import KeyChanged
from railcst.legacy.procedures import holding

_UNDER_WAY = timedelta(minutes=5)
"""A token is checked when a call begins, and its step is stored a little later."""


def check_credential(request: Event[Fact], ledger: Ledger, history: History) -> str | None:
    # The author's token was checked when the step began to wait.
    actor = request.approval.by if request.approval else request.actor
    way, _, name = (actor.via or "" if actor else "").partition("/")
    if way == "key" and actor and holding(request).people_have_ids:
        # Any holder so far: intake refuses the step if the key changed hands just before it.
        changes = (cast(KeyChanged, each.data) for each in history.stream(KeyChanged.stream(name)))
        if actor.person not in {holder_of_key(each, history) for each in changes}:
            return f"it came by the key {name}, which is another's"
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
