"""What the sender says of a set, and values that no real railway has."""

import re
from collections.abc import Sequence
from fractions import Fraction

from railcst.method import Target, TargetSet
from railcst.method.exact import exact_text, significant
from railcst.text import quote, say

from .._sheet import words
from ..errors import BadValueError, Report
from ..limits import BASE_YEARS, SET_NAME, YEARS
from ..model import ReadOptions, SetDetails, TargetOptions

_BILLION = 10**9
# FWSI per billion km: from about a fiftieth of the lowest adopted value that we know, to ten or
# more times the highest. We know no adopted value of unit 3.2.
_USUAL = {
    "1.1": ("0.05", "2000"),
    "1.2": ("0.0005", "20"),
    "2": ("0.05", "1000"),
    "3.1": ("0.5", "10000"),
    "3.2": ("0.5", "50000"),
    "4": ("0.1", "1000"),
    "5": ("1", "20000"),
    "6": ("1", "30000"),
}


def details_of(options: ReadOptions) -> SetDetails:
    return options.details if isinstance(options, TargetOptions) else SetDetails()


def stated_years(details: SetDetails) -> dict[str, int]:
    """By the names of our own table's columns."""
    found = {} if details.applies_from is None else {"applies_from": details.applies_from}
    if details.base_years is not None:
        if not re.fullmatch(BASE_YEARS, details.base_years):
            raise BadValueError(say("formats.not_base_years", text=quote(details.base_years)))
        found |= {"base_from": int(details.base_years[:4]), "base_to": int(details.base_years[-4:])}
    for year in found.values():
        if year not in YEARS:
            text = quote(str(year))
            raise BadValueError(
                say("formats.not_a_year", text=text, first=YEARS[0], last=YEARS[-1])
            )
    return found


def checked_name(name: str, years: Sequence[int]) -> str:
    """`years` are the first and last base year, and the first year of assessment."""
    name = name or f"{years[0]}-{years[1]}"
    if not re.fullmatch(SET_NAME, name):
        raise BadValueError(say("formats.set_name", name=quote(name)))
    if not years[0] <= years[1] < years[2]:
        raise BadValueError(say("formats.years_out_of_order"))
    return name


def check_agreement(sets: Sequence[TargetSet], details: SetDetails) -> None:
    """An option only fills in what the file leaves out."""
    years = stated_years(details)
    for each in sets:
        is_renamed = details.set_name and words(details.set_name) != words(each.name)
        if is_renamed or any(getattr(each, name) != year for name, year in years.items()):
            cause = say(
                "formats.set_differs_from_options",
                name=quote(each.name),
                first=each.base_from,
                last=each.base_to,
                year=each.applies_from,
            )
            raise BadValueError(cause)


def check_usual(target: Target, details: SetDetails, where: str, report: Report) -> None:
    """A lost scale makes every result acceptable, and a rounded one makes every result fail."""
    if target.value is None:
        return
    least, most = _USUAL[target.unit]
    rate, whose = target.value * _BILLION, {"state": target.state, "unit": target.unit}
    if details.confirm_unusual:
        if target.value >= Fraction(1, 100):
            report.note(where, say("formats.target_too_high"))
    elif rate == 0:
        report.problem(where, say("formats.target_is_zero", **whose))
    elif not Fraction(least) <= rate <= Fraction(most):
        shown = exact_text(significant(rate, 4))
        cause = say("formats.target_unusual", rate=shown, least=least, most=most, **whose)
        report.problem(where, cause)
