"""Questions on a figure, and its confirmation. Neither changes an outcome."""

from typing import Annotated

from pydantic import AfterValidator, Field

from railcst.method import FIGURES, Figures
from railcst.method.exact import Exact
from railcst.steps import Ask, Step
from railcst.text import quote, say

from .base import Fact, OfState, Role, Said
from .returns import IntakeRequest


def _figure(name: str) -> str:
    if name not in FIGURES:
        raise ValueError(say("steps.unknown_figure", figure=quote(name), known=list(FIGURES)))
    return name


class OnFigure(IntakeRequest):
    state: OfState
    year: Annotated[int, Field(ge=1950, le=2100), Ask("Year", argument=True, fixed=True)]
    figure: Annotated[str, AfterValidator(_figure), Ask("Figure", argument=True, fixed=True)]


class QuestionFigure(OnFigure, kind="figure.question-requested.v1"):
    """Put a question on a figure. Its authority answers by confirming or correcting it."""

    roles = (Role.AGENCY,)
    step = Step(
        "/figures/question",
        "doubts ask",
        "Put a question on a figure",
        "Send the question",
        "The state's authority answers it by confirming or correcting the figure.",
    )

    question: Annotated[Said, Ask("Question", shape="area")]


class ConfirmFigure(OnFigure, kind="figure.confirmation-requested.v1"):
    """Confirm a figure, with an explanation that then stands beside it."""

    roles = (Role.AUTHORITY,)
    step = Step(
        "/figures/confirm",
        "doubts confirm",
        "Confirm a figure",
        "Confirm the figure",
        "Your explanation stands beside the figure, also in published reports, until that changes.",
    )

    explanation: Annotated[Said, Ask("Why it is right", shape="area")]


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
