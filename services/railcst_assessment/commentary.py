"""Writing the report's commentary, and taking that back."""

from collections.abc import Iterator

from railcst.commentary import comment_of, tidied
from railcst.consultations import consultation_of
from railcst.deciding import Acceptance, Decision, Decisions, Ledger, RefusedError
from railcst.deciding.retractions import Retracting
from railcst.events.assessments import CONCLUSIONS, SUMMARY, DraftAssessed, Passage
from railcst.events.commentary import CommentaryChanged, CommentaryRemoved, WriteCommentary
from railcst.explain.commentary import part_in_words
from railcst.formats import Remark
from railcst.text import say


def _check_assessed(ledger: Ledger, step: WriteCommentary) -> None:
    if not ledger.all(DraftAssessed, step.year):
        raise RefusedError(say("commentary.no_drafts", year=step.year))
    if step.on not in (SUMMARY, CONCLUSIONS) and not ledger.get(DraftAssessed, step.year, step.on):
        raise RefusedError(say("commentary.state_not_assessed", state=step.on, year=step.year))


def _written(ledger: Ledger, step: WriteCommentary, before: Passage) -> Passage:
    if step.remove:
        return Passage(on=step.on)
    if step.text or step.print_comment:
        _check_assessed(ledger, step)
    comment = before.comment if step.print_comment is None else None
    if step.print_comment:
        comment = comment_of(ledger, step.year, step.on)
        if comment is None:
            raise RefusedError(say("commentary.no_comment", state=step.on, year=step.year))
    return Passage(on=step.on, text=tidied(step.text or before.text), comment=comment)


def _fact(year: int, passage: Passage) -> CommentaryChanged:
    kind = CommentaryChanged if passage.text or passage.comment else CommentaryRemoved
    return kind(year=year, passage=passage)


def write(ledger: Ledger, step: WriteCommentary) -> Decisions:
    held = ledger.last(CommentaryChanged, step.year, step.on)
    before = held.data.passage if held else Passage(on=step.on)
    fact = _fact(step.year, _written(ledger, step, before))
    about = {"part": part_in_words(step.on), "year": step.year}
    if fact.passage == before:
        yield Acceptance(say("commentary.unchanged", **about))
        return
    yield Decision(fact, [held])
    notes = []
    if step.print_comment and consultation_of(ledger, step.year, step.on).is_answer_outdated:
        notes.append(Remark("", "", say("commentary.on_earlier_draft", state=step.on)))
    code = "commentary.removed" if fact.void else "commentary.recorded"
    yield Acceptance(say(code, **about), notes)


def undo(retracting: Retracting) -> Iterator[Decision]:
    """An edition that holds the text keeps it."""
    answer = retracting.target.answer.data
    step = retracting.target.request.data
    assert isinstance(step, WriteCommentary)
    stream = CommentaryChanged.stream(step.year, step.on)
    if not any(each.stream == stream for each in answer.changes):
        raise RefusedError(say("commentary.changed_nothing", answer=answer.detail))
    held = retracting.ledger.last(CommentaryChanged, step.year, step.on)
    assert held
    *earlier, _ = retracting.story_to_target(held)
    passage = earlier[-1].data.passage if earlier else Passage(on=step.on)
    yield Decision(_fact(step.year, passage), [held])
