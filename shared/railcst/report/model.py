"""What a report is made of."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from string import ascii_uppercase

from railcst.explain.words import Chart, Table
from railcst.text.translation import tr, tr_in


@dataclass
class Part:
    """A heading and what stands under it, in the order of these fields."""

    heading: str
    level: int = 1
    lines: list[str] = field(default_factory=list)
    """Paragraphs of plain text. A line break in one is kept."""
    tables: list[Table] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    code: str = ""
    lead: str = ""
    """The finding, which is set off before the lines."""
    wide: bool = False
    """It has pages of its own, in landscape."""
    dense: bool = False
    """Its rows are set close."""
    for_signing: bool = False
    """Its rows are tall, since the empty cells are filled in by hand."""
    annex: bool = False
    """Of level 1: it starts a page, and has a letter for its number."""
    number: str = ""
    """Such as "3.2" or "A.1". `numbered` gives it."""


@dataclass(frozen=True)
class Cover:
    """The first page. It also shows the document's issuer, title and subtitle."""

    lines: Sequence[str] = ()
    """Under the subtitle."""
    notice: str = ""
    """At its foot."""


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    parts: Sequence[Part]
    issuer: str = ""
    mark: str = ""
    """Stands on every page of a draft or a retracted edition."""
    cover: Cover | None = None
    """Without one, the title heads the first page and there is no table of contents."""
    front: Sequence[Part] = ()
    """Between the cover and the table of contents, without numbers."""
    translated: str = ""
    """The notice of a translation. It stands under the subtitle."""


def _table(number: int, caption: str) -> str:
    return f"{tr('Table {number}', number=number)}. {caption}"


def _figure(number: int, title: str) -> str:
    return f"{tr_in('a chart in a report', 'Figure {number}', number=number)}. {title}"


def numbered(document: Document) -> Document:
    """With a number for each heading, table and figure, the same in every format."""
    chapters, letters, tables, figures = count(1), iter(ascii_uppercase), count(1), count(1)
    chapter, sections, parts = "", count(1), []
    for part in document.parts:
        if part.level > 1:
            number = f"{chapter}.{next(sections)}"
        else:
            chapter, sections = next(letters) if part.annex else str(next(chapters)), count(1)
            number = tr("Annex {letter}", letter=chapter) if part.annex else chapter
        captioned = [replace(t, caption=_table(next(tables), t.caption)) for t in part.tables]
        titled = [replace(c, title=_figure(next(figures), c.title)) for c in part.charts]
        parts.append(replace(part, number=number, tables=captioned, charts=titled))
    return replace(document, parts=parts)
