"""Which years a calculation looks at."""

from railcst.text import say

FIRST_TARGET_YEAR = 2009
FIRST_ASSESSMENT_YEAR = 2010
LAST_YEAR = 2100


class MethodError(ValueError):
    """The method does not cover what was asked of it."""


def _check(year: int, first: int, too_early: str) -> None:
    if year < first:
        raise MethodError(say(too_early, year=year, first=first))
    if year > LAST_YEAR:
        raise MethodError(say("method.too_late", year=year, last=LAST_YEAR))


def base_years(year: int) -> range:
    """The years behind targets set in `year` (2.3.1)."""
    _check(year, FIRST_TARGET_YEAR, "method.too_early_for_targets")
    return range(year - (5 if is_first_set(year) else 7), year - 1)


def is_first_set(year: int) -> bool:
    return year < 2011


def window(year: int) -> range:
    """The years behind the assessment of `year` (3.1.2, 3.1.4)."""
    _check(year, FIRST_ASSESSMENT_YEAR, "method.too_early_to_assess")
    return range(year - (5 if year < 2012 else 6), year - 1)


def earlier_assessments(year: int) -> range:
    """The assessments that step 3 looks back on (3.2.4)."""
    return range(max(year - 2, FIRST_ASSESSMENT_YEAR), year)


def years_behind(year: int) -> range:
    """The years whose figures an assessment can rest on, step 3's look back included."""
    return range(window(earlier_assessments(year).start).start, year - 1)
