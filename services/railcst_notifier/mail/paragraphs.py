"""One thing to tell, and the words for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from railcst.access.people import Person
from railcst.events import Actor, Role
from railcst.events.access import is_same_person
from railcst.events.cases import Case, Item
from railcst.explain.words import name
from railcst.formats.countries import state_name

_OWED = {
    Item.REPORT: "a report on the likely causes",
    Item.PLAN: "a safety enhancement plan, or a statement that none is appropriate",
    Item.OPINION: "the Agency's technical opinion",
}


@dataclass(frozen=True)
class Paragraph:
    role: Role
    state: str | None
    """With the role, whose people hear of it. It must hold nothing of another state."""
    subject: str
    """Never a user's text."""
    text: str
    page: str
    case: str | None = None
    known_to: Actor | None = None
    """Whoever did it needs no mail."""

    def is_for(self, person: Person) -> bool:
        is_own = self.known_to and is_same_person(self.known_to, person.actor)
        return (person.role, person.state) == (self.role, self.state) and not is_own


@dataclass(frozen=True)
class Reminder:
    name: str
    """Each is sent once."""
    since: date
    paragraph: Paragraph | None
    """None if it only has to be remembered."""
    ends: bool = False
    """It says that an earlier reminder no longer holds."""

    def is_due(self, readers: Sequence[Person]) -> bool:
        """One that asks for something waits until somebody can read it."""
        if self.ends or self.paragraph is None:
            return True
        return any(self.paragraph.is_for(each) and each.email for each in readers)


def day(value: date) -> str:
    return f"{value.day} {value:%B %Y}"


def case_named(case: Case) -> str:
    return f"Case {case.id} ({state_name(case.state)}, {name(case.category)}, {case.year})"


def owed(case: Case, item: Item) -> str:
    article = "Article 5"
    if item is not Item.OPINION:
        article += "(b)" if item is Item.PLAN or case.action == "report_and_plan" else "(a)"
    return f"{_OWED[item]}, by {day(case.awaited[item])} ({article})"


def who_owes(case: Case, item: Item) -> tuple[Role, str | None]:
    return (Role.AGENCY, None) if item is Item.OPINION else (Role.AUTHORITY, case.state)
