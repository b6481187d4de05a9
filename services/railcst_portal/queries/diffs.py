"""Two moments or editions side by side, with what made each outcome change."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import cast

from pydantic import BaseModel

from railcst.events import Event, Fact
from railcst.events.assessments import AccidentRequestChanged, DraftAssessed, Published
from railcst.events.returns import AccidentsRevised, IndicatorsComputed, ReturnRevised
from railcst.events.targets import RulesSet, TargetsRecord
from railcst.method import Category, Result, Verdict
from railcst.method.assessment import figures_used
from railcst.text import say

from ..base.problems import ProblemError
from ..base.view import View
from .changes import differs
from .editions import edition_of
from .origins import Origin, origins

_Drafts = dict[str, Event[DraftAssessed]]


class Difference(BaseModel):
    year: int
    state: str
    category: Category
    before: Verdict | None
    after: Verdict | None
    causes: list[Origin]
    """The submissions and decisions between the two that changed what the result rests on."""


async def _drafts(view: View, moment: str | None, year: int | None, only: str | None) -> _Drafts:
    found: Sequence[Event[Fact]]
    if moment and moment.startswith("edition:"):
        if year is None:
            raise ProblemError(422, say("portal.edition_needs_year"))
        if published := await edition_of(view, year, moment.removeprefix("edition:")):
            found = await view.log.by_ids(published.event.data.drafts.values())
        else:
            found = await view.latest(DraftAssessed, year)
    else:
        found = await (await view.at(moment) if moment else view).latest(DraftAssessed, year)
    return cast(_Drafts, {each.stream: each for each in found if only in (None, each.key)})


def _limits(result: Result) -> object:
    return result.trace.target_set, [unit.limit for unit in result.trace.units]


def _bears_on(fact: Fact, old: Result, new: Result) -> bool:
    before, after = old.trace, new.trace
    looked_back = before.earlier_years != after.earlier_years and old.step3 and new.step3
    match fact:
        case TargetsRecord():
            return bool(looked_back or _limits(old) != _limits(new))
        case RulesSet():
            return before.readings != after.readings
        case Published():
            return bool(looked_back and old.step3 != new.step3)
        case AccidentsRevised() | AccidentRequestChanged():
            return bool(looked_back or before.exclusion != after.exclusion)
    return False


def _values(revision: Event[ReturnRevised] | None, names: Iterable[str]) -> set[object]:
    entries = (each.entry for each in revision.data.figures) if revision else ()
    return {(entry.key, entry.value) for entry in entries if entry.figure in names}


def _revisions(
    history: Sequence[Event[ReturnRevised]], first: int, last: int, names: set[str]
) -> Iterator[Event[Fact]]:
    for before, after in pairwise((None, *history)):
        if (
            after
            and first < after.position < last
            and _values(before, names) != _values(after, names)
        ):
            yield after


async def _causes(
    view: View, old: Event[DraftAssessed], new: Event[DraftAssessed], category: Category
) -> list[Event[Fact]]:
    old, new = sorted((old, new), key=lambda each: each.position)
    results, found = (old.data.result(category), new.data.result(category)), list[Event[Fact]]()
    before = {each.stream: each for each in await view.log.by_ids(old.inputs)}
    # An input that is gone was retracted: its stream then ends in a void event.
    inputs, ended = await view.log.by_ids(new.inputs), []
    kept = {each.stream for each in inputs}
    for gone in (each.data for stream, each in before.items() if stream not in kept):
        ended += (await view.log.history(type(gone), *gone.path, until=new.position))[-1:]
    for event in (each for each in (*inputs, *ended) if each.id not in old.inputs):
        was, fact = before.get(event.stream), event.data
        if isinstance(fact, IndicatorsComputed):
            rows = [
                e.data.figures for e in (was, event) if e and isinstance(e.data, IndicatorsComputed)
            ]
            names = {
                name
                for row in rows
                for result in results
                for name in figures_used({fact.year: row}, result.trace, fact.year)
            }
            history = await view.log.history(ReturnRevised, *fact.path)
            # The revisions that the two computations saw.
            seen = [
                next((r.position for r in history if e and r.id in e.inputs), 0)
                for e in (was, event)
            ]
            found += _revisions(history, seen[0], seen[1] + 1, names)
        elif _bears_on(fact, *results):
            changes = await view.log.history(type(fact), *fact.path, until=event.position)
            found += (each for each in changes[was.version if was else 0 :] if each.actor)
    return found


async def between(
    view: View, before: str, after: str | None, year: int | None, state: str | None
) -> list[Difference]:
    return await compare(view, before, after, year, view.scope(state))


async def compare(
    view: View, before: str, after: str | None, year: int | None, only: str | None
) -> list[Difference]:
    """Checks no access."""
    olds, news = [await _drafts(view, moment, year, only) for moment in (before, after)]
    found = []
    for stream in sorted(olds | news):
        old, new = olds.get(stream), news.get(stream)
        for category in sorted(Category):
            was, now = (each.data.result(category) if each else None for each in (old, new))
            if differs(was, now) and (result := now or was):
                causes = await _causes(view, old, new, category) if old and new else []
                difference = Difference(
                    year=result.year,
                    state=result.state,
                    category=category,
                    before=was.verdict if was else None,
                    after=now.verdict if now else None,
                    causes=await origins(view, causes),
                )
                found.append(difference)
    return found
