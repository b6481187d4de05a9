"""From an edition to a file."""

from dataclasses import replace

from railcst.formats.countries import state_name

from . import contents, front, one_state, pages, state_sheet, state_table, workbook
from .edition import Edition
from .word.layout import word


def render(edition: Edition, ending: str) -> bytes:
    document = (
        one_state.document(edition, edition.state) if edition.state else contents.document(edition)
    )
    if ending == "xlsx":
        own = [each for each in edition.results if edition.state in (None, each.state)]
        return workbook.workbook(replace(edition, results=own), document)
    if ending == "docx":
        return word(document, edition.time)
    return pages.pdf(document) if ending == "pdf" else pages.html(document)


def render_state_table(edition: Edition, ending: str) -> bytes:
    """The table of the edition's state, as a file of its own."""
    part = replace(state_table.part(edition), lines=[front.disclaimer(edition)])
    title = f"Safety indicators of {state_name(edition.state or '')}, assessment of {edition.year}"
    document = contents.titled(edition, title, [part])
    if ending == "xlsx":
        return state_sheet.sheet(edition, document)
    return word(document, edition.time)
