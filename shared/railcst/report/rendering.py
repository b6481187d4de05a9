"""From an edition to a file."""

from dataclasses import replace

from . import contents, one_state, pages, workbook
from .edition import Edition


def render(edition: Edition, ending: str) -> bytes:
    document = (
        one_state.document(edition, edition.state) if edition.state else contents.document(edition)
    )
    if ending == "xlsx":
        own = [each for each in edition.results if edition.state in (None, each.state)]
        return workbook.workbook(replace(edition, results=own), document)
    return pages.pdf(document) if ending == "pdf" else pages.html(document)
