"""Each way in which a year above the headroom can pass is told from the others."""

from datetime import date

import pytest

from railcst.explain.headroom import why_it_passes
from railcst.method import Accident, Accidents, assess_category
from tests.support.data import evidence, series

_CRASH = Accident(date(2018, 6, 1), {"employees_killed": 30})
_NOTHING = Accident(date(2010, 6, 1), {})


def held(killed, rows=(), **columns):
    years = series(2018, employees_killed=killed, **columns)
    return evidence(years, {"2": 10}, accidents={"QM": Accidents(rows)})


def why(then, today=None):
    return " ".join(why_it_passes(today or then, assess_category(then, "QM", 2020, "employees")))


@pytest.mark.parametrize(
    ("known", "said"),
    [
        (held([12, 12, 12, 12, 20], train_km=[1, 1, 1, 1, 2]), "real traffic of 2018, it is 24 "),
        (held([12, 12, 12, 12, 40], (_CRASH, _NOTHING)), "one exceptional accident"),
        (held([12, 12, 12, 12, 40]), "steps 3 and 4 both passed"),
        (held([0, 0, 0, 14, 66]), "2018 has 2.8% of the weight"),
    ],
)
def test_the_cause_is_named(known, said):
    assert "above the headroom" in why(known) and said in why(known)


def test_an_edition_is_not_explained_by_later_figures():
    assert "have changed since" in why(held([1, 1, 1, 1, 20]), today=held([12, 12, 12, 12, 20]))


def test_nothing_is_said_within_the_headroom_or_of_a_deterioration():
    assert why(held([12] * 5)) == ""
    assert why(held([12, 12, 12, 12, 40], accidents=[10, 10, 10, 10, 99])) == ""
