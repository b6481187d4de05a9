"""Many results in a few words."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, Protocol

from railcst.formats.countries import state_name
from railcst.formats.errors import listing
from railcst.method import Action, Category, Outcome, Verdict, is_member
from railcst.text import Message, joined, say
from railcst.text.translation import tr, tr_count, tr_in

from .words import Table, label, name

SIGNS = {
    Outcome.ACCEPTABLE: "✓",
    Outcome.POSSIBLE_DETERIORATION: "▲",
    Outcome.PROBABLE_DETERIORATION: "■",
    Outcome.NOT_ASSESSABLE: "?",
}
_PERSISTS = 2, 3
"""In so many of the latest so many years."""
_Things = Literal["categories", "results"]


class Judged(Protocol):
    """A verdict, or what a state is shown of one."""

    @property
    def outcome(self) -> Outcome: ...

    @property
    def provisional(self) -> bool: ...

    @property
    def lacks_nrv(self) -> bool: ...


def legend() -> str:
    signs = ", ".join(f"{mark} {name(outcome)}" for outcome, mark in SIGNS.items())
    return tr("{signs}; empty where no NRV is on record", signs=signs)


def counted(count: int, word: str) -> str:
    return f"1 {word}" if count == 1 else f"{count:,} {word}s"


def deteriorations(verdicts: Iterable[Verdict]) -> dict[str, list[Verdict]]:
    """By state, the worst first."""
    found: dict[str, list[Verdict]] = {}
    for each in sorted(
        (v for v in verdicts if v.action),
        key=lambda v: (v.action is Action.REPORT, state_name(v.state)),
    ):
        found.setdefault(each.state, []).append(each)
    return found


def _kinds(verdicts: Sequence[Judged]) -> list[Message]:
    counts = Counter(each.outcome for each in verdicts)
    probable = counts[Outcome.PROBABLE_DETERIORATION]
    possible = counts[Outcome.POSSIBLE_DETERIORATION]
    kinds = (("headline.probable", probable), ("headline.possible", possible))
    return [say(code, count=count) for code, count in kinds if count]


def _provisional(verdicts: Sequence[Judged]) -> str:
    worse = (Outcome.POSSIBLE_DETERIORATION, Outcome.PROBABLE_DETERIORATION)
    count = sum(each.provisional for each in verdicts if each.outcome in worse)
    return say("headline.provisional", count=count) if count else ""


def _assessed(verdicts: Sequence[Judged]) -> int:
    return sum(each.outcome is not Outcome.NOT_ASSESSABLE for each in verdicts)


def _left_out(verdicts: Sequence[Judged], things: _Things) -> list[Message]:
    without_nrv = sum(each.lacks_nrv for each in verdicts)
    without_figures = len(verdicts) - _assessed(verdicts) - without_nrv
    causes = (("without_nrv", without_nrv), ("without_figures", without_figures))
    return [say(f"headline.{things}_{cause}", count=count) for cause, count in causes if count]


def _coverage(verdicts: Sequence[Judged], things: _Things) -> Message:
    counts = say(f"headline.{things}_assessed", count=_assessed(verdicts), total=len(verdicts))
    return joined([counts, *_left_out(verdicts, things)], "sentences")


def _is_of_one_state(verdicts: Sequence[Verdict]) -> bool:
    return len({(each.state, each.year) for each in verdicts}) == 1


def coverage(verdicts: Sequence[Verdict]) -> Message:
    """How much is assessed, and why the rest is not."""
    return _coverage(verdicts, "categories" if _is_of_one_state(verdicts) else "results")


def state_headline(state: str, verdicts: Sequence[Judged]) -> Message:
    """Of one state's categories in one year."""
    if kinds := _kinds(verdicts):
        found = say("headline.state_worse", state=state_name(state), kinds=kinds)
        return joined(
            [found, _coverage(verdicts, "categories"), _provisional(verdicts)], "sentences"
        )
    count = _assessed(verdicts)
    code = "headline.state_acceptable" if count else "headline.state_nothing"
    found = say(code, state=state_name(state), count=count, total=len(verdicts))
    return joined([found, *_left_out(verdicts, "categories")], "sentences")


def headline(verdicts: Sequence[Verdict]) -> Message:
    """What is found, how much is assessed, and why the rest is not."""
    if not verdicts:
        return say("headline.no_results")
    if _is_of_one_state(verdicts):
        return state_headline(verdicts[0].state, verdicts)
    if kinds := _kinds(verdicts):
        states = {each.state for each in verdicts if each.outcome is not Outcome.NOT_ASSESSABLE}
        if len(states) == 1:
            found = say("headline.state_worse", state=state_name(min(states)), kinds=kinds)
        else:
            worse = len({each.state for each in verdicts if each.action})
            found = say("headline.worse", worse=worse, states=len(states), kinds=kinds)
        return joined([found, coverage(verdicts), _provisional(verdicts)], "sentences")
    count = _assessed(verdicts)
    code = "headline.acceptable" if count else "headline.nothing"
    found = say(code, count=count, total=len(verdicts))
    return joined([found, *_left_out(verdicts, "results")], "sentences")


def hanging(results: Iterable[tuple[str, Category]]) -> str:
    """Of the results in which a doubt matters. Empty if there is none."""
    named = [f"{state_name(state)} ({name(category)})" for state, category in results]
    if not named:
        return ""
    return tr_count(
        "{count} outcome hangs on a doubtful figure: {results}.",
        "{count} outcomes hang on a doubtful figure: {results}.",
        len(named),
        results=listing(named, 8),
    )


def _degree(outcome: Outcome) -> str:
    if outcome is Outcome.PROBABLE_DETERIORATION:
        return tr_in("deterioration", "probable")
    if outcome is Outcome.POSSIBLE_DETERIORATION:
        return tr_in("deterioration", "possible")
    return name(outcome)


def findings(verdicts: Iterable[Verdict]) -> str:
    """Such as "employees (probable), others (possible, provisional)"."""
    said = []
    for verdict in verdicts:
        degree = _degree(verdict.outcome)
        if verdict.provisional:
            degree = tr("{outcome}, provisional", outcome=degree)
        said.append(f"{name(verdict.category)} ({degree})")
    return ", ".join(said)


def owed(verdicts: Sequence[Verdict]) -> str:
    """By one state, for its deteriorations of one year."""
    if not is_member(verdicts[0].state, verdicts[0].year):
        return tr("nothing, as it is no Member State")
    reports = tr_count(
        "a report on the likely causes", "{count} reports on the likely causes", len(verdicts)
    )
    if plans := sum(each.action is Action.REPORT_AND_PLAN for each in verdicts):
        return tr_count(
            "{reports} and, if appropriate, a safety enhancement plan",
            "{reports} and, if appropriate, {count} safety enhancement plans",
            plans,
            reports=reports,
        )
    return reports


def sign(verdict: Verdict | None) -> str:
    return "" if verdict is None or verdict.lacks_nrv else SIGNS[verdict.outcome]


def by_category(verdicts: Iterable[Verdict]) -> Table:
    held = {(state_name(each.state), each.category): each for each in verdicts}
    states = sorted({state for state, _ in held})
    rows = ((state, *(sign(held.get((state, c))) for c in Category)) for state in states)
    return Table(tr("Outcomes"), (tr("State"), *(label(each) for each in Category)), tuple(rows))


def persisting(years: Mapping[int, Sequence[Verdict]], state: str) -> list[Category]:
    least, latest = _PERSISTS
    found = [
        v.category
        for y in sorted(years)[-latest:]
        for v in years[y]
        if v.action and v.state == state
    ]
    return [each for each in Category if found.count(each) >= least]
