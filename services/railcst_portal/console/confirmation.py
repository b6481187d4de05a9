"""What was received, and what happens next."""

from railcst.events import Request
from railcst.events.base import KINDS
from railcst.text import Message, catalogue, say

from ..taking.receipts import Receipt


def _of_submission(summary: Message, *, is_own: bool) -> Message:
    said = summary.parameters
    if said["revised"]:
        return Message("confirmation.figures" if is_own else "confirmation.figures_of_states", said)
    return Message(
        "confirmation.accidents" if said["accidents"] else "confirmation.figures_unchanged", said
    )


def confirmation(receipt: Receipt) -> str:
    detail, kind = receipt.detail, KINDS[receipt.type]
    if receipt.status in ("waiting", "pending"):
        return say(f"confirmation.{receipt.status}", detail=detail)
    if receipt.status != "accepted" or not issubclass(kind, Request) or not hasattr(kind, "step"):
        return detail
    if isinstance(detail, Message) and detail.code == "submission.accepted":
        is_own = bool(receipt.actor and receipt.actor.state and not receipt.approval)
        return _of_submission(detail, is_own=is_own)
    name = kind.step.path[1:].replace("/", "_").replace("-", "_")
    code = f"confirmation.{name}"
    if code not in catalogue.codes():
        code = "confirmation.step"
    return say(code, detail=detail, year=receipt.request.get("year"))
