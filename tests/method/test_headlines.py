"""A headline says what it covers, a result why it passed, and a verdict what it rests on."""

from dataclasses import replace
from datetime import date
from fractions import Fraction

import pytest

from railcst.explain import sources
from railcst.explain.reasons import could_mislead, reason
from railcst.explain.summary import headline
from railcst.method import Accident, Accidents, Target, TargetSet, assess_category, assess_state
from railcst.method.targets import Amendment
from tests.support.data import evidence, series

_CRASH = Accident(date(2018, 6, 1), {"employees_killed": 30})
_NOTHING = Accident(date(2010, 6, 1), {})


def held(killed, rows=(), **columns):
    years = series(2018, employees_killed=killed, **columns)
    return evidence(years, {"2": 10}, accidents={"QM": Accidents(rows)})


def test_a_headline_counts_what_is_assessed_and_tells_the_two_gaps_apart():
    fine = assess_state(held([1] * 5), "QM", 2020)
    assert headline(fine) == (
        "For Fictional state QM, 1 of 6 categories is assessed, and no deterioration is found in "
        "it. 5 categories have no NRV on record."
    )
    lacking = [replace(each, state="QN") for each in assess_state(held([1] * 5), "QM", 2030)]
    assert headline(lacking).startswith("For Fictional state QN, none of the 6 categories can be")
    assert headline([*fine, *lacking]) == (
        "1 of 12 results is assessed, and no deterioration is found in it. 10 results have no NRV "
        "on record. 1 result cannot be assessed because figures are missing."
    )
    worse = assess_state(held([40] * 5, accidents=[1, 1, 1, 1, 90]), "QM", 2020)
    assert headline(worse) == (
        "Safety may have deteriorated in Fictional state QM: 1 possible deterioration. "
        "1 of 6 categories is assessed. 5 categories have no NRV on record. "
        "1 finding of deterioration is provisional."
    )


@pytest.mark.parametrize(
    ("known", "said", "is_qualified"),
    [
        (held([1] * 5), "latest year and the average are within", False),
        (held([100, 100, 100, 100, 0]), "The average is 9.4 times the limit", True),
        (held([1, 1, 1, 1, 11]), "The latest year is above it", True),
        (held([11] * 5), "by no more than 20%", True),
        (held([12, 12, 12, 12, 40], (_CRASH, _NOTHING)), "one exceptional accident", True),
        (held([12, 12, 12, 12, 40]), "for the first time in three years", True),
        (held([40] * 5, accidents=[1, 1, 1, 1, 90]), "and accidents have risen", False),
    ],
)
def test_each_way_to_an_outcome_has_its_own_words(known, said, is_qualified):
    result = assess_category(known, "QM", 2020, "employees")
    assert said in reason(result) and could_mislead(result) is is_qualified


def test_a_pass_by_one_unit_names_it():
    known = evidence(series(2018, passengers_killed=[5] * 5), {"1.1": 1, "1.2": 10})
    said = reason(assess_category(known, "QM", 2020, "passengers"))
    assert said.startswith("It passes in unit 1.2, and one unit is enough.")


def test_a_pass_by_both_units_does_not_say_that_one_is_enough():
    years = series(2018, passengers_killed=[100, 100, 100, 100, 0])
    said = reason(assess_category(evidence(years, {"1.1": 1, "1.2": 10}), "QM", 2020, "passengers"))
    assert said.startswith("It passes in both units.")


def test_a_typed_reason_is_left_out_for_the_public_and_an_act_is_not():
    adopted = Target("QM", "1.1", Fraction(1), source="Act 7")
    amended = Amendment(2020, Target("QM", "2", Fraction(1), "amended", "Asked by Reporter 1"))
    held = sources.without_reasons(TargetSet("one", 2004, 2009, 2012, (adopted,), (amended,)))
    said = " ".join(sources.of_state("QM", 2020, [held]))
    assert "Act 7" in said and "has amended it" in said and "Reporter" not in said


def test_the_sources_are_those_of_the_values_that_apply_in_the_year():
    targets = (
        Target("QM", "1.1", Fraction(1), source="Act 7"),
        Target("QM", "1.2", Fraction(1), source="Act 7"),
        Target("QM", "2", Fraction(9), "calculated"),
        Target("EU", "2", Fraction(5), source="Act 8,\nin doubt"),
    )
    amended = Amendment(2022, Target("QM", "2", Fraction(4), "amended", "A recount"))
    sets = [TargetSet("third", 2012, 2017, 2020, targets, (amended,))]
    passengers, nrv, cst = sources.of_state("QM", 2020, sets)
    assert passengers == (
        "The NRVs for passengers (units 1.1, 1.2) are from the set “third”. Source: “Act 7”."
    )
    assert "calculated from the figures of 2012 to 2017" in nrv
    assert cst.startswith("The CST for employees") and "Act 8, in doubt" in cst
    _, later = sources.of_state("QM", 2022, sets)
    assert later.endswith("The Commission has amended it. Reason: “A recount”.")
    assert sources.of_state("QM", 2019, sets) == sources.of_state("QN", 2020, sets) == []
