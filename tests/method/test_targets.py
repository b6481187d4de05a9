from dataclasses import replace
from fractions import Fraction as F

import pytest

from railcst.method import Amendment, Milestone, Target, compare_union, in_force, propose_targets
from tests.support.data import series, target_set


def proposed(returns, state="QM", year=2017):
    return propose_targets(returns, year).target_set.target(state, "2", year + 1)


def steady(killed, train_km=1):
    return series(2015, employees_killed=[killed] * 6, train_km=[train_km] * 6)


@pytest.mark.parametrize(
    ("killed", "basis"),
    [
        ([0, 0, 1, 1, 1, 1], "calculated"),
        ([0, 0, 0, 1, 1, 1], "needs_discretion"),
        ([0, 0, 0, 1, 1, None], "missing_data"),
    ],
)
def test_the_zero_year_rule(killed, basis):
    nrv = proposed({"QM": series(2015, employees_killed=killed)})
    assert (nrv.basis, nrv.value is not None) == (basis, basis == "calculated")


def test_a_proposed_value_has_twelve_digits():
    assert proposed({"QM": steady(1, train_km=3)}).value == F("0.333333333333")


def test_the_cst_is_the_highest_nrv():
    cst = proposed({"QM": steady(1), "QN": steady(3)}, "EU")
    assert (cst.value, cst.basis) == (3, "highest_nrv")


def test_the_cst_is_at_most_ten_times_the_average_and_the_state_above_is_listed():
    returns = {"QM": steady(1, train_km=99), "QN": steady(1)}
    cst = proposed(returns, "EU")
    assert (cst.value, cst.basis) == (F(20, 100), "ten_times_average")
    assert propose_targets(returns, 2017).target_set.above_cst() == (("QN", "2"), ("QN", "6"))


def test_a_member_without_an_nrv_makes_the_cst_incomplete():
    assert proposed({"QM": steady(1), "QN": steady(0)}, "EU").lacking == ("QN",)


def test_an_amendment_applies_from_its_year_and_a_newer_set_replaces_an_older_one_whole():
    old = target_set({"2": 1, "4": 1}, amendments=(Amendment(2022, Target("QM", "2", F(5))),))
    new = replace(target_set({"2": 9}, 2024), name="new")
    values = [in_force([old, new], y).value("QM", "2", y) for y in (2021, 2022, 2024)]
    assert values == [1, 5, 9]
    assert in_force([old, new], 2024).value("QM", "4", 2024) is None
    assert in_force([old, new], 2019) is None


def test_an_nrv_above_the_cst_gives_way_to_it_or_to_a_timetable():
    targets = target_set({"2": 9, ("EU", "2"): 2}, timetable=(Milestone("QM", "2", 2020, F(5)),))
    limits = [targets.limit("QM", "2", year) for year in (2020, 2021)]
    assert [(each.basis, each.value) for each in limits] == [("timetable", 5), ("cst", 2)]


@pytest.mark.parametrize(("cst", "within"), [(2, True), ("1.99", False)])
def test_the_union_is_its_members_summed(cst, within):
    returns = {"QM": steady(1), "QN": steady(3), "QO": {}}
    results = compare_union(returns, target_set({("EU", "2"): cst}, 2017), 2017)
    (employees,) = (each for each in results if each.unit == "2")
    assert (employees.within_cst, employees.european.left_out) == (within, ("QO",))
