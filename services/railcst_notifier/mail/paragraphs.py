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
from railcst.text import local
from railcst.text.translation import spoken, tr

day = local.day
# The names of a state's steps that can wait, or that the Agency can retract.
local.terms("submission", "submission signed", "submission retraction", "accident request answer")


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


def as_lines(*texts: str) -> str:
    return "\n".join(map(spoken, texts))


def case_named(case: Case) -> str:
    return tr(
        "Case {case} ({state}, {category}, {year})",
        case=case.id,
        state=state_name(case.state),
        category=name(case.category),
        year=case.year,
    )


def article_of(case: Case, item: Item) -> str:
    if item is Item.OPINION:
        return "5"
    return "5(b)" if item is Item.PLAN or case.action == "report_and_plan" else "5(a)"


def who_owes(case: Case, item: Item) -> tuple[Role, str | None]:
    return (Role.AGENCY, None) if item is Item.OPINION else (Role.AUTHORITY, case.state)
