"""A draft that goes out for comment, in plain words. The page and the mail say the same."""

from collections.abc import Iterator

from railcst.events.consultations import Finding
from railcst.method import UNITS, StepResult
from railcst.method.states import is_member
from railcst.text import say

from .words import name, rate, with_figure_names


def _why(finding: Finding) -> Iterator[str]:
    step1, step2, step3, step4 = finding.steps
    if finding.lacks_nrv:
        yield say("finding.no_nrv")
    elif step1 is StepResult.PASSED:
        yield say("finding.step1_passed")
    elif step2:
        yield say(f"finding.step2_{step2}")
    if step3:
        yield say(f"finding.step3_{step3}")
    if step4 and finding.allowed_accidents is not None:
        counts = {"accidents": finding.accidents, "allowed": finding.allowed_accidents}
        yield say("finding.step4_counts", **counts)
    if step4:
        yield say(f"finding.step4_{step4}")


def reasons(finding: Finding, state: str, year: int) -> list[str]:
    """Why it has its outcome, and what follows from that."""
    said = list(_why(finding))
    if finding.missing:
        said.append(say("finding.missing", missing=[*map(with_figure_names, finding.missing)]))
    if finding.provisional:
        said.append(say("finding.provisional"))
    if finding.action and is_member(state, year):
        said.append(say(f"finding.would_owe_{finding.action}"))
    return said


def numbers(finding: Finding) -> list[str]:
    """One sentence for each unit."""
    return [
        say(
            "finding.numbers",
            per=name(UNITS[each.unit].per),
            limit=rate(each.limit),
            latest=rate(each.latest),
            average=rate(each.average),
        )
        for each in finding.units
    ]
