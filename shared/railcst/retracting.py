"""What holds for taking back any step. Each service works out what follows for its own."""

from collections.abc import Iterable
from typing import cast

from railcst.deciding import Decision, History, Ledger, Receipt, RefusedError
from railcst.deciding.history import Accepted, accepted
from railcst.events import Event, Fact, Request, Role, new_event
from railcst.events.answers import Answered, Refusal
from railcst.events.approvals import SendBack
from railcst.events.erasures import ReadingKept
from railcst.events.retractions import Retract
from railcst.events.returns import IntakeRequest
from railcst.formats import InputError, Remark


def step_name(request: Event[Request]) -> str:
    """Such as "targets adoption"."""
    return (
        " ".join(request.type.split(".")[1:3]).removesuffix("requested").replace("-", " ").strip()
    )


def step_subject(request: Event[Request]) -> str:
    """The year, the set or the files that it is about, as its author named them."""
    step = request.data
    about = getattr(step, "year", None) or getattr(step, "name", None)
    return str(about or ", ".join(each.name for each in step.stored))


def _described(request: Event[Request]) -> str:
    return (
        f"step “{step_name(request)}” of {request.time:%Y-%m-%d} by {request.actor} ({request.id})"
    )


def request_behind(event: Event[Fact], history: History) -> Event[Request]:
    """The step on which a fact was decided."""
    return cast(Event[Request], history.stream(Request.stream(event.cause))[0])


def _earlier(history: History, before: Event[Request], *facts: type[Request]) -> list[Accepted]:
    found = accepted(history.requests([kind for fact in facts for kind in fact.kinds()]))
    return [each for each in found if each.request.position < before.position]


def retractions(history: History, before: Event[Request]) -> dict[str, Accepted]:
    """The earlier ones, by the id of the step that each took back."""
    found = _earlier(history, before, Retract)
    return {cast(Retract, each.request.data).request: each for each in found}


def standing(history: History, request: Event[Request], *facts: type[Request]) -> list[Accepted]:
    """The accepted steps of these kinds that neither this request nor an earlier one retracts."""
    gone = {*retractions(history, request), getattr(request.data, "request", None)}
    steps = _earlier(history, request, *facts)
    return [
        s
        for s in steps
        if s.request.id not in gone and not isinstance(s.request.data, Retract | SendBack)
    ]


def target_of(request: Event[Request], history: History, *kinds: type[Request]) -> Accepted:
    """Refuses unless the step is of these kinds, stands, and is this person's to take back."""
    events = history.stream(Request.stream(cast(Retract, request.data).request))
    if not (found := accepted(events)):
        cause = "that request was not accepted, so there is nothing to take back"
        if any(isinstance(e.data, Answered) and e.data.status == "waiting" for e in events):
            cause += "; a step that still waits for approval is withdrawn by sending it back"
        raise RefusedError(cause)
    target, actor = found[0].request, request.actor
    assert target.actor and actor
    is_own = (target.actor.role, target.actor.state) == (actor.role, actor.state)
    if not is_own and not (isinstance(target.data, IntakeRequest) and actor.role is Role.AGENCY):
        cause = f"only the {target.actor.role} can take back its {step_name(target)}"
        raise RefusedError(cause, Refusal.FORBIDDEN)
    if isinstance(target.data, Retract):
        raise RefusedError("a retraction is not taken back; take the step itself again")
    if not isinstance(target.data, kinds):
        raise RefusedError(f"a {step_name(target)} cannot be taken back")
    if earlier := retractions(history, request).get(target.id):
        raise RefusedError(f"that step was already retracted on {earlier.request.time:%Y-%m-%d}")
    return found[0]


def files_in(history: History, request: Event[Request]) -> dict[str, bytes]:
    """For `contents_of`."""
    for kept in history.stream(ReadingKept.stream(request.id)):
        return {kept.stream: kept.data.model_dump_json().encode()}
    found = {each.sha256: history.file(each.sha256) for each in request.data.stored}
    return {name: content for name, content in found.items() if content is not None}


def receipt_for(target: Accepted, *notes: Remark) -> Receipt:
    what = f"{step_name(target.request)} of {target.request.time:%Y-%m-%d}"
    return Receipt(f"retracted the {what} ({target.answer.data.detail})", notes)


def redo(ledger: Ledger, step: Event[Request], decisions: Iterable[Decision | Receipt]) -> None:
    """Takes a step that stands again, on a ledger that lacks the retracted ones."""
    try:
        for fact in (each.fact for each in decisions if isinstance(each, Decision)):
            held = ledger.at(fact.stream(*fact.path))
            version = held.version + 1 if held else 1
            ledger.evolve(new_event(fact, "redo", step.time, version=version))
    except (RefusedError, InputError) as error:
        raise rests_on_it(step, f"without it, that would have been refused: {error}") from None


def rests_on_it(later: Event[Request], why: str) -> RefusedError:
    return RefusedError(f"a later step rests on it, the {_described(later)}; {why}")
