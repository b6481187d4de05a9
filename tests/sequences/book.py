"""The test's own record of who did what. The checks go by this, and not by what the log says."""

import copy
from dataclasses import dataclass, field

from railcst.deciding import Ledger
from railcst.events import Actor, Event
from railcst.events.answers import Answered
from tests.support.random_steps import Wish

from .steps import ADD_PERSON, APPROVE, REMOVE_PERSON, SEND_BACK


@dataclass(frozen=True)
class Taken:
    wish: Wish
    by: Actor | None
    status: str
    """`accepted`, `waiting`, `refused` or `turned away`."""
    request: Event | None
    answer: Answered | None
    events: list[Event]
    before: Ledger
    after: Ledger

    @property
    def is_approval(self):
        return self.wish.path == APPROVE and self.status == "accepted"


@dataclass
class Book:
    requests: dict = field(default_factory=dict)
    """Each step that entered the log, by its id."""
    accepted: list = field(default_factory=list)
    waiting: list = field(default_factory=list)
    """The ids of the steps that waited, and that nobody has approved or sent back."""
    listed: list = field(default_factory=list)
    removed: set = field(default_factory=set)
    keys: list = field(default_factory=list)
    """Who registered each, and its secret."""
    secrets: dict = field(default_factory=dict)

    def copy(self):
        return Book(**{name: copy.copy(held) for name, held in vars(self).items()})

    def original(self, taken):
        """For an approval, the step that it approves."""
        return self.requests[taken.wish.step["request"]] if taken.is_approval else taken

    def since(self, taken):
        return [e for e in self.requests.values() if e.request.position > taken.request.position]

    def write(self, taken):
        wish = taken.wish
        if taken.request:
            self.requests[taken.request.id] = taken
        if taken.status == "waiting":
            self.waiting.append(taken.request.id)
        if taken.status != "accepted":
            return
        if taken.request:
            self.accepted.append((self.original(taken).wish.who, taken.request.id))
        if wish.path in (APPROVE, SEND_BACK):
            self.waiting.remove(wish.step["request"])
        elif wish.path == ADD_PERSON:
            self.listed.append(wish.step["who"])
        elif wish.path == REMOVE_PERSON:
            self.removed.add(wish.step["who"])
        elif wish.path == "/keys/register":
            self.keys.append((wish.who, self.secrets[wish.step["public_key"]]))
