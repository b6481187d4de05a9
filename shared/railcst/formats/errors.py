"""What is wrong with a file, and where."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice

from railcst.text import Message, Parameters, Worded, joined, say
from railcst.text import listing as listing
from railcst.text import quote as quote

_MOST_PROBLEMS = 50
_MOST_SKIPPED = 10_000
_MOST_QUESTIONS = 100


@dataclass(frozen=True)
class Remark(Worded):
    """An error, or a note on how a file was read."""

    text_field = "cause"
    file: str
    where: str
    cause: str
    code: str = ""
    parameters: Parameters = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        return joined((self.file, self.where, self.cause), "parts")


@dataclass(frozen=True)
class Skipped:
    """A cell that holds a number, and why it was not read."""

    file: str
    cell: str
    text: str
    reason: str


@dataclass(frozen=True)
class Question:
    """A heading whose meaning only the sender can give, with the first values beside it."""

    heading: str
    samples: tuple[str, ...]


@dataclass(frozen=True)
class UnreadText:
    """Text that is tied to a figure, and was not understood."""

    file: str
    cell: str
    text: str


class InputError(ValueError):
    """The input is refused as a whole."""

    def __init__(self, problems: Iterable[Remark], questions: Iterable[Question] = ()) -> None:
        self.problems, self.questions = tuple(problems), tuple(questions)
        super().__init__(joined(self.problems, "lines"))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.problems, self.questions)


class BadValueError(ValueError):
    """A cause without a place; `Report.at` adds that."""


def verbatim(detail: object) -> Message:
    """A library's own words. They may quote the file, so they count as a quotation."""
    return say("text.quote", mark="", text=str(detail)[:200])


def _first_of(places: list[str]) -> str:
    first = ", ".join(places[:3])
    return f"{first} and {len(places) - 3} more" if len(places) > 3 else first


class Report:
    """Collects the problems and notes of one file, so that a user sees them all at once."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.problems: list[Remark] = []
        self.skipped: list[Skipped] = []
        self.questions: dict[str, Question] = {}
        self.unread: dict[str, UnreadText] = {}
        self._refused_for: set[str] = set()
        self._notes: dict[str, list[str]] = {}

    @property
    def notes(self) -> list[Remark]:
        return [Remark(self.file, _first_of(at), cause) for cause, at in self._notes.items()]

    def note(self, where: str, cause: str) -> None:
        """A note that recurs is given once, with its places."""
        places = self._notes.setdefault(cause, [])
        if where:
            places.append(where)

    def skip(self, cell: str, value: object, reason: str) -> None:
        if not self.has_skipped_enough:
            self.skipped.append(Skipped(self.file, cell, str(value)[:60], reason))

    @property
    def has_skipped_enough(self) -> bool:
        return len(self.skipped) >= _MOST_SKIPPED

    def ask(self, heading: str, values: Iterable[object]) -> None:
        if heading and heading not in self.questions and len(self.questions) < _MOST_QUESTIONS:
            samples = islice((str(each)[:40] for each in values if each != ""), 3)
            self.questions[heading] = Question(heading, tuple(samples))

    def doubt(self, cell: str, text: str) -> None:
        if len(self.unread) < _MOST_SKIPPED:
            self.unread.setdefault(cell, UnreadText(self.file, cell, text[:300]))

    def problem(self, where: str, cause: str | BadValueError) -> None:
        self.problems.append(Remark(self.file, where, str(cause)))
        if len(self.problems) >= _MOST_PROBLEMS:
            self.problems.append(Remark(self.file, "", say("formats.reading_stopped")))
            self.check()

    def refuse_until_answered(
        self, where: str, cause: str, heading: str, values: Iterable[object] = ()
    ) -> None:
        """Once for each heading, label or text."""
        if heading not in self._refused_for:
            self._refused_for.add(heading)
            self.ask(heading, values)
            # Past this, reading would stop before the form has all its questions.
            if len(self.problems) < _MOST_PROBLEMS // 2:
                self.problem(where, cause)

    def check(self) -> None:
        if self.problems:
            raise InputError(self.problems)

    @contextmanager
    def at(self, where: str) -> Iterator[None]:
        try:
            yield
        except BadValueError as error:
            self.problem(where, error)
