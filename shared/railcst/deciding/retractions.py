"""Taking back any step. A service only says what its streams hold without that step."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar, cast

from railcst.events import Event, Fact, Request, Role, new_event
from railcst.events.answers import Answered, Refusal
from railcst.events.approvals import SendBack
from railcst.events.retractions import Retract
from railcst.formats import InputError, Remark
from railcst.text import say

from .decider import Acceptance, Decision, Decisions, RefusedError
from .history import Accepted, History, accepted
from .ledger import Ledger

F = TypeVar("F", bound=Fact)


def step_name(request: Event[Request]) -> str:
    """Such as "targets adoption"."""
    words = " ".join(request.type.split(".")[1:3])
    return words.removesuffix("requested").replace("-", " ").strip()


def step_subject(request: Event[Request]) -> str:
    """The year, the set or the files that it is about, as its author named them."""
    step = request.data
    about = getattr(step, "year", None) or getattr(step, "name", None)
    return str(about or ", ".join(each.name for each in step.stored))


def _earlier(history: History, before: Event[Request], *kinds: type[Request]) -> list[Accepted]:
    found = accepted(history.requests([kind for each in kinds for kind in each.kinds()]))
    return [each for each in found if each.request.position < before.position]


@dataclass(frozen=True)
class Past:
    """The steps before a request, as retractions have left them."""

    request: Event[Request]
    history: History

    @cached_property
    def retractions(self) -> dict[str, Accepted]:
        """By the id of the step that each took back."""
        found = _earlier(self.history, self.request, Retract)
        return {cast(Retract, each.request.data).request: each for each in found}

    def standing(self, *kinds: type[Request]) -> list[Accepted]:
        """The accepted steps of these kinds that are not retracted, in the order of deciding."""
        return [
            each
            for each in _earlier(self.history, self.request, *kinds)
            if each.request.id not in self.retractions
            and not isinstance(each.request.data, Retract | SendBack)
        ]

    def step_behind(self, event: Event[Fact]) -> Event[Request]:
        return cast(Event[Request], self.history.stream(Request.stream(event.cause))[0])


@dataclass(frozen=True)
class Retracting(Past):
    """One retraction under way. Its target still counts as standing."""

    ledger: Ledger
    target: Accepted

    def others(self, *kinds: type[Request]) -> list[Accepted]:
        return [each for each in self.standing(*kinds) if each.request.id != self.target.request.id]

    def story(self, held: Event[F]) -> list[Event[F]]:
        """A stream up to this event, without the retracted steps' events and the retractions'."""
        undone = {*self.retractions, *(each.request.id for each in self.retractions.values())}
        events = cast(list[Event[F]], self.history.stream(held.stream))[: held.version]
        return [each for each in events if each.cause not in undone]

    def story_to_target(self, held: Event[F]) -> list[Event[F]]:
        """For a stream in which each step replaces the last, so only the last can be taken back."""
        story = self.story(held)
        if story[-1].cause != self.target.request.id:
            raise rests_on_it(self.step_behind(story[-1]), say("retraction.later_first"))
        return story


Undo = Callable[[Retracting], Iterable[Decision | Remark]]


def _target(past: Past, custodian: Role | None) -> Accepted:
    """Refuses unless the step was accepted, and is this person's to take back."""
    events = past.history.stream(Request.stream(cast(Retract, past.request.data).request))
    found = accepted(events)
    if not found:
        waits = any(isinstance(e.data, Answered) and e.data.status == "waiting" for e in events)
        raise RefusedError(say("retraction.still_waits" if waits else "retraction.not_accepted"))
    target, actor = found[0].request, past.request.actor
    assert target.actor and actor
    is_own = (target.actor.role, target.actor.state) == (actor.role, actor.state)
    if not is_own and actor.role is not custodian:
        cause = say("retraction.not_yours", role=target.actor.role, step=step_name(target))
        raise RefusedError(cause, Refusal.FORBIDDEN)
    if isinstance(target.data, Retract):
        raise RefusedError(say("retraction.of_retraction"))
    return found[0]


def retract(
    ledger: Ledger,
    request: Event[Request],
    history: History,
    ways: Mapping[type[Request], Undo],
    custodian: Role | None = None,
) -> Decisions:
    """`ways` has each kind of step that the service can take back.

    Whoever has the role `custodian` may take back others' steps too.
    """
    past = Past(request, history)
    target = _target(past, custodian)
    step = target.request
    undo = next((way for kind, way in ways.items() if isinstance(step.data, kind)), None)
    if undo is None:
        raise RefusedError(say("retraction.impossible", step=step_name(step)))
    if earlier := past.retractions.get(step.id):
        raise RefusedError(say("retraction.repeated", date=earlier.request.time.date()))
    notes = []
    for each in undo(Retracting(request, history, ledger, target)):
        if isinstance(each, Remark):
            notes.append(each)
        else:
            yield each
    about = {"step": step_name(step), "date": step.time.date(), "answer": target.answer.data.detail}
    yield Acceptance(say("retraction.done", **about), notes)


@contextmanager
def again(step: Event[Request]) -> Iterator[None]:
    """Around taking a step that stands once more, without the retracted one."""
    try:
        yield
    except (RefusedError, InputError) as error:
        raise rests_on_it(step, say("retraction.would_be_refused", cause=error)) from None


def redo(ledger: Ledger, step: Event[Request], decisions: Iterable[Decision | Acceptance]) -> None:
    """Takes it again on a ledger that lacks the retracted steps."""
    with again(step):
        for decision in decisions:
            if isinstance(decision, Decision):
                fact = decision.fact
                held = ledger.at(fact.stream(*fact.path))
                version = held.version + 1 if held else 1
                ledger.evolve(new_event(fact, "redo", step.time, version=version))


def rests_on_it(later: Event[Request], why: str) -> RefusedError:
    about = {"step": step_name(later), "date": later.time.date(), "by": later.actor}
    return RefusedError(say("retraction.rests_on_it", **about, request=later.id, why=why))
