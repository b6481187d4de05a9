"""Many results in a few words."""

from collections.abc import Iterable, Mapping, Sequence

from railcst.formats.countries import state_name
from railcst.formats.errors import listing
from railcst.method import Action, Category, Outcome, Verdict, is_member

from .words import Table, name

SIGNS = {
    Outcome.ACCEPTABLE: "✓",
    Outcome.POSSIBLE_DETERIORATION: "▲",
    Outcome.PROBABLE_DETERIORATION: "■",
    Outcome.NOT_ASSESSABLE: "?",
}
LEGEND = (
    ", ".join(f"{mark} {name(outcome)}" for outcome, mark in SIGNS.items())
    + "; empty without an NRV"
)
_PERSISTS = 2, 3
"""In so many of the latest so many years."""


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


def headline(verdicts: Sequence[Verdict]) -> str:
    assessed = [each for each in verdicts if each.outcome is not Outcome.NOT_ASSESSABLE]
    states, worse = {each.state for each in assessed}, deteriorations(assessed)
    if not states:
        return "No state can be assessed, for want of targets or figures."
    lacking = sum(not each.lacks_nrv for each in verdicts) - len(assessed)
    rest = ""
    if lacking:
        rest = f"; {counted(lacking, 'result')} cannot be assessed for want of figures"
    who = f"{len(worse) or 'any'} of the {len(states)} states assessed"
    if len(states) == 1:
        who = state_name(min(states))
    if not worse:
        return f"No deterioration is found in {who}{rest}."
    probable = sum(each.outcome is Outcome.PROBABLE_DETERIORATION for each in assessed)
    possible = sum(map(len, worse.values())) - probable
    kinds = [
        f"{count} {word}"
        for count, word in ((probable, "probable"), (possible, "possible"))
        if count
    ]
    last = "deteriorations" if (possible or probable) > 1 else "deterioration"
    return f"Safety may have deteriorated in {who}: {' and '.join(kinds)} {last}{rest}."


def hanging(results: Iterable[tuple[str, Category]]) -> str:
    """Of the results in which a doubt matters. Empty if there is none."""
    named = [f"{state_name(state)} ({name(category)})" for state, category in results]
    if not named:
        return ""
    verb = "hangs" if len(named) == 1 else "hang"
    return f"{counted(len(named), 'outcome')} {verb} on a doubtful figure: {listing(named, 8)}."


def findings(verdicts: Iterable[Verdict]) -> str:
    """Such as "employees (probable), others (possible, provisional)"."""
    said = []
    for verdict in verdicts:
        degree = verdict.outcome.partition("_")[0]
        if verdict.provisional:
            degree += ", provisional"
        said.append(f"{name(verdict.category)} ({degree})")
    return ", ".join(said)


def owed(verdicts: Sequence[Verdict]) -> str:
    """By one state, for its deteriorations of one year."""
    if not is_member(verdicts[0].state, verdicts[0].year):
        return "nothing, as it is no Member State"

    def some(count: int, word: str) -> str:
        return f"a {word}" if count == 1 else counted(count, word)

    said = f"{some(len(verdicts), 'report')} on the likely causes"
    if plans := sum(each.action is Action.REPORT_AND_PLAN for each in verdicts):
        said += f" and, if appropriate, {some(plans, 'safety enhancement plan')}"
    return said


def sign(verdict: Verdict | None) -> str:
    return "" if verdict is None or verdict.lacks_nrv else SIGNS[verdict.outcome]


def by_category(verdicts: Iterable[Verdict]) -> Table:
    held = {(state_name(each.state), each.category): each for each in verdicts}
    states = sorted({state for state, _ in held})
    rows = ((state, *(sign(held.get((state, c))) for c in Category)) for state in states)
    return Table(
        "Outcomes", ("State", *(name(each).capitalize() for each in Category)), tuple(rows)
    )


def persisting(years: Mapping[int, Sequence[Verdict]], state: str) -> list[Category]:
    least, latest = _PERSISTS
    found = [
        v.category
        for y in sorted(years)[-latest:]
        for v in years[y]
        if v.action and v.state == state
    ]
    return [each for each in Category if found.count(each) >= least]
