"""Advice against the exact method."""

from dataclasses import replace
from fractions import Fraction
from itertools import count

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.random import default_rng

from railcst.advice._poisson import accident_bounds
from railcst.advice.chance import Sampling, chance_of
from railcst.advice.headroom import outlook_of
from railcst.advice.simulation import Simulation
from railcst.method import (
    Category,
    Evidence,
    Outcome,
    Readings,
    Step,
    Step4Reading,
    accident_bound,
    assess_category,
    weighted_average,
)
from tests.support.data import (
    EXAMPLE_ARGUMENTS,
    evidence,
    figures,
    railcst,
    rows_of,
    series,
    target_set,
)

PASSENGERS = Category.PASSENGERS
tenths = st.integers(0, 60).map(lambda each: Fraction(each, 10))


@settings(max_examples=60)
@given(
    st.lists(st.one_of(st.integers(0, 50), st.integers(0, 50), st.none()), min_size=4, max_size=4),
    st.lists(st.integers(1, 3), min_size=4, max_size=4),
    st.dictionaries(
        st.sampled_from(["1.1", "1.2"]), tenths.filter(lambda each: each <= 3), min_size=1
    ),
)
@example([10, 10, 10, 50], [1] * 4, {"1.1": Fraction(196, 120)})  # Fails at 2, passes again at 3.
@example([12, 12, 12, 12], [1] * 4, {"1.1": Fraction(1)})  # Exactly at the tolerance.
def test_headroom_equals_a_search_with_the_exact_method(injured, km, limits):
    known = series(2023, passengers_seriously_injured=injured, passenger_km=km)

    def passes(value):
        latest = figures(passengers_seriously_injured=value, passenger_km=km[-1])
        result = assess_category(evidence(known | {2024: latest}, limits), "QM", 2026, PASSENGERS)
        return Step.PASSED in (result.step1, result.step2)

    reported = known | {2024: figures(passengers_killed=99, passenger_km=99)}
    found = outlook_of(evidence(reported, limits), "QM", 2026, PASSENGERS)
    assert found.headroom_fwsi == Fraction(next(v for v in count() if not passes(v)) - 1, 10)


def test_headroom_stops_at_the_first_failure_although_a_higher_value_passes():
    known = evidence(series(2023, employees_killed=[1, 1, 1, 5]), {"2": Fraction(196, 120)})
    assert weighted_average([1, 1, 1, 5, 3]) <= Fraction(196, 100)
    assert outlook_of(known, "QM", 2026, Category.EMPLOYEES).headroom_fwsi < 2


def test_the_outlook_says_what_steps_3_and_4_would():
    known = evidence(series(2023, employees_killed=[5] * 6), {"2": 1})
    found = outlook_of(known, "QM", 2026, Category.EMPLOYEES)
    assert (found.headroom_fwsi, found.allowed_accidents, found.step3) == (1, 19, Step.FAILED)
    busier = outlook_of(known, "QM", 2026, Category.EMPLOYEES, bases={"train_km": Fraction(2)})
    assert busier.headroom_fwsi == 2 and busier.allowed_accidents > 19


@pytest.mark.parametrize("category", Category)
@pytest.mark.parametrize(
    ("year", "applies_from", "nrv"),
    [(2026, 2020, 1), (2026, 2026, 5), (2011, 2010, Fraction(1, 12))],
)
def test_simulated_outcomes_equal_the_exact_method_s(category, year, applies_from, nrv):
    # Scaling bases of 1 put many draws exactly on a limit.
    known = series(year - 2, passenger_km=[1, 2, 1, None, 1, 2, 1], train_km=[1, 1, 1, 1, 1, 2, 1])
    values = dict.fromkeys(("1.1", "1.2", "2", "3.1", "3.2", "4", "5", "6"), nrv)
    targets = target_set(values | {("EU", "2"): Fraction(9, 10) * nrv}, applies_from)
    readings = Readings(list(Step4Reading)[list(Category).index(category) % 3])
    model = Simulation(Evidence({"QM": known}, [targets]), "QM", year, category, readings)
    draws = model.draw(default_rng(year), 400, 0.5, 3)
    outcomes = [list(Outcome)[failures] for failures in model.failures(draws)]
    assert outcomes == [model.exactly(draws, index) for index in range(400)]
    assert len(set(outcomes)) > 1


def test_chance_is_seeded_rises_with_the_risk_and_states_a_fair_error():
    known = evidence(series(2024, employees_killed=[3] * 7), {"2": 3})

    def run(**sampling):
        return chance_of(known, "QM", 2026, Category.EMPLOYEES, sampling=Sampling(**sampling))

    first, close = run(draws=2000), run(draws=100_000, seed=1)
    assert first == run(draws=2000) != run(draws=2000, seed=2)
    assert 0 < first.flagged_at_nrv < first.caught_at_50 < first.caught_at_100 < 1
    assert abs(first.caught_at_50 - close.caught_at_50) < first.error < 0.03
    assert chance_of(replace(known, returns={}), "QM", 2026, Category.EMPLOYEES).error is None


def test_what_if_moves_outcomes_by_a_figure_a_target_or_new_nrvs():
    def moves(*changes):
        done = railcst(
            "calc", "what-if", *EXAMPLE_ARGUMENTS, "--years", 2026, *changes, "--format", "csv"
        )
        assert "Advice only" in done.stderr
        return {(row["state"], row["category"]): row["after"] for row in rows_of(done.stdout)}

    assert moves() == {}
    assert moves("--figure", "QO:2024:accidents=80") == {
        ("QO", "employees"): "possible_deterioration"
    }
    assert moves("--target", "QO:2=1e-7", "--target", "EU:2=1e-7") == {
        ("QO", "employees"): "acceptable"
    }
    assert moves("--recalculate-in", 2026)["QO", "employees"] == "acceptable"


@pytest.mark.parametrize("reading", Step4Reading)
def test_the_quick_paths_equal_the_plain_ones(reading):
    readings, counts = Readings(step4=reading), np.array([0, 1, 7, 40, 400, 123_456])
    for scale in (Fraction(1, 4), Fraction(1, 1000), Fraction(30)):
        expected = [accident_bound(int(each), scale, readings) for each in counts]
        assert accident_bounds(counts, scale, readings).tolist() == expected
    known = series(
        2024, passengers_killed=[1, 2, 0, 3, 1, 2, 2], accidents=[9, 12, 10, 8, 11, 9, 10]
    )
    model = Simulation(evidence(known, {"1.1": 2}), "QM", 2026, PASSENGERS, readings)
    size, rises = 100_000, (0, 0.5, 1)
    for rise, quick in zip(rises, model.scenarios(1, size, rises, 3), strict=True):
        plain = model.draw(default_rng(2), size, rise, 3)
        assert model.flagged(quick) == (model.failures(quick) > 0).sum() > 0
        assert model.flagged(quick) / size == pytest.approx(model.flagged(plain) / size, abs=0.008)
        rows = np.vstack([quick.killed, quick.injured, quick.accidents])
        assert np.abs(np.corrcoef(rows) - np.eye(len(rows))).max() < 0.02
        assert rows.var(axis=1) == pytest.approx(rows.mean(axis=1), rel=0.05)
