from fractions import Fraction as F

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from railcst.method import (
    UNITS,
    Category,
    MethodError,
    Readings,
    Step4Reading,
    accident_bound,
    base_years,
    fwsi,
    is_member,
    observe,
    weighted_average,
    window,
)
from railcst.method.tolerance import _bound_by_scipy
from tests.support.data import figures


@pytest.mark.parametrize(
    ("values", "average"), [([1, 2, 3, 10], 3), ([1, 2, 3], 2), ([0, 0, 0], 0)]
)
def test_weighted_average(values, average):
    assert weighted_average(values) == average


def test_the_average_is_not_monotone():
    lower, higher = (weighted_average([1, 1, 1, 5, last]) for last in (2, 3))
    assert (round(float(lower), 3), round(float(higher), 3)) == (1.962, 1.957)


@given(st.lists(st.fractions(0, 1000, max_denominator=10**9), min_size=1, max_size=6).filter(any))
def test_the_average_equals_point_2_3_1_written_out(values):
    mean = sum(values) / len(values)
    weights = [1 / max(abs(value - mean), mean / 100) for value in values]
    expected = sum(w * v for w, v in zip(weights, values, strict=True)) / sum(weights)
    assert weighted_average(values) == expected


def test_base_years_grow_from_four_to_six_in_2011():
    assert (base_years(2010), base_years(2011)) == (range(2005, 2009), range(2004, 2010))


def test_the_window_grows_from_four_to_five_in_2012():
    assert (window(2011), window(2012)) == (range(2006, 2010), range(2006, 2011))


@pytest.mark.parametrize(("period", "year"), [(window, 2009), (base_years, 2008)])
def test_years_before_the_law_are_refused(period, year):
    with pytest.raises(MethodError, match="too early"):
        period(year)


def test_membership_counts_on_1_january():
    assert [is_member("HR", 2013), is_member("HR", 2014)] == [False, True]
    assert [is_member("UK", 2020), is_member("UK", 2021), is_member("NO", 2020)] == [
        True,
        False,
        False,
    ]


def test_whole_society_takes_each_reported_total_and_else_the_sum():
    year = figures(
        passengers_killed=2, others_killed=1, total_killed=4, employees_seriously_injured=5
    )
    assert fwsi(year, Category.WHOLE_SOCIETY) == F("4.5")


def test_unit_3_2_scales_by_crossings_per_track_km():
    year = figures(level_crossing_users_killed=6, train_km=1000, level_crossings=30, track_km=200)
    assert observe(year, UNITS["3.2"], 2020).value == F(6, 150)


@pytest.mark.parametrize("gap", [{"train_km": 0}, {"train_km": None}, {"employees_killed": None}])
def test_a_missing_figure_or_a_zero_base_gives_no_observation(gap):
    assert observe(figures(**gap), UNITS["2"], 2020).value is None


def test_tolerance_bounds():
    assert [accident_bound(earlier, F(1, 4)) for earlier in (0, 40, 400)] == [2, 19, 126]


LEVELS = st.fractions(F(1, 2), F(999_999, 10**6), max_denominator=10**6) | st.just(F(19, 20))


@given(
    st.integers(0, 60) | st.integers(0, 6000),
    st.fractions(F(1, 2000), 3, max_denominator=10**6) | st.sampled_from([F(1), F(100)]),
    st.builds(Readings, st.sampled_from(Step4Reading), LEVELS, LEVELS),
)
@example(7, F(1), Readings("rate_ratio", confidence=F(1, 2)))  # Exactly on the edge.
def test_the_bound_is_the_same_with_and_without_scipy(earlier, scale, readings):
    assert accident_bound(earlier, scale, readings) == _bound_by_scipy(earlier, scale, readings)


@given(st.integers(1, 3000), st.fractions(F(1, 20), 2, max_denominator=100))
def test_each_reading_of_step_4_agrees_with_a_statistics_library(earlier, scale):
    from scipy import stats
    from statsmodels.stats.rates import tolerance_int_poisson

    s = float(scale)
    _, upper = tolerance_int_poisson(earlier, 1, 0.95, s, "exact-c", 0.05, "larger")
    assert accident_bound(earlier, scale) == upper
    plain = accident_bound(earlier, scale, Readings("plain_quantile"))
    assert plain == stats.poisson.ppf(0.95, s * earlier)
    most = accident_bound(earlier, scale, Readings("rate_ratio"))
    p = [stats.binomtest(k, k + earlier, s / (1 + s), "greater").pvalue for k in (most, most + 1)]
    assert p[0] >= 0.05 > p[1]
