"""Taking a request into the log, and giving its receipt."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, Literal
from uuid import UUID, uuid5

from pydantic import BaseModel

from railcst.eventlog import ConflictError, EventLog
from railcst.eventlog.log import END, sha256
from railcst.events import Actor, Event, Fact, FileRef, Request, RequestWithFiles, new_event
from railcst.events.answers import Answered, Change, Refusal
from railcst.formats import File, Remark
from railcst.formats.limits import MOST_FILES
from railcst.formats.output import printable
from railcst.ledger import RefusedError
from railcst.ledger.decider import check_role
from railcst.messaging import Context
from railcst.method import Doubt

from .problems import ProblemError

_KEYS = UUID("5b0f1c52-2009-4460-8ec0-7a11c57000a5")
_STATUS = {
    Refusal.INVALID: 422,
    Refusal.FORBIDDEN: 403,
    Refusal.NOT_FOUND: 404,
    Refusal.OUT_OF_ORDER: 409,
}


class Receipt(BaseModel):
    id: str
    type: str
    position: int
    time: datetime
    actor: Actor | None
    request: dict[str, Any]
    status: Literal["pending", "accepted", "refused"] = "pending"
    refusal: Refusal | None = None
    detail: str = "stored in the log, and not answered yet"
    changes: tuple[Change, ...] = ()
    problems: tuple[Remark, ...] = ()
    notes: tuple[Remark, ...] = ()
    doubts: tuple[Doubt, ...] = ()

    def raise_if_refused(self) -> None:
        if self.refusal:
            where = f"/api/v1/requests/{self.id}"
            raise ProblemError(
                _STATUS[self.refusal], self.detail, instance=where, problems=self.problems
            )


def with_files(step: Request, files: Sequence[File]) -> Request:
    if not isinstance(step, RequestWithFiles):
        if files:
            raise ProblemError(422, "this step takes no files")
        return step
    if step.files:
        raise ProblemError(422, "files: send them as parts of a multipart request")
    if len(files) > MOST_FILES:
        raise ProblemError(422, f"more than the limit of {MOST_FILES} files")
    references = (
        FileRef(name=printable(f.name)[-255:], sha256=sha256(f.content), size=len(f.content))
        for f in files
    )
    return step.model_copy(update={"files": tuple(references)})


async def lodge(
    context: Context,
    actor: Actor,
    step: Request,
    files: Sequence[File] = (),
    key: str | None = None,
    also: Sequence[bytes] = (),
) -> Event[Request]:
    """Durable on return. With the same `key`, the same request is stored only once."""
    step = with_files(step, files)
    event_id = (
        str(uuid5(_KEYS, ascii((actor.name, str(actor.role), actor.state, key)))) if key else None
    )
    request = new_event(step, "portal", context.clock(), actor=actor, event_id=event_id)
    try:
        check_role(request)
        await context.log.append([request], [*(file.content for file in files), *also])
    except RefusedError as error:
        raise ProblemError(403, str(error)) from None
    except ConflictError:
        request, *_ = await context.log.history(Request, request.id)
        if request.data != step:
            raise ProblemError(422, "this key was already used for a different request") from None
    return request


async def receipt_of(
    log: EventLog, request: Event[Request], wait: float = 0, until: int = END
) -> Receipt:
    receipt = Receipt(
        id=request.id,
        type=request.type,
        position=request.position,
        time=request.time,
        actor=request.actor,
        request=request.data.model_dump(mode="json"),
    )

    async def answered() -> Fact | None:
        last = await log.at_version(request.stream, 2)
        return last.data if last and last.position <= until else None

    if (answer := await log.growth.poll(answered, wait)) is None:
        return receipt
    assert isinstance(answer, Answered)
    said = {name: value for name, value in answer if name != "request"}
    return receipt.model_copy(update=said | {"status": "refused" if answer.refusal else "accepted"})
