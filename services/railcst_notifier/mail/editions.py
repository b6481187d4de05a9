"""Mail that tells each state of an edition, with its own results."""

from collections.abc import Iterator, Sequence

from railcst.events import Role
from railcst.events.assessments import EditionRetracted, Published
from railcst.explain import sources, summary
from railcst.formats.countries import state_name
from railcst.method import Category, TargetSet, Verdict
from railcst.text import joined, say

from .paragraphs import Paragraph


def _result(verdict: Verdict, before: Verdict | None) -> str:
    if verdict.lacks_nrv:
        return say("round.no_nrv", category=verdict.category)
    if before is None or before.outcome is verdict.outcome:
        code = "round.provisional_result" if verdict.provisional else "round.result"
        return say(code, category=verdict.category, outcome=verdict.outcome)
    code = "round.changed_provisional_result" if verdict.provisional else "round.changed_result"
    return say(code, category=verdict.category, outcome=verdict.outcome, before=before.outcome)


def _results(
    edition: Published, before: Published | None, state: str, sets: Sequence[TargetSet]
) -> list[str]:
    now = {each.category: each for each in edition.verdicts if each.state == state}
    was = {each.category: each for each in before.verdicts if each.state == state} if before else {}
    if not now:
        return []
    return [
        *(_result(now[each], was.get(each)) for each in Category if each in now),
        summary.state_headline(state, list(now.values())),
        *sources.of_state(state, edition.year, sets),
    ]


def _of_retraction(
    fact: EditionRetracted, retracted: Published, sets: Sequence[TargetSet]
) -> Iterator[Paragraph]:
    year = fact.year
    subject = say("round.edition_retracted_subject", year=year, edition=fact.retracted)
    for state in retracted.drafts:
        if results := _results(fact, None, state, sets):
            numbers = {"retracted": fact.retracted, "edition": fact.edition}
            opening = say(
                "round.edition_stands_again", year=year, state=state_name(state), **numbers
            )
        else:
            opening = say("round.edition_retracted", year=year, edition=fact.retracted)
        text = joined([opening, *results], "lines")
        yield Paragraph(Role.AUTHORITY, state, subject, text, f"/states/{state}")


def of_edition(
    fact: Published, before: Published | None, sets: Sequence[TargetSet]
) -> Iterator[Paragraph]:
    """A record of the past is no news. `sets` are those of the edition that now stands."""
    if isinstance(fact, EditionRetracted):
        if before and fact.was_announced and not before.rules.is_history(fact.year):
            yield from _of_retraction(fact, before, sets)
        return
    if fact.historical or fact.rules.is_history(fact.year):
        return
    code = "round.edition_subject" if fact.edition == 1 else "round.new_edition_subject"
    subject = say(code, year=fact.year, edition=fact.edition)
    for state in fact.drafts:
        opening = say(
            "round.edition", year=fact.year, edition=fact.edition, state=state_name(state)
        )
        text = joined([opening, *_results(fact, before, state, sets)], "lines")
        yield Paragraph(Role.AUTHORITY, state, subject, text, f"/states/{state}")
