"""What a form's fields and a table's title give in place of a column."""

import re

from .._headings import Terms
from .._numbers import find_year
from .glossary import Glossary
from .table import Table
from .titles import Titles, text_of

# These words only say what the table's own columns or rows are.
_BREAKDOWN = re.compile(
    r"(?i)\b(by|par|nach) (categor(y|ies)|catégories?|types?|(personen)?(kategorie|gruppe)n?"
    r"|(member )?states?|country|pays|year|année|jahr)"
    r"( (of|de|d.) ?(persons?|people|users?|victims?|personnes?|victimes?|usagers?))?"
    r"( (and|et|und) (year|année|jahr))?\b|^(tableau|tabelle|tab\.) ?\d+"
)


def measure_in(title: str, glossary: Glossary) -> Terms:
    """Of "Table 4: Fatalities by category of person", that it counts the killed."""
    text = title if glossary.stated(title) else _BREAKDOWN.sub(" ", title)
    return Titles([text]).figure(glossary)


def year_field(table: Table) -> int | None:
    """From a field above the table, such as "Reporting year: 2023"."""
    for row in reversed(table.block.titles[-30:]):
        label, _, value = text_of(table.sheet, row).replace(":", " ").strip().rpartition(" ")
        dimension = table.glossary.dimension(label.strip())
        if dimension and dimension[0] == "year" and find_year(value):
            return find_year(value)
    return None
