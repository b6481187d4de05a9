"""From an edition to a file."""

from . import contents, pages, workbook
from .model import Edition


def render(edition: Edition, ending: str) -> bytes:
    document = contents.document(edition)
    if ending == "xlsx":
        return workbook.workbook(edition, document)
    return pages.pdf(document) if ending == "pdf" else pages.html(document)
