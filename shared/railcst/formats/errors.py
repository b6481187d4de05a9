"""What is wrong with a file, and where."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

_MOST_PROBLEMS = 50


@dataclass(frozen=True)
class Remark:
    """An error, or a note on how a file was read."""

    file: str
    where: str
    cause: str

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.where, self.cause) if part)


class InputError(ValueError):
    """The input is refused as a whole."""

    def __init__(self, problems: Iterable[Remark]) -> None:
        self.problems = tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))


class BadValueError(ValueError):
    """A cause without a place; `Report.at` adds that."""


def quote(value: object) -> str:
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listing(items: Iterable[object], most: int = 8) -> str:
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" * (len(texts) > most))


class Report:
    """Collects the problems and notes of one file, so that a user sees them all at once."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.problems: list[Remark] = []
        self._notes: dict[str, list[str]] = {}

    @property
    def notes(self) -> list[Remark]:
        return [
            Remark(self.file, listing(filter(None, places), 3), cause)
            for cause, places in self._notes.items()
        ]

    def note(self, where: str, cause: str) -> None:
        self._notes.setdefault(cause, []).append(where)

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
