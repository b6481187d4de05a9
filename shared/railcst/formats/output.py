"""Results as the public tables, and tables as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from railcst.method import FIGURES, Series, Target, TargetSet, UnionResult
from railcst.method.exact import exact_text, scientific, significant

Row = Mapping[str, Any]

TIMETABLE, AMENDED = "timetable", "amended"
"""The two values of a targets table's `basis` that change what a row means."""
RETURNS_COLUMNS = ("state", "year", *FIGURES)
ASSESSMENT_COLUMNS = (
    *("year", "state", "category", "outcome", "provisional"),
    *("step1", "step2", "step3", "step4", "action", "doubtful", "note"),
)
TARGETS_COLUMNS = (
    *("set", "base_from", "base_to", "applies_from", "state", "unit", "value", "basis"),
    *("source", "incomplete_without"),
)
UNION_COLUMNS = ("year", "unit", "latest_observation", "mwa", "cst", "within_cst", "left_out")


def returns_rows(returns: Mapping[str, Series]) -> list[Row]:
    return [
        {"state": state, "year": year}
        | {name: exact_text(figures[name]) if name in figures else None for name in FIGURES}
        for state in sorted(returns)
        for year, figures in sorted(returns[state].items())
    ]


def targets_rows(targets: TargetSet) -> list[Row]:
    def row(applies_from: int, target: Target) -> Row:
        value = None if target.value is None else scientific(target.value)
        head = (targets.name, targets.base_from, targets.base_to, applies_from)
        tail = (target.basis, target.source, " ".join(target.lacking))
        cells = (*head, target.state, target.unit, value, *tail)
        return dict(zip(TARGETS_COLUMNS, cells, strict=True))

    # A corrected set may start later than what was decided on it. An earlier row would read back
    # as the set's start.
    start = targets.applies_from
    amendments = {
        (max(each.applies_from, start), each.target.state, each.target.unit): each.target
        for each in sorted(targets.amendments, key=lambda each: each.applies_from)
    }
    timetable = (each for each in targets.timetable if each.year >= start)
    return [
        *(row(start, target) for target in targets.targets),
        *(
            row(year, replace(target, basis=AMENDED) if year == start else target)
            for (year, _, _), target in amendments.items()
        ),
        *(row(m.year, Target(m.state, m.unit, m.value, TIMETABLE)) for m in timetable),
    ]


def union_rows(results: Iterable[UnionResult]) -> list[Row]:
    def row(result: UnionResult) -> Row:
        european = result.european
        mwa = european.average.value if european.average else None
        numbers = (european.observations[-1].value, mwa, result.cst)
        texts = (None if each is None else scientific(significant(each)) for each in numbers)
        cells = (result.year, result.unit, *texts, result.within_cst, " ".join(european.left_out))
        return dict(zip(UNION_COLUMNS, cells, strict=True))

    return [row(result) for result in results]


def printable(text: str) -> str:
    """Control characters made visible, so that they act on no terminal, page or file."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]", "\ufffd", text)


def cell_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else printable(str(value))


def to_csv(columns: Sequence[str], rows: Iterable[Row]) -> str:
    def inert(text: str) -> str:
        # A spreadsheet would run such a cell as a formula.
        return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text

    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([inert(cell_text(row.get(name))) for name in columns] for row in rows)
    return out.getvalue()
