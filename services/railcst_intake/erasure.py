"""Erasing a stored file, wherever it was sent."""

from collections.abc import Iterator
from typing import cast

from railcst.deciding import Decision, Decisions, History, Ledger, Receipt, RefusedError
from railcst.deciding.history import accepted
from railcst.events import Event, FileRef, Request, RequestWithFiles
from railcst.events.answers import Answered, Refusal
from railcst.events.erasures import Erase, FileErased, ReadingKept, ReturnRead
from railcst.events.inbound import SubmitSigned
from railcst.formats import Remark
from railcst.retracting import files_in, retractions, step_name
from railcst.submitted import Reads, contents_of


def _chosen(history: History, step: Erase) -> tuple[Event[Request], tuple[FileRef, ...]]:
    for event in history.stream(Request.stream(step.request))[:1]:
        target = cast(Event[Request], event)
        files = target.data.files if isinstance(target.data, RequestWithFiles) else ()
        if not files:
            raise RefusedError(f"that {step_name(target)} has no file", Refusal.NOT_FOUND)
        if step.file is not None and step.file >= len(files):
            cause = f"its files are numbered from 0 to {len(files) - 1}"
            raise RefusedError(f"it has no file {step.file}: {cause}", Refusal.NOT_FOUND)
        return target, files if step.file is None else (files[step.file],)
    raise RefusedError("there is no such request", Refusal.NOT_FOUND)


def _keep_reading(ledger: Ledger, history: History, sender: Event[Request]) -> Iterator[Decision]:
    if isinstance(sender.data, Reads) and not ledger.get(ReadingKept, sender.id):
        found = contents_of(sender, files_in(history, sender))
        returns = (ReturnRead(state=s, year=y, entries=e) for (s, y), e in found.returns.items())
        yield Decision(
            ReadingKept(
                request=sender.id,
                returns=tuple(returns),
                accidents=tuple(found.accidents),
                target_sets=tuple(found.target_sets),
            )
        )


def erase(ledger: Ledger, request: Event[Request], step: Erase, history: History) -> Decisions:
    target, files = _chosen(history, step)
    earlier = history.requests(RequestWithFiles.kinds())
    requests = [cast(Event[Request], each) for each in earlier if each.version == 1]
    were_accepted = {each.request.id for each in accepted(earlier)}
    standing = were_accepted - retractions(history, request).keys()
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
            e.id in were_accepted | waiting or e.position > target.position for e in senders
        )
        if not senders or (step.only_if_refused and is_needed):
            continue
        if senders[-1].position > request.position:
            raise RefusedError(f"{file.name!r} has just been sent again; erase it once more")
        for each in (each for each in senders if each.id in standing):
            yield from _keep_reading(ledger, history, each)
            cause = f"the {step_name(each)} ({each.id}) stands, with all that was read from it"
            notes.append(Remark(file.name, "", f"{cause}, which stays in the log"))
        if len(senders) > 1:
            notes.append(Remark(file.name, "", f"the same bytes go from {len(senders)} steps"))
        # A message from Kafka holds its files once more.
        copies = {file.sha256: [*(last.data.requests if last else ()), *(e.id for e in senders)]}
        for each in senders:
            if isinstance(each.data, SubmitSigned):
                copies.setdefault(each.data.message.sha256, [each.id])
        for sha256, ids in copies.items():
            yield Decision(FileErased(sha256=sha256, requests=tuple(ids), reason=step.reason))
        names.append(file.name)
    if names:
        yield Receipt(f"erased for good: {', '.join(names)}", notes)
    else:
        yield Receipt(
            "nothing was erased: it is gone already" + ", or still needed" * step.only_if_refused
        )
