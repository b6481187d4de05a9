"""A year's commentary, beside what its latest edition holds."""

from dataclasses import dataclass

from railcst.commentary import comment_of, commentary_of, is_comment_replaced
from railcst.events.assessments import CONCLUSIONS, SUMMARY, Passage, Published
from railcst.events.commentary import CommentaryChanged
from railcst.events.consultations import ConsultationChanged
from railcst.explain.commentary import part_in_words
from railcst.formats.countries import state_name
from railcst.projections import rules_of

from ..base.view import STAFF, View


@dataclass(frozen=True)
class CommentaryPart:
    title: str
    passage: Passage
    """For the next edition. It may be empty."""
    is_unpublished: bool
    """The latest edition has something else there."""
    has_comment_to_choose: bool
    is_comment_replaced: bool


async def parts(view: View, year: int) -> list[CommentaryPart]:
    """The summary, the conclusions, and each state that has a remark or has made a comment."""
    view.require(*STAFF)
    ledger = await view.snapshot()
    edition = ledger.data(Published, year)
    published = {each.on: each for each in edition.commentary} if edition else {}
    written = {each.on: each for each in commentary_of(ledger, year)}
    consulted = (each.key for each in ledger.all(ConsultationChanged, year))
    commented = {state for state in consulted if comment_of(ledger, year, state)}
    states = {*published, *written, *commented} - {SUMMARY, CONCLUSIONS}
    found = []
    for on in (SUMMARY, CONCLUSIONS, *sorted(states, key=state_name)):
        passage = written.get(on, Passage(on=on))
        is_replaced = is_comment_replaced(ledger, year, passage)
        part = CommentaryPart(
            title=part_in_words(on),
            passage=passage,
            is_unpublished=written.get(on) != published.get(on),
            has_comment_to_choose=on in commented and (is_replaced or not passage.comment),
            is_comment_replaced=is_replaced,
        )
        found.append(part)
    return found


async def is_issuer_unpublished(view: View, year: int) -> bool:
    """The latest edition has another issuer than the next one would have."""
    view.require(*STAFF)
    ledger = await view.snapshot()
    edition = ledger.data(Published, year)
    return edition is not None and edition.rules.issuer != rules_of(ledger).issuer


async def form_values(view: View, year: str, on: str) -> dict[str, str]:
    """The text that stands, so that the form edits it."""
    held = (await view.snapshot()).data(CommentaryChanged, year, on)
    return {"text": held.passage.text} if held else {}
