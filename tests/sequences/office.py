"""The deciders in memory, with a replay that follows them.

It builds requests as the portal does, but makes few of its checks: the deciders must refuse too.
"""

import copy
import json
from base64 import b64encode
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from pydantic import ValidationError

from railcst.audit.replay import Replay
from railcst.deciding import Ledger, MemoryHistory, Rehearsal
from railcst.eventlog.log import sha256
from railcst.events import STEPS, Actor, FileRef, Request, Role, decode, new_event
from railcst.events.access import PersonAdded, PersonRemoved, TokenIssued, TokenRevoked
from railcst.events.approvals import SendBack
from railcst.events.assessments import Publish
from railcst.events.base import Approval
from railcst.events.erasures import FileErased
from railcst.events.inbound import KeyChanged, PassKeys, SubmitSigned, by_key, key_id
from railcst.events.retractions import Retract
from railcst.events.subscriptions import owner_of
from railcst.events.targets import OnSetValues, TargetsRecord
from railcst.formats import File
from railcst.set_contents import values_digest
from railcst_cli.wiring import DECIDERS
from railcst_portal.base.attachments import by_hash, with_files
from railcst_portal.base.problems import ProblemError
from railcst_portal.taking.addressing import _SENT_BACK_TO, BY_SERVICE
from tests.support.stack import actor

from .dry_runs import the_dry_run_equals_the_step
from .steps import ADD_PERSON, APPROVE, INBOUND, REMOVE_PERSON, RESTORE, public_key

TOPIC = "railcst.inbound"


class TurnedAwayError(Exception):
    """The step never entered the log."""


def signed(wish, topic):
    """The message, the id of its key, and its signature."""
    files = [{"name": name, "text": text} for name, text in wish.files.items()]
    message = json.dumps({"id": wish.step["id"], "files": files}).encode()
    key = Ed25519PrivateKey.from_private_bytes(wish.step["secret"])
    signature = b64encode(key.sign(topic.encode() + b"\n" + message)).decode()
    return message, key_id(public_key(wish.step["secret"])), signature


class _Spool(dict):
    """As the replay's own, but it can be copied. As a mapping it holds the files."""

    def __init__(self):
        self.ids, self.streams, self.erased = {}, {}, set()

    def add(self, event):
        self.ids[event.id] = event
        if isinstance(event.data, FileErased):
            self.erased.add(event.data.sha256)
        elif isinstance(event.data, Request):
            self.erased -= {each.sha256 for each in event.data.stored}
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

    def file(self, sha256):
        return None if sha256 in self.erased else self.get(sha256)


class Office:
    def __init__(self):
        self.ledger, self.spool = Ledger(), _Spool()
        self.replay = Replay(DECIDERS, self.spool, None)
        self.people = {}
        """Each listed person's actor, by the `who` of their wishes."""
        self.compares_dry_runs = False

    def copy(self):
        # Events and deciders never change, so they are shared.
        shared = (*self.spool.ids.values(), *self.spool.streams.values(), DECIDERS)
        return copy.deepcopy(self, {id(each): each for each in (*shared, *self.people.values())})

    def actor(self, who):
        return self.people.get(who) or actor(who)

    def rehearse(self, wish):
        """The request, its answer and the rehearsal of it. Nothing is kept."""
        request, files = self._request(wish)
        self.spool.update(files)
        rehearsal = self.rehearsal(request)
        answer = rehearsal.decide(request, files)
        rehearsal.settle()
        return request, answer, rehearsal

    def rehearsal(self, request):
        return Rehearsal(DECIDERS, self.ledger, request.time, request.position, history=self.spool)

    def take(self, wish):
        """The request and its answer. Both are None if it is no step of a service."""
        others = {ADD_PERSON: self._add, REMOVE_PERSON: self._remove, RESTORE: self._restore}
        if wish.path in others:
            others[wish.path](**wish.step)
            return None, None
        request, answer, rehearsal = self.rehearse(wish)
        if self.compares_dry_runs:
            files = {each.sha256: self.spool[each.sha256] for each in request.data.stored}
            the_dry_run_equals_the_step(self.rehearsal(request), request, files, rehearsal.events)
        self._keep(request, rehearsal)
        return request, answer

    def _keep(self, request, rehearsal):
        for event in (request, *rehearsal.events):
            self.replay.take(event)
        self.ledger = rehearsal.ledger

    def _request(self, wish):
        by, approval = self.actor(wish.who), None
        files = [File(name, text.encode()) for name, text in (wish.files or {}).items()]
        contents = dict(by_hash(files))
        if wish.path == INBOUND:
            step, by = self._signed_step(wish, contents)
            step = with_files(step, files)
        elif by.person and self.ledger.data(PersonAdded, by.person).removed:
            raise TurnedAwayError
        elif wish.path == APPROVE:
            waiting = self._named(wish.step["request"])
            step, by, approval = waiting.data, waiting.actor, Approval(waiting.id, by)
            contents = {each.sha256: self.spool.file(each.sha256) for each in step.stored}
            if None in contents.values():
                raise TurnedAwayError
            if isinstance(step, Publish):
                step = step.model_copy(update={"expected_digest": None})
        else:
            try:
                step = with_files(STEPS[wish.path].model_validate(wish.step), files)
            except (ValidationError, ProblemError):
                raise TurnedAwayError from None
            step = self._with_content(self._addressed(step))
        request = new_event(step, "portal", datetime.now(UTC), actor=by, approval=approval)
        request.position = len(self.spool.ids) + 1
        return request, contents

    def _with_content(self, step):
        if isinstance(step, OnSetValues) and (held := self.ledger.data(TargetsRecord, step.name)):
            return step.model_copy(update={"expected_digest": values_digest(held.target_set)})
        return step

    def _named(self, request_id):
        found = self.spool.by_id(request_id)
        if found is None or not isinstance(found.data, Request):
            raise TurnedAwayError
        return found

    def _addressed(self, step):
        if not isinstance(step, Retract | SendBack):
            return step
        kinds = BY_SERVICE if isinstance(step, Retract) else _SENT_BACK_TO
        kind = kinds.get(owner_of(self._named(step.request).type))
        if kind is None:
            raise TurnedAwayError
        return kind(request=step.request, reason=step.reason)

    def _signed_step(self, wish, contents):
        message, name, signature = signed(wish, TOPIC)
        key = self.ledger.data(KeyChanged, name)
        if key is None:
            raise TurnedAwayError
        contents[sha256(message)] = message
        step = SubmitSigned(
            message_id=wish.step["id"],
            message=FileRef(name="message.json", sha256=sha256(message), size=len(message)),
            inbound_topic=TOPIC,
            key_id=name,
            signature=signature,
        )
        person = self.actor(wish.who).person
        return step, Actor(
            key.holder + by_key(name), Role.AUTHORITY, key.state, f"key/{name}", person
        )

    def _record(self, fact, version):
        by = actor("administrator")
        event = new_event(fact, "access", datetime.now(UTC), version=version, actor=by)
        event.position = len(self.spool.ids) + 1
        self.replay.take(event)
        self.ledger = self.ledger.copy()
        self.ledger.evolve(event)

    def _add(self, who, name):
        now, number = datetime.now(UTC), f"{len(self.spool.ids):012x}"
        person = replace(actor(who), name=name, via=f"token/{number}", person=number)
        about = {"person": number, "name": name, "role": person.role, "state": person.state}
        self._record(PersonAdded(**about, added=now), 1)
        self._record(TokenIssued(**about, token=number, issued=now, expires=now + timedelta(9)), 1)
        self.people[who] = person

    def _remove(self, who):
        now, number = datetime.now(UTC), self.people[who].person
        person, token = (self.ledger.data(kind, number) for kind in (PersonAdded, TokenIssued))
        if person.removed:
            raise TurnedAwayError
        self._record(PersonRemoved(**dict(person) | {"removed": now}), 2)
        self._record(TokenRevoked(**dict(token) | {"revoked": now}), 2)
        keys = (each.data for each in self.ledger.all(KeyChanged))
        if held := tuple(e.key_id for e in keys if e.person == number and not e.revoked):
            rehearsal = Rehearsal(
                DECIDERS, self.ledger, now, len(self.spool.ids), history=self.spool
            )
            step = PassKeys(person=number, key_ids=held)
            request = new_event(step, "portal", now, actor=actor("administrator"))
            request.position = rehearsal.position + 1
            rehearsal.decide(request, {})
            rehearsal.settle()
            self._keep(request, rehearsal)

    def _restore(self):
        """The services go on with what the events' bytes say, and nothing else."""
        self.ledger = Ledger(decode(each.body, each.position, each.type) for each in self.ledger)
