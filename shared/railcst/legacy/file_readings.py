"""What earlier releases read from a step's files, recovered from the facts that the step caused.

What was sent again unchanged caused no fact. It is taken from today's reader, where that agrees
with what stood.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar, cast

from railcst.events import Event, Fact, Request
from railcst.events.answers import Answered
from railcst.events.file_readings import FileReading, ReadingKept
from railcst.events.retractions import RetractData, RetractTargets
from railcst.events.returns import AccidentsRevised, Filed, ReturnRevised, ReviewAccidents
from railcst.events.targets import TargetsRecord
from railcst.formats import Contents, Entry
from railcst.formats.model import AccidentRow, entry_order
from railcst.method import FIGURES, Accident, Accidents, Source, TargetSet
from railcst.method.totals import following_totals

from .procedures import holding
from .wording import is_old

F = TypeVar("F", bound=Fact)
FIRST_RECORDED = 3
"""The first reader whose readings were recorded with their steps."""


@dataclass(frozen=True)
class OldStep:
    """An accepted step, and the log around it."""

    request: Event[Request]
    answer: Event[Answered]
    stream: Callable[[str], Sequence[Event[Fact]]]

    @property
    def file(self) -> str:
        return self.request.data.stored[0].name

    def paths(self, kind: type[Fact], read: Iterable[Sequence[object]]) -> list[tuple[str, ...]]:
        """Of the streams that today's reader names, and then of those that the step changed."""
        found = [tuple(map(str, path)) for path in read]
        for change in self.answer.data.changes:
            family, *path = change.stream.split("/")
            if family == kind.family:
                found.append(tuple(part.replace("%2F", "/") for part in path))
        return list(dict.fromkeys(found))

    def around(self, kind: type[F], *path: object) -> tuple[F | None, F | None, list[Event[F]]]:
        """What stood before the step, what the step made of it if anything, and what came later."""
        events = cast(list[Event[F]], self.stream(kind.stream(*path)))
        earlier = [each for each in events if each.position < self.answer.position]
        later = events[len(earlier) :]
        own = earlier.pop().data if earlier and earlier[-1].cause == self.request.id else None
        stood = earlier[-1].data if earlier and not earlier[-1].is_void else None
        return stood, own, later


def looked_back_on_files(request: Event[Request]) -> bool:
    """Whether an earlier release read other steps' files again to decide it."""
    looks_back = isinstance(request.data, RetractData | RetractTargets | ReviewAccidents)
    return looks_back and not holding(request).files_are_read_once


def fits(kept: ReadingKept, step: OldStep) -> bool:
    """Whether a reading that was kept afterwards agrees with the step's facts."""

    def substance(reading: FileReading) -> object:
        entries = {(r.state, r.year, e.key, e.value) for r in reading.returns for e in r.entries}
        rows = {(row.state, row.accident.key) for row in reading.accidents}
        return entries, rows, set(reading.target_sets)

    return substance(recover(step, kept.contents)) == substance(kept)


def recover(step: OldStep, today: Contents) -> ReadingKept:
    contents = Contents()
    for state, year in step.paths(ReturnRevised, today.returns):
        key = state, int(year)
        if entries := _entries(step, key, today.returns.get(key, ())):
            contents.returns[key] = entries
    contents.returns = dict(sorted(contents.returns.items()))
    for (state,) in step.paths(AccidentsRevised, [(row.state,) for row in today.accidents]):
        contents.accidents += _rows(step, state, [r for r in today.accidents if r.state == state])
    sets = {each.name: each for each in today.target_sets}
    for (name,) in step.paths(TargetsRecord, [(name,) for name in sets]):
        if entered := _set(step, name, sets.get(name)):
            contents.target_sets.append(entered)
    return ReadingKept.of(step.request.id, contents)


def _sent_by(step: OldStep, figures: Iterable[Filed]) -> list[Entry]:
    return [f.entry for f in figures if f.submission == step.request.id and not f.follows]


def _entries(step: OldStep, key: tuple[str, int], today: Sequence[Entry]) -> tuple[Entry, ...]:
    stood, own, later = step.around(ReturnRevised, *key)
    standing = own or stood
    if standing is None:
        return ()
    before = {each.entry.key: each.entry for each in stood.figures} if stood else {}
    after = {each.entry.key: each for each in standing.figures}
    followed = {k for k, f in after.items() if f.follows and f.submission == step.request.id}
    found = {k: replace(e, value=None, flag="") for k, e in before.items() if k not in after}
    for entry in today:
        held = after[entry.key].entry if entry.key in after else None
        if entry.value is None:
            agrees = held is None
        else:
            agrees = held is not None and (held.value, held.flag) == (entry.value, entry.flag)
        if agrees and entry.key not in followed:
            found[entry.key] = replace(entry, unread="")  # No earlier reader raised that doubt.
    # An old retraction of another step shows what this one had sent again.
    for event in (each for each in later if is_old(each.body)):
        found |= {entry.key: entry for entry in _sent_by(step, event.data.figures)}
    found |= {entry.key: entry for entry in _sent_by(step, standing.figures)}
    if holding(step.request).totals_follow:
        for total in _totals_due(list(before.values()), list(found.values())):
            if total.key not in followed:  # It would have followed, had it not been stated.
                found[total.key] = total
    if own and not found:  # A return of empty cells alone.
        return (Entry(FIGURES[0], None, Source.CSI, step.file, ""),)
    return tuple(sorted(found.values(), key=entry_order))


def _totals_due(before: Sequence[Entry], sent: Sequence[Entry]) -> Iterator[Entry]:
    for origin in {each.key[1:] for each in sent}:
        held = {each.figure: each for each in before if each.key[1:] == origin}
        values = {name: each.value for name, each in held.items() if each.value is not None}
        stated = {each.figure: each.value for each in sent if each.key[1:] == origin}
        yield from (held[total] for total in following_totals(values, stated))


def _rows(step: OldStep, state: str, today: Sequence[AccidentRow]) -> list[AccidentRow]:
    stood, own, _ = step.around(AccidentsRevised, state)
    before = stood.accidents if stood else Accidents()
    after = own.accidents if own else before

    def period(accident: Accident) -> object:
        """A row replaced those of its day. Under method 1 it replaced those of its year."""
        return accident.date.year if after.in_view is None else accident.date

    def said_of(accidents: Accidents, wanted: object) -> list[object]:
        in_view = accidents.in_view or [()] * len(accidents.listed)
        rows = zip(accidents.listed, in_view, strict=True)
        overruled = (row for answer in accidents.answers for row in answer.overrules)
        return [
            *((row, seen) for row, seen in rows if period(row) == wanted),
            *(row for row in overruled if period(row) == wanted),
        ]

    found = []
    for each in dict.fromkeys(map(period, after.listed)):
        listed = [accident for accident in after.listed if period(accident) == each]
        read = [row for row in today if period(row.accident) == each]
        if {row.accident.key for row in read} == {accident.key for accident in listed}:
            found += read
        elif said_of(before, each) != said_of(after, each):
            found += [AccidentRow(state, accident, step.file, "") for accident in listed]
    return found


def _set(step: OldStep, name: str, today: TargetSet | None) -> TargetSet | None:
    stood, own, _ = step.around(TargetsRecord, name)
    standing = own or stood
    if standing is None:
        return None
    # A set that is entered again keeps the amendments and timetables that it does not restate.
    whole, carried = standing.target_set, stood.target_set if stood else None
    amendments = [a for a in whole.amendments if not carried or a not in carried.amendments]
    rescheduled = {
        (m.state, m.unit) for m in whole.timetable if not carried or m not in carried.timetable
    }
    timetable = [m for m in whole.timetable if (m.state, m.unit) in rescheduled]
    if (
        today
        and replace(today, amendments=whole.amendments, timetable=whole.timetable) == whole
        and set(amendments) <= set(today.amendments) <= set(whole.amendments)
        and set(timetable) <= set(today.timetable) <= set(whole.timetable)
    ):
        return today
    return replace(whole, amendments=tuple(amendments), timetable=tuple(timetable)) if own else None
