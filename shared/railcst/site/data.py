"""The site's tables as CSV."""

import re
from collections.abc import Iterable

from railcst.explain import sources
from railcst.explain.reasons import reason
from railcst.explain.words import Chart
from railcst.formats.output import ASSESSMENT_COLUMNS, to_csv
from railcst.method import Result
from railcst.report.edition import Edition

_WITH_COMMAS = re.compile(r"\d{1,3}(,\d{3})+(\.\d+)?")


def _of_edition(edition: Edition, status: str) -> dict[str, object]:
    return {"edition": edition.number, "edition_status": status}


def results(edition: Edition, status: str, found: Iterable[Result]) -> bytes:
    about = _of_edition(edition, status)
    rows = (
        {name: getattr(each, name) for name in ASSESSMENT_COLUMNS}
        | {"reason": reason(each)}
        | {"sources": " ".join(sources.of_result(each, edition.evidence.target_sets))}
        | about
        for each in found
    )
    return to_csv((*ASSESSMENT_COLUMNS, "reason", "sources", *about), rows).encode()


def of_chart(edition: Edition, status: str, chart: Chart) -> bytes:
    """Each row says what it is of, since a file soon loses its name."""
    table = chart.table
    about = {"chart": table.caption, "assessment": edition.year} | _of_edition(edition, status)
    rows = (
        {
            column: cell.replace(",", "") if _WITH_COMMAS.fullmatch(cell) else cell
            for column, cell in zip(table.columns, row, strict=True)
        }
        | about
        for row in table.rows
    )
    return to_csv((*table.columns, *about), rows).encode()
