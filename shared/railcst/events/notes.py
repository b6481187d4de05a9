"""Questions on a figure, and its confirmation. Neither changes an outcome."""

from typing import Annotated

from pydantic import AfterValidator, Field

from railcst.method import FIGURES, Figures
from railcst.method.exact import Exact

from .base import Fact, Role, Said, State
from .returns import IntakeRequest


def _figure(name: str) -> str:
    if name not in FIGURES:
        raise ValueError(f"unknown figure {name[:60]!r}; there are {', '.join(FIGURES)}")
    return name


class OnFigure(IntakeRequest):
    state: State
    year: Annotated[int, Field(ge=1950, le=2100)]
    figure: Annotated[str, AfterValidator(_figure)]


class QuestionFigure(OnFigure, kind="figure.question-requested.v1"):
    """Put a question on a figure. Its authority answers by confirming or correcting it."""

    roles = (Role.AGENCY,)

    question: Said


class ConfirmFigure(OnFigure, kind="figure.confirmation-requested.v1"):
    """Confirm a figure, with an explanation that then stands beside it."""

    roles = (Role.AUTHORITY,)

    explanation: Said


class FigureNoted(Fact, kind="figure.noted.v1"):
    """The latest question on a figure, and the explanation that has been given since."""

    family = "note"
    topic = "answers"

    state: str
    year: int
    figure: str
    values: dict[str, Exact]
    """That figure, and the others of a doubt on it, as they stood."""
    question: str = ""
    explanation: str = ""
    by: str
    restored: bool = False
    """A later note was retracted."""

    @property
    def path(self) -> tuple[object, ...]:
        return self.state, self.year, self.figure

    def stands(self, figures: Figures) -> bool:
        """A correction ends it."""
        return all(figures.get(name) == value for name, value in self.values.items())


class NoteRemoved(FigureNoted, kind="figure.note-removed.v1"):
    """Its only question or confirmation was retracted."""

    void = True
