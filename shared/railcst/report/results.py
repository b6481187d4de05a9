"""The verdicts, each with its reason and the source of the target that it rests on."""

from collections.abc import Iterable, Iterator

from railcst.explain import result as explained
from railcst.explain import sources
from railcst.explain.chart import chart
from railcst.explain.words import Section, Table, label, outcome_text, per, rate, value_of, years
from railcst.formats.countries import state_name
from railcst.method import UNION, UNITS, Category, Result, in_force, window
from railcst.method.results import UnitTrace
from railcst.method.units import UNITS_OF
from railcst.text import local
from railcst.text.translation import spoken, tr, tr_later

from .edition import Edition
from .model import Part

_BASES = {"nrv": "", "cst": " †", "timetable": " ‡"}
_SIGNS = {
    "*": tr_later("* This MWA is worked out after one accident was taken out (point 3.2.3)."),
    "†": tr_later("† The NRV is above the CST, so the limit is the CST (point 3.1.1(b))."),
    "‡": tr_later("‡ The NRV is above the CST, and the limit is this year's value in a timetable."),
}


class Notes:
    """The numbered notes of one table. The same words get the same number."""

    def __init__(self) -> None:
        self._marks: dict[str, str] = {}

    def marks(self, notes: Iterable[str]) -> str:
        return " ".join(self._marks.setdefault(n, f"({len(self._marks) + 1})") for n in notes)

    def lines(self) -> tuple[str, ...]:
        return tuple(f"{mark} {note}" for note, mark in self._marks.items())


def sources_of(edition: Edition, result: Result) -> list[str]:
    return [spoken(each) for each in sources.of_result(result, edition.evidence.target_sets)]


def _values(unit: UnitTrace) -> tuple[str, str, str, str]:
    mwa = rate(value_of(unit.final_average))
    if unit.average_after_exclusion:
        mwa += " *"
    limit = rate(unit.limit.value) + _BASES[unit.limit.basis]
    return unit.unit, rate(unit.observations[-1].value), mwa, limit


def _difference(unit: UnitTrace) -> str:
    average, limit = unit.final_average, unit.limit.value
    return local.digits(f"{float(average.value / limit - 1):+,.0%}") if average and limit else "–"


def _by_unit(result: Result) -> tuple[str, ...]:
    """Four cells, with a line for each unit."""
    found = [_values(unit) for unit in result.trace.units]
    return tuple("\n".join(values[column] for values in found) for column in range(4))


def _cells(edition: Edition, result: Result, last: str, notes: Notes) -> tuple[str, ...]:
    """The verdict comes first, so that a narrow screen shows it. `last` follows the values."""
    reason = spoken(explained.reason(result))
    if edition.mattering.get((result.state, result.category)):
        reason += " " + tr("The outcome hangs on a doubtful figure.")
    marks = notes.marks(sources_of(edition, result))
    return outcome_text(result), reason, *_by_unit(result), last, marks


def _signs_used(results: Iterable[Result]) -> list[str]:
    cells = "".join(cell for each in results for cell in _by_unit(each))
    return [tr(note) for sign, note in _SIGNS.items() if sign in cells]


def _units_in_words(codes: Iterable[str]) -> str:
    return " ".join(tr("Unit {code} is {measure}.", code=code, measure=per(code)) for code in codes)


def _heads(edition: Edition, last: str) -> tuple[str, ...]:
    return (
        tr("Outcome"),
        tr("Reason"),
        tr("Unit"),
        str(window(edition.year)[-1]),
        tr("MWA"),
        tr("Limit"),
        last,
        tr("Note"),
    )


def _failed(result: Result) -> str:
    steps = (result.step1, result.step2, result.step3, result.step4)
    return ", ".join(str(number) for number, step in enumerate(steps, 1) if step == "failed")


def _left_out(results: list[Result]) -> list[str]:
    without = [state_name(each.state) for each in results if not each.trace.units]
    if not without:
        return []
    if len(without) == len(results):
        return ["No state is assessed, because no NRV is on record."]
    if 2 * len(without) > len(results):
        return [
            f"{len(without)} of the {len(results)} states are not assessed, because no NRV is on "
            "record for them. The table shows the others."
        ]
    return [f"Not assessed, because no NRV is on record: {', '.join(without)}."]


def _of_category(edition: Edition, category: Category) -> Part:
    results = [each for each in edition.results if each.category is category]
    part, notes = Part(label(category), 2, _left_out(results)), Notes()
    rows = tuple(
        (state_name(each.state), *_cells(edition, each, _failed(each), notes))
        for each in results
        if each.trace.units
    )
    if rows:
        columns = ("State", *_heads(edition, "Steps failed"))
        units = _units_in_words(unit.code for unit in UNITS_OF[category])
        under = (units, *_signs_used(results), *notes.lines())
        part.tables.append(Table(f"{part.heading}: results by state", columns, rows, under))
    return part


def by_category(edition: Edition) -> Iterator[Part]:
    span = window(edition.year)
    line = (
        f"Each table gives the observation for {span[-1]}, the moving weighted average (MWA) of "
        f"{years(span)} and the limit, which is normally the state's NRV. Risk is measured in "
        "fatalities and weighted serious injuries (FWSI): the killed, plus a tenth of the "
        "seriously injured. The notes say where each NRV comes from."
    )
    yield Part("Results by risk category", lines=[line])
    yield from (_of_category(edition, category) for category in Category)


def of_state(edition: Edition, own: list[Result]) -> Table:
    notes, rows = Notes(), []
    for result in own:
        differences = "\n".join(map(_difference, result.trace.units))
        rows.append((label(result.category), *_cells(edition, result, differences, notes)))
    heads = _heads(edition, tr("MWA against limit"))
    units = _units_in_words(unit.unit for result in own for unit in result.trace.units)
    under = tuple(filter(None, (units, *_signs_used(own), *notes.lines())))
    return Table(tr("Outcomes"), (tr("Risk category"), *heads), tuple(rows), under)


def _in_one_paragraph(section: Section) -> str:
    return " ".join(map(spoken, section.lines))


def _with_point(step: Section) -> str:
    return tr("{heading} (point {point})", heading=step.heading, point=step.point)


def explanation(edition: Edition, result: Result) -> list[str]:
    """The outcome and the target's source. For a deterioration, each step as well."""
    outcome = explained.outcome(result, edition.standing)
    steps = explained.steps(result, edition.standing) if result.action else ()
    return [
        f"{outcome_text(result)}. {_in_one_paragraph(outcome)}",
        *sources_of(edition, result),
        *(f"{_with_point(each)}. {_in_one_paragraph(each)}" for each in steps),
    ]


def deteriorations(edition: Edition) -> Iterator[Part]:
    found = [each for each in edition.results if each.action]
    none = "None is found among the results that could be assessed."
    yield Part("Deteriorations", lines=[] if found else [none])
    for result in found:
        charts = [chart(unit) for unit in result.trace.units]
        yield Part(explained.title(result), 2, explanation(edition, result), charts=charts)


def union(edition: Edition) -> Part:
    held, notes, rows = in_force(edition.evidence.target_sets, edition.year), Notes(), []
    for each in edition.union:
        cst = held.target(UNION, each.unit, edition.year) if held else None
        cited = [f"Source of the CST: {cst.source}"] if cst and cst.source else []
        rows.append(
            (
                label(UNITS[each.unit].category),
                each.unit,
                rate(each.european.observations[-1].value),
                rate(value_of(each.european.average)),
                "none" if each.cst is None else rate(each.cst),
                {True: "Yes", False: "No", None: "Unknown"}[each.within_cst],
                " ".join(each.european.left_out) if each.european.members else "All",
                notes.marks(cited),
            )
        )
    heads = ("Unit", str(window(edition.year)[-1]), "MWA", "CST", "Within the CST")
    columns = ("Risk category", *heads, "Members left out", "Note")
    line = (
        "This compares the members' summed figures with each common safety target (CST), for "
        "information. A member that lacks a figure is left out."
    )
    under = (_units_in_words(each.unit for each in edition.union), *notes.lines())
    table = Table("The Union: risk against the CSTs", columns, tuple(rows), under)
    return Part("The Union against the CSTs", lines=[line], tables=[table])
