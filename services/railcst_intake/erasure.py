"""Erasing a stored file, wherever it was sent."""

from typing import cast

from railcst.deciding import Acceptance, Decision, Decisions, History, Ledger, RefusedError
from railcst.deciding.history import accepted
from railcst.deciding.retractions import Past, step_name
from railcst.events import Event, FileRef, Request, RequestWithFiles
from railcst.events.answers import Answered, Refusal
from railcst.events.approvals import WaitEnded
from railcst.events.erasures import Erase, FileErased
from railcst.events.inbound import SubmitSigned
from railcst.file_reading import StepWithTables, reading_of
from railcst.formats import Remark
from railcst.text import quote, say


def _chosen(history: History, step: Erase) -> tuple[Event[Request], tuple[FileRef, ...]]:
    for event in history.stream(Request.stream(step.request))[:1]:
        target = cast(Event[Request], event)
        files = target.data.files if isinstance(target.data, RequestWithFiles) else ()
        if not files:
            raise RefusedError(say("erasure.no_files", step=step_name(target)), Refusal.NOT_FOUND)
        if step.file is not None and step.file >= len(files):
            cause = say("erasure.no_such_file", file=step.file, last=len(files) - 1)
            raise RefusedError(cause, Refusal.NOT_FOUND)
        return target, files if step.file is None else (files[step.file],)
    raise RefusedError(say("erasure.no_request"), Refusal.NOT_FOUND)


def erase(ledger: Ledger, request: Event[Request], step: Erase, history: History) -> Decisions:
    target, files = _chosen(history, step)
    earlier = history.requests(RequestWithFiles.kinds())
    requests = [cast(Event[Request], each) for each in earlier if each.version == 1]
    were_accepted = {each.request.id: each for each in accepted(earlier)}
    standing = were_accepted.keys() - Past(request, history).retractions.keys()
    answers = (each.data for each in earlier if isinstance(each.data, Answered))
    waiting = {each.request for each in answers if each.refusal is Refusal.AWAITS_APPROVAL}
    names, notes = [], []
    for file in files:
        last = ledger.get(FileErased, file.sha256)
        senders = [
            each
            for each in requests
            if any(f.sha256 == file.sha256 for f in each.data.stored)
            and not (last and each.id in last.data.requests)
        ]
        is_needed = any(
            e.id in were_accepted or e.id in waiting or e.position > target.position
            for e in senders
        )
        if not senders or (step.only_if_refused and is_needed):
            continue
        if senders[-1].position > request.position:
            raise RefusedError(say("erasure.sent_again", name=quote(file.name)))
        for each in (each for each in senders if each.id in standing):
            if isinstance(each.data, StepWithTables):
                yield from reading_of(were_accepted[each.id], history)
            cause = say("erasure.step_stands", step=step_name(each), request=each.id)
            notes.append(Remark(file.name, "", cause))
        for each in senders:
            ended = history.stream(WaitEnded.stream(each.id)) if each.id in waiting else ()
            if each.id in waiting and not any(e.position < request.position for e in ended):
                cause = say("erasure.step_waits", step=step_name(each), request=each.id)
                notes.append(Remark(file.name, "", cause))
        if len(senders) > 1:
            notes.append(Remark(file.name, "", say("erasure.several_steps", count=len(senders))))
        # A message from Kafka holds its files once more.
        copies = {file.sha256: [*(last.data.requests if last else ()), *(e.id for e in senders)]}
        for each in senders:
            if isinstance(each.data, SubmitSigned):
                copies.setdefault(each.data.message.sha256, [each.id])
        for sha256, ids in copies.items():
            yield Decision(FileErased(sha256=sha256, requests=tuple(ids), reason=step.reason))
        names.append(file.name)
    if names:
        yield Acceptance(say("erasure.done", files=names), notes)
    else:
        yield Acceptance(say("erasure.gone_or_needed" if step.only_if_refused else "erasure.gone"))
