"""The reply to a submission over Kafka."""

import re
from dataclasses import replace
from typing import Any

from railcst.events import Event, Request
from railcst.events.answers import Answered
from railcst.events.inbound import Reply, SubmitSigned
from railcst.formats import Remark
from railcst.legacy.procedures import holding
from railcst.text import Message, say

_QUOTED_OR_NUMBER = re.compile(r"""(?<!\w)'.*'(?!\w)|".*"|[-+]?\d(?:[\d.,]*\d)?""")


def _hidden(code: str, value: Any) -> Any:
    if code == "text.quote":
        return "" if value in ("'", '"') else "…"
    return _QUOTED_OR_NUMBER.sub("…", str(value))


def _without_figures(problem: Remark) -> Remark:
    cause = problem.cause
    hidden = cause.changed(_hidden) if isinstance(cause, Message) else _hidden("", cause)
    return replace(problem, cause=hidden)


def reply_to(request: Event[Request], step: SubmitSigned, answer: Answered) -> Reply:
    detail, problems = answer.detail, answer.problems
    if problems and holding(request).replies_hide_figures:
        problems = tuple(map(_without_figures, problems))
        detail = say("text.lines", items=problems)
    return Reply(
        message_id=step.message_id,
        state=request.actor.state if request.actor else None,
        request=request.id,
        status=answer.status,
        detail=detail,
        problems=problems,
        doubts=len(answer.doubts),
    )
