"""What a form's fields and a table's title give in place of a column."""

import re

from .._headings import Terms, terms_of
from .._numbers import find_year
from .glossary import Glossary
from .layout import Layout
from .lines import HARMS
from .table import Table
from .titles import Titles, text_of

# These words only say what the table's own columns or rows are.
_BREAKDOWN = re.compile(
    r"(?i)\b(by|par|nach) (categor(y|ies)|catégories?|types?|(personen)?(kategorie|gruppe)n?"
    r"|(member )?states?|country|pays|year|année|jahr)"
    r"( (of|de|d.) ?(persons?|people|users?|victims?|personnes?|victimes?|usagers?))?"
    r"( (and|et|und) (year|année|jahr))?\b|^(tableau|tabelle|tab\.) ?\d+"
)
_WHO = {
    "passengers",
    "employees",
    "lc_users",
    "unauthorised",
    "others",
    "platform",
    "elsewhere",
    "total",
}


def measure_in(title: str, glossary: Glossary) -> Terms:
    """Of "Table 4: Fatalities by category of person", that it counts the killed."""
    text = title if glossary.stated(title) else _BREAKDOWN.sub(" ", title)
    return Titles([text]).figure(glossary)


def harm_in_title(table: Table, layout: Layout) -> Terms:
    """Of a table that never says itself whether its persons were killed or injured."""
    titles = Titles.of(table.sheet, table.block.titles).texts
    named = {tag for text in titles for tag in terms_of(text).tags & HARMS}
    if len(named) != 1 or table.figures or layout.common.tags:
        return Terms()
    labels = {str(cell) for column in layout.labels for cell in table.cells(column)}
    own = [*map(table.glossary.terms, labels), *map(table.terms, table.columns)]
    is_silent = all(each.tags <= _WHO for each in own) and any(
        each.tags - {"total"} for each in own
    )
    is_plain = measure_in(titles[0], table.glossary).tags - {"persons"} == named
    return Terms(frozenset(named)) if is_silent and is_plain else Terms()


def year_field(table: Table) -> int | None:
    """From a field above the table, such as "Reporting year: 2023"."""
    for row in reversed(table.block.titles[-30:]):
        label, _, value = text_of(table.sheet, row).replace(":", " ").strip().rpartition(" ")
        dimension = table.glossary.dimension(label.strip())
        if dimension and dimension[0] == "year" and find_year(value):
            return find_year(value)
    return None
