"""Verifying a bundle, and working its decision out again, with nothing but the public key."""

from base64 import b64decode
from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from railcst.deciding import Deciders, Files, Ledger, MemoryHistory, Turn
from railcst.eventlog.log import sha256
from railcst.events import Event, Fact, Request, decode
from railcst.events.assessments import DraftAssessed, EditionRetracted, Published
from railcst.events.cases import CaseChanged
from railcst.events.erasures import FileErased
from railcst.events.file_readings import ReadingKept
from railcst.events.returns import ReturnRevised, Submit
from railcst.file_reading import recorded
from railcst.formats import Contents
from railcst.legacy.procedures import holding

from ._bundle_fate import fate
from ._rereading import check_reading, read_again
from .bundle import RECOMPUTED, Bundle
from .checkpoints import Checkpoint, PublicKey
from .erased import described
from .findings import Findings
from .merkle import is_included, leaf_hash
from .recompute import check_reaction, difference

Events = Mapping[str, Event[Fact]]


def _proved(bundle: Bundle, keys: Sequence[PublicKey], found: Findings) -> Events:
    head, events = Checkpoint.parse(bundle.checkpoint), {}
    if not head.is_signed_by(keys):
        found.add("checkpoint", "it is not signed by the given key")
    for each in bundle.events:
        body, path = each.event.encode(), [b64decode(node) for node in each.proof]
        found.checked["events"] += 1
        if is_included(leaf_hash(body), each.position - 1, head.size, path, head.root):
            event = decode(body, each.position)
            events[event.id] = event
        else:
            found.add(f"event {each.position}", "it is not in the signed log")
    return events


def _recompute(deciders: Deciders, event: Event[Fact], events: Events, files: Files) -> str | None:
    if any(each not in events for each in event.inputs):
        return "one of its inputs is not in the bundle"
    inputs, cause = [events[each] for each in event.inputs], events.get(event.cause or "")
    if not event.actor or cause is None:
        return check_reaction(deciders, event, inputs, cause)
    ledger, history = Ledger(inputs, event.begun_under), MemoryHistory(list(events.values()))
    turn = Turn(deciders["enforcement"], ledger, event.time, files, history=history)
    turn.handle([cause])
    return difference(event.data, next((e.data for e in turn.events if e.actor), None))


def _filed_by(request: Event[Request], events: Events) -> Contents:
    """What the bundle's returns say came from one step. A total that followed is in no file."""
    filed = Contents()
    for held in (each.data for each in events.values() if isinstance(each.data, ReturnRevised)):
        own = [f.entry for f in held.figures if f.submission == request.id and not f.follows]
        if own:
            key = held.state, held.year
            filed.returns[key] = (*filed.returns.get(key, ()), *own)
    return filed


def _check_figures(request: Event[Request], events: Events, files: Files, found: Findings) -> None:
    """Each figure against the record of what was read, and that against the files."""
    history, where = MemoryHistory(list(events.values()), files), f"event {request.position}"
    filed, reading = _filed_by(request, events), recorded(request.id, history)
    if reading:
        sent = reading.contents.returns
        for key, entries in filed.returns.items():
            for entry in (each for each in entries if each not in sent.get(key, ())):
                found.add(where, f"{entry.figure} is not in its file")
    try:
        today = read_again(request, history)
    except KeyError:
        return  # `_lacking` says so.
    found.checked["figures against their files"] += sum(map(len, filed.returns.values()))
    if reading:
        check_reading(request, reading, today, found)
    elif filed.returns and holding(request).files_are_read_once:
        found.add(where, "the record of what was read from its files is not in the bundle")
    elif filed.returns:  # Of an old step, only these figures are known to have been read.
        if isinstance(today, Contents):
            keys = {(at, each.key) for at, entries in filed.returns.items() for each in entries}
            same = today.returns.items()
            today = Contents({at: tuple(e for e in es if (at, e.key) in keys) for at, es in same})
        check_reading(request, ReadingKept.of(request.id, filed), today, found)


def _lacking(events: Events, files: Files) -> Iterator[str]:
    erasures = {e.path[0]: e for e in events.values() if isinstance(e.data, FileErased)}
    for event in events.values():
        for file in event.data.stored if isinstance(event.data, Request) else ():
            if file.sha256 not in files:
                why = "it was not checked"
                if (erasure := erasures.get(file.sha256)) and erasure.position > event.position:
                    why = f"it was {described(erasure)}"
                yield f"file {file.name!r} of event {event.position} is not in the bundle; {why}"


def _named(edition: Published, events: Events) -> str:
    retractions = (each.data for each in events.values() if isinstance(each.data, EditionRetracted))
    is_retracted = any(
        (r.year, r.retracted) == (edition.year, edition.edition) for r in retractions
    )
    return f"RETRACTED edition {edition.edition}" if is_retracted else f"edition {edition.edition}"


def _edition_of(draft: Event[DraftAssessed], events: Events, found: Findings) -> str:
    state, editions = draft.data.state, []
    for event in events.values():
        if type(held := event.data) is Published and held.drafts.get(state) == draft.id:
            editions.append(_named(held, events))
            if [v for v in held.verdicts if v.state == state] != [
                result.verdict for result in draft.data.results
            ]:
                found.add(
                    f"event {event.position}", f"its outcomes for {state} are not its draft's"
                )
    return ", ".join(editions) or "a draft"


def _statements(bundle: Bundle, events: Events, found: Findings) -> Iterator[str]:
    """What the proved events say. Nothing here is taken from outside them."""
    for event in events.values():
        if isinstance(draft := event.data, DraftAssessed):
            edition = _edition_of(cast(Event[DraftAssessed], event), events, found)
            for each in (r for r in draft.results if bundle.category in (None, r.category)):
                yield f"{each.state} {each.year} {each.category}: {each.outcome} ({edition})"
    match (subject := events[bundle.subject]).data:
        case CaseChanged(case=case):
            yield f"case {case.id}: {case.status} at event {subject.position}"
        case Published(year=year) as published:
            named = _named(published, events)
            yield f"{named} of {year} was published at {subject.time.isoformat()}"
            if issuer := published.rules.issuer:
                yield f"its issuer is {issuer!r}"
            for passage in published.commentary:
                if passage.text:
                    yield f"its commentary on {passage.on} is {passage.text!r}"
                if passage.comment:
                    yield f"it prints this comment of {passage.on}: {passage.comment.text!r}"
        case Request():
            yield from fate(cast(Event[Request], subject), events)


def check_bundle(
    bundle: Bundle, keys: Sequence[PublicKey], deciders: Deciders
) -> tuple[Findings, list[str]]:
    """What was found, and what the bundle proves if that is nothing."""
    found = Findings()
    try:
        events = _proved(bundle, keys, found)
        files = {name: b64decode(content) for name, content in bundle.files.items()}
    except ValueError as error:
        found.add("bundle", str(error).splitlines()[0])
        return found, []
    for name, content in files.items():
        found.checked["files"] += 1
        if sha256(content) != name:
            found.add(f"file {name}", "its content was changed")
    if bundle.subject not in events:
        found.add("bundle", "its subject is not among the proved events")
    if found.count:
        return found, []
    for event in (each for each in events.values() if isinstance(each.data, RECOMPUTED)):
        found.checked["events worked out again"] += 1
        if differs := _recompute(deciders, event, events, files):
            found.add(f"event {event.position} ({event.stream})", differs)
    for event in (each for each in events.values() if isinstance(each.data, Submit)):
        _check_figures(cast(Event[Request], event), events, files, found)
    found.notes += _lacking(events, files)
    statements = list(_statements(bundle, events, found))
    return found, [] if found.count else statements
