"""The deciders in memory, with a replay that follows them."""

import copy
from datetime import UTC, datetime

from railcst.audit.replay import Replay
from railcst.deciding import Ledger, MemoryHistory, Rehearsal
from railcst.eventlog.log import sha256
from railcst.events import STEPS, new_event
from railcst.events.retractions import Retract
from railcst.events.subscriptions import owner_of
from railcst.formats import File
from railcst_cli.wiring import DECIDERS
from railcst_portal.base.attachments import with_files
from railcst_portal.taking.addressing import BY_SERVICE
from tests.support.stack import actor


class _Spool(dict):
    """As the replay's own, but it can be copied. As a mapping it holds the files."""

    def __init__(self):
        self.ids, self.streams = {}, {}

    def add(self, event):
        self.ids[event.id] = event
        self.streams[event.stream] = (*self.stream(event.stream), event)

    def stream(self, name):
        return self.streams.get(name, ())

    def requests(self, kinds):
        return MemoryHistory(list(self.ids.values())).requests(kinds)

    def as_of(self, stream, position):
        return next((e for e in self.stream(stream)[::-1] if e.position <= position), None)

    def version_of(self, stream):
        return len(self.stream(stream))

    def by_id(self, event_id):
        return self.ids.get(event_id)

    file = dict.get


class Office:
    def __init__(self):
        self.ledger, self.spool = Ledger(), _Spool()
        self.replay = Replay(DECIDERS, self.spool, None)

    def copy(self):
        # Events and deciders never change, so they are shared.
        shared = (*self.spool.ids.values(), *self.spool.streams.values(), DECIDERS)
        return copy.deepcopy(self, {id(each): each for each in shared})

    def rehearse(self, wish):
        """The request, its answer and the rehearsal of it. Nothing is kept."""
        files = [File(name, text.encode()) for name, text in (wish.files or {}).items()]
        step = with_files(STEPS[wish.path].model_validate(wish.step), files)
        if isinstance(step, Retract):
            step = BY_SERVICE[owner_of(self.spool.ids[step.request].type)](**wish.step)
        now, position = datetime.now(UTC), len(self.spool.ids) + 1
        request = new_event(step, "portal", now, actor=actor(wish.who))
        request.position = position
        self.spool.update({sha256(each.content): each.content for each in files})
        rehearsal = Rehearsal(DECIDERS, self.ledger, now, position, history=self.spool)
        answer = rehearsal.decide(request, self.spool)
        rehearsal.settle()
        return request, answer, rehearsal

    def take(self, wish):
        request, answer, rehearsal = self.rehearse(wish)
        for event in (request, *rehearsal.events):
            self.replay.take(event)
        self.ledger = rehearsal.ledger
        return request, answer
