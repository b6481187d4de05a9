"""Accepting a submission as a whole."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from railcst.deciding import Acceptance, Decision, Decisions, Ledger, RefusedError
from railcst.events import Event, Request
from railcst.events.answers import Refusal
from railcst.events.returns import Filed, ReturnRevised
from railcst.formats import Contents, Entry, Remark
from railcst.formats.model import entry_order
from railcst.legacy.procedures import holding
from railcst.method.exact import exact_text
from railcst.method.figures import TOTALS
from railcst.method.totals import following_totals
from railcst.projections import StateReturns
from railcst.text import listing, say

from . import accidents
from .ordering import check_not_superseded

_SUM = "the sum of its categories"


def _following_totals(before: Iterable[Entry], entries: Sequence[Entry]) -> Iterator[Entry]:
    """Each source keeps its own figures, so each has its own totals."""
    known = list(before)
    for origin in dict.fromkeys((each.source, each.network) for each in entries):
        stated = [each for each in entries if (each.source, each.network) == origin]
        held = {e.figure: e.value or Fraction(0) for e in known if (e.source, e.network) == origin}
        for total, value in following_totals(held, {e.figure: e.value for e in stated}).items():
            yield replace(stated[0], figure=total, value=value, cell=_SUM, flag="", unread="")


def _substance(entry: Entry) -> object:
    """A figure that has only moved to another cell is no revision."""
    return entry.value, entry.flag, bool(entry.unread)


def revise_return(
    ledger: Ledger, state: str, year: int, entries: Sequence[Entry], by: Event[Request]
) -> ReturnRevised | None:
    """None if nothing changes. An absent column leaves a figure; an empty cell withdraws it."""
    held = ledger.data(ReturnRevised, state, year)
    before = {each.entry.key: each for each in held.figures} if held else {}
    after = dict(before)
    for entry in entries:
        old = before.get(entry.key)
        if entry.value is None:
            after.pop(entry.key, None)
        elif old is None or _substance(old.entry) != _substance(entry):
            after[entry.key] = Filed(entry=entry, submission=by.id)
    if holding(by).totals_follow:
        for total in _following_totals((each.entry for each in before.values()), entries):
            after[total.key] = Filed(entry=total, submission=by.id, follows=True)
    if held and after == before:
        return None
    check_not_superseded(held, by.position)
    last = ledger.last(ReturnRevised, state, year)  # A retracted return keeps its numbers.
    return ReturnRevised(
        state=state,
        year=year,
        revision=last.version + 1 if last else 1,
        figures=tuple(sorted(after.values(), key=lambda each: entry_order(each.entry))),
        submitted_at=by.position,
    )


def _check_sender(contents: Contents, own: str | None) -> None:
    places = [(s, e[0].file, e[0].cell) for (s, _), e in contents.returns.items()]
    places += [(row.state, row.file, row.where) for row in contents.accidents]
    for state, file, where in places:
        if own and state != own:
            cause = say("submission.other_state", file=file, where=where, own=own, state=state)
            raise RefusedError(cause, Refusal.FORBIDDEN)


def _withdrawn(held: ReturnRevised | None, entries: Sequence[Entry]) -> Iterable[Remark]:
    known = {each.entry.key for each in held.figures} if held else set()
    if gone := [entry for entry in entries if entry.value is None and entry.key in known]:
        cause = say("submission.withdrawn", figures=listing(entry.figure for entry in gone))
        yield Remark(gone[0].file, gone[0].cell, cause)


def _on_totals(
    held: ReturnRevised, revision: ReturnRevised, submission: str, stated: Sequence[Entry]
) -> Iterator[Remark]:
    """Says what became of each total whose categories were corrected without it."""
    before = {each.entry.key: each.entry.value for each in held.figures}
    new = [each.entry for each in revision.figures if each.submission == submission]
    for filed in (each for each in revision.figures if each.entry.figure in TOTALS):
        total, where = filed.entry, f"{revision.state} {revision.year}"
        value, harm = exact_text(total.value or 0), total.figure.removeprefix("total")
        if filed.submission == submission:
            if filed.follows:
                old = exact_text(before[total.key] or 0)
                cause = say(
                    "submission.total_follows", figure=total.figure, before=old, after=value
                )
                yield Remark(total.file, where, cause)
        elif any(each.key == total.key for each in stated):
            continue
        elif parts := [e for e in new if e.figure.endswith(harm) and e.key[1:] == total.key[1:]]:
            cause = say("submission.total_stays", figure=total.figure, value=value)
            yield Remark(parts[0].file, where, cause)


def _summary(contents: Contents, revised: int) -> str:
    """With the states and years, so that a wrong one shows in the receipt."""
    keys = {*contents.returns, *((row.state, row.accident.date.year) for row in contents.accidents)}
    states, years = sorted({state for state, _ in keys}), sorted({year for _, year in keys})
    return say(
        "submission.accepted",
        revised=revised,
        unchanged=len(contents.returns) - revised,
        accidents=len(contents.accidents),
        states=states if len(states) < 4 else say("submission.many_states", count=len(states)),
        years=years if len(years) < 2 else say("submission.years", first=years[0], last=years[-1]),
    )


def record(ledger: Ledger, request: Event[Request], contents: Contents) -> Iterator[Decision]:
    """The returns first, so that accidents sent with them have them in view."""
    for (state, year), entries in contents.returns.items():
        if revision := revise_return(ledger, state, year, entries, request):
            yield Decision(revision, [ledger.get(ReturnRevised, state, year)])
    yield from accidents.record_rows(ledger, request, contents.accidents)


def _notes(
    before: Ledger, ledger: Ledger, request: Event[Request], contents: Contents
) -> Iterator[Remark]:
    for (state, year), entries in contents.returns.items():
        old, new = (each.data(ReturnRevised, state, year) for each in (before, ledger))
        yield from _withdrawn(old, entries)
        if old and new and new is not old:
            yield from _on_totals(old, new, request.id, entries)
        if year >= request.time.year:
            cause = say("submission.year_not_ended", year=year)
            yield Remark(entries[0].file, f"{state} {year}", cause)


def accept(ledger: Ledger, request: Event[Request], contents: Contents) -> Decisions:
    before = ledger.copy()
    _check_sender(contents, request.actor.state if request.actor else None)
    revised = 0
    for decision in record(ledger, request, contents):
        revised += isinstance(decision.fact, ReturnRevised)
        yield decision

    notes = [*contents.notes, *_notes(before, ledger, request, contents)]
    returns = {state: StateReturns(ledger, state) for state in {s for s, _ in contents.returns}}
    doubts = [doubt for state, year in contents.returns for doubt in returns[state].doubts(year)]
    for state, year in contents.returns:
        if differing := returns[state].disagreements(year):
            figures = listing(each.figure for each in differing)
            cause = say("submission.sources_disagree", source=differing[0].used, figures=figures)
            notes.append(Remark("", f"{state} {year}", cause))
    yield Acceptance(_summary(contents, revised), notes, doubts)
