"""The reply to a submission over Kafka."""

import re
from dataclasses import replace

from railcst.events import Event, Request
from railcst.events.answers import Answered
from railcst.events.inbound import Reply, SubmitSigned
from railcst.formats.columns import is_for_the_command

_QUOTED_OR_NUMBER = re.compile(r"""(?<!\w)'.*'(?!\w)|".*"|[-+]?\d(?:[\d.,]*\d)?""")


def reply_to(request: Event[Request], step: SubmitSigned, answer: Answered) -> Reply:
    detail, problems = answer.detail, answer.problems
    if problems and request.procedure.replies_hide_figures:
        shown = (each for each in problems if not is_for_the_command(each))
        problems = tuple(replace(p, cause=_QUOTED_OR_NUMBER.sub("…", p.cause)) for p in shown)
        detail = "\n".join(map(str, problems))
    return Reply(
        message_id=step.message_id,
        state=request.actor.state if request.actor else None,
        request=request.id,
        status=answer.status,
        detail=detail,
        problems=problems,
        doubts=len(answer.doubts),
    )
