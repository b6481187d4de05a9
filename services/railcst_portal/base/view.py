"""The log as one person may see it, at one moment. What it gives has passed the gate."""

import re
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time
from typing import TypeVar, cast
from uuid import UUID

from railcst.access import gate
from railcst.access.tokens import Holder
from railcst.deciding import Ledger, Rehearsal
from railcst.eventlog import EventLog
from railcst.eventlog.tail import Tail
from railcst.events import Actor, Event, Fact, Request, Role
from railcst.events.assessments import Published
from railcst.formats.countries import read_state
from railcst.messaging import Context
from railcst.runtime import progress
from railcst.runtime.progress import Moment
from railcst.text import say

from .problems import ProblemError
from .rehearsals import settled_rehearsal

F = TypeVar("F", bound=Fact)
STAFF, INSIDERS = gate.STAFF, gate.INSIDERS


def _moment(text: str) -> datetime:
    try:
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return datetime.combine(date.fromisoformat(text), time.max, UTC)
        # In a query string an unescaped + arrives as a space.
        moment = datetime.fromisoformat(re.sub(r"(:\d\d(\.\d+)?) (\d\d:\d\d)$", r"\1+\3", text))
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        cause = say("portal.bad_as_of")
        raise ProblemError(422, cause) from None


def _either(role: Role, *others: Role) -> str:
    return say("portal.either_role", role=role, others=_either(*others)) if others else role


def state_of(request: Event[Request]) -> str | None:
    """The state whose authority took a step, or else the state that the step names."""
    own = request.actor.state if request.actor else None
    return own or getattr(request.data, "state", None)


@dataclass(frozen=True)
class View:
    context: Context
    holder: Holder
    until: int
    """Fixed at the start, so that the parts of one answer fit together."""
    now: datetime
    is_past: bool = False
    tail: Tail | None = None
    """The end of the log when the view was opened. It only saves queries."""

    @classmethod
    async def open(cls, context: Context, holder: Holder, as_of: str | None = None) -> "View":
        context.quotas.request(holder.actor)
        tail = await context.log.tail()
        view = cls(context, holder, tail.end, context.clock(), tail=tail)
        return await view.at(as_of) if as_of else view

    async def at(self, as_of: str) -> "View":
        if not re.fullmatch(r"[0-9]{1,18}", as_of):
            moment = _moment(as_of)
            until = await self.log.position_at(moment)
            return replace(self, until=until, now=min(moment, self.context.clock()), is_past=True)
        if int(as_of) > (head := await self.log.head()):
            raise ProblemError(422, say("portal.as_of_past_the_end", events=head))
        last = await self.log.read(int(as_of) - 1, 1)
        return replace(self, until=int(as_of), now=last[0].time if last else self.now, is_past=True)

    @property
    def log(self) -> EventLog:
        return self.context.log

    @property
    def actor(self) -> Actor:
        return self.holder.actor

    @property
    def is_staff(self) -> bool:
        return self.actor.role in STAFF

    def require(self, *roles: Role) -> None:
        if self.actor.role not in roles:
            raise ProblemError(
                403, say("portal.wrong_role", roles=_either(*roles), role=self.actor.role)
            )

    def sees(self, state: str | None) -> bool:
        """Whether the state's drafts, returns and documents are open to this person."""
        return gate.sees(self.actor.role, self.actor.state, state)

    def scope(self, state: str | None) -> str | None:
        """The one state to which an unpublished matter is narrowed; None for all of them."""
        self.require(*INSIDERS)
        if state and not self.sees(state := read_state(state)):
            raise ProblemError(403, say("portal.other_state", own=self.actor.state, state=state))
        return state or self.actor.state

    def sees_request(self, request: Event[Request]) -> bool:
        return self.sees(state_of(request))

    async def _ledger(self) -> Ledger:
        whole = await self.context.snapshots.shared_at(self.until, self.tail)
        return gate.narrowed(whole, self.actor.role, self.actor.state)

    async def latest(self, fact: type[F], *path: object) -> list[Event[F]]:
        """At or under the path, by stream name. From a snapshot, so the log's length is no cost."""
        parts = [str(each).replace("/", "%2F") for each in path if each]
        found = (await self._ledger()).all(fact, *parts[:1])
        return [each for each in found if each.path[: len(parts)] == parts]

    async def version(self) -> bytes | None:
        """Stands for the whole log as this view has it, in the key of a cache."""
        return await (self.tail or self.log).leaf_at(self.until)

    async def snapshot(self) -> Ledger:
        """The latest event of every stream that this person may read."""
        return (await self._ledger()).copy()

    async def published_with(self, edition: Event[Published]) -> Ledger:
        """What the edition made public. It is the same for everybody, and for ever."""
        then = await self.context.snapshots.shared_at(edition.position, self.tail)
        return gate.published_with(then, edition.data.year)

    async def rehearsal(self, state: str | None = None) -> Rehearsal:
        """Settled for one state, or for all. It holds every state, so narrow what you show."""
        moment = Moment(self.until, 0) if self.is_past else await progress.moment(self.log.pool)
        return await settled_rehearsal(
            self.context, moment, self.now, state, self.tail, with_requests=not self.is_past
        )

    async def history(self, fact: type[F], *path: object) -> list[Event[F]]:
        """Empty if this person may not read it. For a step's streams, ask `request` first."""
        found = await self.log.history(fact, *path, until=self.until)
        if not found or gate.is_of_a_step(found[-1]):
            return found
        return found if gate.may_read(self.actor.role, self.actor.state, found[-1]) else []

    async def request(self, request_id: str) -> Event[Request]:
        try:
            found = await self.log.by_ids([str(UUID(request_id))])
        except ValueError:
            found = []
        if not found or not isinstance(found[0].data, Request) or found[0].position > self.until:
            raise ProblemError(404, say("portal.no_such_request"))
        if not self.sees_request(request := cast(Event[Request], found[0])):
            raise ProblemError(403, say("portal.request_of_other_state"))
        return request
