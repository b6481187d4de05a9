"""A task, and a list of them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum

from railcst.events import Role
from railcst.text import say


class Status(StrEnum):
    TO_DO = "to_do"
    INCOMPLETE = "incomplete"
    WAITING = "waiting"
    """For somebody else."""
    NOT_YET = "not_yet"
    DONE = "done"
    HIDDEN = "hidden"
    """This person may not know."""


@dataclass(frozen=True)
class Task:
    text: str
    page: tuple[object, ...] | None
    status: Status = Status.TO_DO
    due: date | None = None
    hint: str = ""
    query: tuple[tuple[str, object], ...] = ()

    @property
    def is_done(self) -> bool:
        return self.status is Status.DONE

    @property
    def is_yours(self) -> bool:
        return self.status in (Status.TO_DO, Status.INCOMPLETE)

    @property
    def label(self) -> str:
        return say(f"task.status_{self.status}")

    def is_overdue(self, today: date) -> bool:
        return self.due is not None and self.due < today and not self.is_done

    def seen_by(self, role: Role, *owners: Role) -> "Task":
        """Those who cannot do it wait for it."""
        if role in owners or not self.is_yours:
            return self
        return replace(self, status=Status.WAITING)


@dataclass(frozen=True)
class TaskList:
    heading: str
    tasks: list[Task]
    is_numbered: bool = False
    """Its order matters."""


def every_task(lists: Iterable[TaskList]) -> list[Task]:
    return [task for each in lists for task in each.tasks]
