"""A year's commentary as it stands, for the decider, the pages and the report alike."""

from collections.abc import Iterable

from railcst.consultations import answer_of
from railcst.deciding import Ledger
from railcst.events.assessments import Passage, StateComment
from railcst.events.commentary import CommentaryChanged


def commentary_of(ledger: Ledger, year: int) -> tuple[Passage, ...]:
    """What the next edition would hold."""
    return tuple(each.data.passage for each in ledger.all(CommentaryChanged, year))


def tidied(text: str) -> str:
    """A form and a command end their lines differently, and that is no change of the text."""
    return "\n".join(line.rstrip() for line in text.strip().splitlines())


def comment_of(ledger: Ledger, year: int, state: str) -> StateComment | None:
    """The state's present comment on its draft, without the name of who sent it."""
    answer = answer_of(ledger, year, state)
    if answer is None or not answer.text.strip():
        return None
    return StateComment(text=tidied(answer.text), date=answer.date)


def is_comment_replaced(ledger: Ledger, year: int, passage: Passage) -> bool:
    """The state has answered otherwise, or retracted its answer, since the comment was chosen."""
    present = comment_of(ledger, year, passage.on)
    return passage.comment is not None and (not present or present.text != passage.comment.text)


def changed_parts(before: Iterable[Passage], after: Iterable[Passage]) -> list[str]:
    return sorted({each.on for each in set(before) ^ set(after)})
