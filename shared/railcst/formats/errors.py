"""What is wrong with a file, and where."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice

from railcst.text import Parameters, Worded, joined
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


class InputError(ValueError):
    """The input is refused as a whole."""

    def __init__(self, problems: Iterable[Remark], questions: Iterable[Question] = ()) -> None:
        self.problems, self.questions = tuple(problems), tuple(questions)
        super().__init__(joined(self.problems, "lines"))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.problems, self.questions)


class BadValueError(ValueError):
    """A cause without a place; `Report.at` adds that."""


class Report:
    """Collects the problems and notes of one file, so that a user sees them all at once."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.problems: list[Remark] = []
        self.skipped: list[Skipped] = []
        self.questions: dict[str, Question] = {}
        self._notes: dict[str, list[str]] = {}

    @property
    def notes(self) -> list[Remark]:
        return [
            Remark(self.file, listing(filter(None, places), 3), cause)
            for cause, places in self._notes.items()
        ]

    def note(self, where: str, cause: str) -> None:
        self._notes.setdefault(cause, []).append(where)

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

    def problem(self, where: str, cause: str) -> None:
        self.problems.append(Remark(self.file, where, cause))
        if len(self.problems) >= _MOST_PROBLEMS:
            self.problems.append(Remark(self.file, "", "reading stopped; there may be more"))
            self.check()

    def check(self) -> None:
        if self.problems:
            raise InputError(self.problems)

    @contextmanager
    def at(self, where: str) -> Iterator[None]:
        try:
            yield
        except BadValueError as error:
            self.problem(where, str(error))
