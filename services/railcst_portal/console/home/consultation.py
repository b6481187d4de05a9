"""The drafts that are out for comment, as each side's task."""

from collections.abc import Iterator, Sequence

from railcst.consultations import ConsultationStatus
from railcst.text import joined, say

from ...queries.consultations import StateConsultation
from .tasks import Status, Task


def answering(rows: Sequence[StateConsultation]) -> Iterator[Task]:
    for row in rows:
        text, page = say("task.answer_on_draft", year=row.year), ("consultations", row.year)
        if row.status is ConsultationStatus.AWAITED:
            yield Task(text, page, due=row.due)
        elif row.answer:
            hint = say("task.draft_changed") if row.answer.outdated else ""
            yield Task(text, page, Status.DONE, hint=hint)


def consulting(year: int, rows: Sequence[StateConsultation], awaits_returns: bool) -> Task:
    text, page = say("task.consult", year=year), ("consultations", year)
    if not (sent := [each for each in rows if each.sent]):
        return Task(text, page, Status.WAITING if awaits_returns else Status.TO_DO)
    statuses = [each.status for each in sent]
    agreed = statuses.count(ConsultationStatus.AGREED)
    commented = statuses.count(ConsultationStatus.COMMENTED)
    counts = {"sent": len(sent), "total": len(rows), "agreed": agreed, "commented": commented}
    hint = say("task.consulted", **counts)
    if changed := sum(bool(each.changes) for each in sent):
        hint = joined([hint, say("task.drafts_changed", count=changed)], "sentences")
    awaited = (each for each in sent if each.status is ConsultationStatus.AWAITED)
    due = min((each.due for each in awaited if each.due), default=None)
    if changed or len(sent) < len(rows):
        return Task(text, page, Status.INCOMPLETE, due, hint)
    return Task(text, page, Status.WAITING if due else Status.DONE, due, hint)
