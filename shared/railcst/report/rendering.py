"""From an edition to a file."""

from dataclasses import replace

from railcst.formats.countries import state_name
from railcst.text.language import speaking
from railcst.text.translation import tr

from . import contents, front, one_state, pages, state_sheet, state_table, workbook
from .edition import Edition
from .word.layout import word


def _report(edition: Edition, ending: str) -> bytes:
    document = (
        one_state.document(edition, edition.state) if edition.state else contents.document(edition)
    )
    if ending == "xlsx":
        own = [each for each in edition.results if edition.state in (None, each.state)]
        return workbook.workbook(replace(edition, results=own), document)
    if ending == "docx":
        return word(document, edition.time)
    return pages.pdf(document) if ending == "pdf" else pages.html(document)


def _state_table(edition: Edition, ending: str) -> bytes:
    part = replace(state_table.part(edition), lines=[front.disclaimer(edition)])
    title = tr(
        "Safety indicators of {state}, assessment of {year}",
        state=state_name(edition.state or ""),
        year=edition.year,
    )
    document = contents.titled(edition, title, [part])
    if ending == "xlsx":
        return state_sheet.sheet(edition, document)
    return word(document, edition.time)


def render(edition: Edition, ending: str) -> bytes:
    with speaking(edition.language):
        return _report(edition, ending)


def render_state_table(edition: Edition, ending: str) -> bytes:
    """The table of the edition's state, as a file of its own."""
    with speaking(edition.language):
        return _state_table(edition, ending)
