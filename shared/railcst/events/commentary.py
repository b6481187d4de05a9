"""The Agency's own words in a year's report. They are unpublished until an edition holds them."""

from typing import Annotated, Self

from pydantic import AfterValidator, StringConstraints, model_validator

from railcst.formats.countries import find_state, read_state
from railcst.steps import Ask, Step
from railcst.text import quote, say

from .assessments import CONCLUSIONS, SUMMARY, AssessmentRequest, Passage
from .base import Fact, OfYear, Said


def _place(text: str) -> str:
    if (word := text.strip().lower()) in (SUMMARY, CONCLUSIONS):
        return word
    if find_state(text) is None:
        raise ValueError(say("commentary.unknown_place", text=quote(text)))
    return read_state(text)


class WriteCommentary(AssessmentRequest, kind="commentary.change-requested.v1"):
    """Write the report's summary, its conclusions or a remark on a state, for the next edition."""

    step = Step(
        "/assessments/commentary",
        "assessment commentary",
        "Write in the report",
        "Record it",
        "It becomes public with the next edition, and is approved and signed with it. "
        "What you leave empty stays as it is.",
    )

    year: OfYear
    on: Annotated[
        str,
        StringConstraints(max_length=80),
        AfterValidator(_place),
        Ask("Part of the report", "Give summary, conclusions, or a state's code or name."),
    ]
    text: Annotated[
        Said | None,
        Ask("Text", "It replaces the earlier text. A blank line starts a new paragraph.", "area"),
    ] = None
    print_comment: Annotated[
        bool | None,
        Ask(
            "Print the state's comment on its draft",
            "It is printed as it stands now, even if the state answers again.",
        ),
    ] = None
    remove: Annotated[
        bool, Ask("Remove this part", "That removes the text, and any comment that was chosen.")
    ] = False

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        if self.remove and (self.text or self.print_comment):
            raise ValueError(say("commentary.written_and_removed"))
        if not self.remove and self.text is None and self.print_comment is None:
            raise ValueError(say("commentary.nothing_given"))
        if self.print_comment and self.on in (SUMMARY, CONCLUSIONS):
            raise ValueError(say("commentary.comment_needs_state"))
        return self


class CommentaryChanged(Fact, kind="commentary.changed.v1"):
    """What the year's next edition will print in one part of its report."""

    family = "commentary"
    topic = "drafts"

    year: int
    passage: Passage

    @property
    def path(self) -> tuple[object, ...]:
        return self.year, self.passage.on


class CommentaryRemoved(CommentaryChanged, kind="commentary.removed.v1"):
    """The next edition will print nothing there."""

    void = True
