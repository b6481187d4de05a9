from datetime import date
from fractions import Fraction as F

import pytest

from railcst.method import Accident, Accidents, Category, Step, assess_category
from tests.support.data import evidence, series

JUMP = [10] * 4 + [40]


def employees(killed, nrv=10, accidents=None, applies_from=2020, **columns):
    known = {"QM": Accidents(tuple(accidents or ()))}
    years = series(2018, employees_killed=killed, **columns)
    held = evidence(years, {"2": nrv}, applies_from, accidents=known)
    return assess_category(held, "QM", 2020, "employees")


def with_counts(killed, counts, failed_before):
    years = series(2018, employees_killed=killed, accidents=counts)
    published = {("QM", 2019, Category.EMPLOYEES): Step.FAILED} if failed_before else {}
    return assess_category(
        evidence(years, {"2": 10}, published_step2=published), "QM", 2020, "employees"
    )


def accident(year, **casualties):
    return Accident(date(year, 6, 1), casualties)


def test_an_mwa_exactly_at_the_limit_passes_step_1():
    killed = [1, 1, 1, 5, 3]  # The latest observation is above the MWA, which is 45/23.
    assert employees(killed, F(45, 23)).step1 == "passed"
    assert employees(killed, F(45, 23) - F(1, 10**20)).step1 == "failed"


def test_an_mwa_exactly_at_1_2_times_the_limit_passes_step_2():
    assert (employees([12] * 5).step1, employees([12] * 5).step2) == ("failed", "passed")
    assert employees([12] * 5, 10 - F(1, 10**20)).step2 == "failed"


def test_the_latest_observation_passes_step_1_whatever_else_is_missing():
    assert employees([None, 99, 99, 99, 10]).outcome == "acceptable"


def test_an_undecided_step_2_names_the_missing_figures():
    result = employees([None, 99, 99, 99, 11])
    assert (result.outcome, result.missing) == ("not_assessable", ("employees_killed 2014",))


@pytest.mark.parametrize(
    ("failed_before", "counts", "outcome", "action"),
    [
        (False, [10] * 5, "acceptable", None),
        (False, JUMP, "possible_deterioration", "report"),
        (True, [10] * 5, "possible_deterioration", "report"),
        (True, JUMP, "probable_deterioration", "report_and_plan"),
    ],
)
def test_the_outcome_table(failed_before, counts, outcome, action):
    result = with_counts([20] * 5, counts, failed_before)
    assert (result.outcome, result.action, result.provisional) == (outcome, action, True)


@pytest.mark.parametrize(("latest", "step4"), [(19, "passed"), (20, "failed")])
def test_a_count_at_the_bound_passes_step_4(latest, step4):
    assert with_counts([20] * 5, [10] * 4 + [latest], False).step4 == step4


def test_an_undecided_step_4_after_a_failed_step_3_is_at_least_possible():
    result = with_counts([20] * 5, [10, None, 10, 10, 10], True)
    assert (result.outcome, result.action) == ("possible_deterioration", "report")
    assert result.provisional and result.note == "may yet become probable; missing accidents 2015"


def test_step_3_works_out_unpublished_years_and_counts_no_gap_as_failure():
    result = employees([20] * 6, applies_from=2018)
    history = [(each.year, each.basis, each.step2) for each in result.trace.earlier_years]
    assert history == [(2018, "undecided", None), (2019, "worked_out", "failed")]
    assert employees([20] * 5, applies_from=2018).step3 == "passed"


@pytest.mark.parametrize(
    ("base", "status", "step2"),
    [
        ({"others_killed": 59, "others_seriously_injured": 9}, "excluded", "passed"),
        ({"others_killed": 60}, "not_worse", "failed"),
        ({}, "excluded", "passed"),
    ],
)
def test_only_a_strictly_worse_accident_is_excluded(base, status, step2):
    known = [accident(2018, employees_killed=60), accident(2010, **base)]
    result = employees([11, 11, 11, 11, 71], accidents=known)
    assert (result.trace.exclusion.status, result.step2, result.provisional) == (
        status,
        step2,
        False,
    )


def test_a_result_is_provisional_until_both_accidents_are_known():
    result = employees([11, 11, 11, 11, 71], accidents=[accident(2018, employees_killed=60)])
    assert (result.step2, result.provisional) == ("failed", True)


def test_of_two_equal_accidents_the_later_is_taken_out():
    known = [accident(2010), accident(2015, employees_killed=5), accident(2017, employees_killed=5)]
    after = employees([20] * 5, accidents=known).trace.units[0].observations_after_exclusion
    assert [each.fwsi for each in after] == [20, 20, 20, 15, 20]


@pytest.mark.parametrize(
    ("targets", "step1"),
    [({"1.1": 1, "1.2": 5}, "passed"), ({"1.1": 1, "1.2": 1}, "failed"), ({"1.1": 1}, "failed")],
)
def test_either_unit_passes_a_step_and_a_unit_without_nrv_is_ignored(targets, step1):
    held = evidence(series(2018, passengers_killed=[5] * 5), targets)
    assert assess_category(held, "QM", 2020, "passengers").step1 == step1


def test_unit_3_2_alone_can_pass_level_crossing_users():
    years = series(
        2018, level_crossing_users_killed=[6] * 5, level_crossings=[6] * 5, track_km=[2] * 5
    )
    result = assess_category(
        evidence(years, {"3.1": 1, "3.2": 2}), "QM", 2020, "level_crossing_users"
    )
    assert result.step1 == "passed"


def test_an_nrv_above_the_cst_is_tested_against_the_cst():
    held = evidence(series(2018, employees_killed=[5] * 5), {"2": 9, ("EU", "2"): 2})
    result = assess_category(held, "QM", 2020, "employees")
    assert (result.step2, result.trace.units[0].limit.point) == ("failed", "3.1.1(b)")


def test_a_category_without_an_nrv_is_listed_as_not_assessable():
    result = assess_category(evidence({}, {"2": 1}), "QM", 2020, "others")
    assert (result.outcome, result.note) == ("not_assessable", "no NRV")
