"""The real returns, against results from a separate implementation of the method."""

import json
from fractions import Fraction

import pytest

from tests.support.data import REAL, assert_agrees, needs_real_data, railcst, rows_of, table_of

pytestmark = needs_real_data
RETURNS, PUBLISHED = REAL / "europe-returns.csv", REAL / "published-targets.csv"


@pytest.fixture(scope="module")
def set_of_2017(tmp_path_factory):
    path = tmp_path_factory.mktemp("targets") / "2017.csv"
    path.write_text(railcst("calc", "targets", RETURNS, "--year", 2017, "--format", "csv").stdout)
    return path


def test_calc_proposes_the_expected_targets(set_of_2017):
    def values(path):
        rows = rows_of(path.read_text())
        return {
            (r["state"], r["unit"]): (r["value"] and Fraction(r["value"]), r["basis"]) for r in rows
        }

    expected, ours = values(REAL / "expected/targets-2017.csv"), values(set_of_2017)
    assert {key: ours[key] for key in expected} == expected


def test_calc_assesses_as_expected(set_of_2017):
    for targets, years, name in (
        (PUBLISHED, "2016-2026", "assess-published-2016-2026.csv"),
        (set_of_2017, "2018-2026", "assess-2017-set-2018-2026.csv"),
    ):
        done = railcst(
            "calc", "assess", RETURNS, "--targets", targets, "--years", years, "--format", "csv"
        )
        assert_agrees(done.stdout, name)


@pytest.mark.slow
def test_the_services_assess_as_expected_and_a_second_run_adds_no_action(tmp_path):
    run = ("run", RETURNS, "--targets", PUBLISHED, "--years", "2016-2026", "--format", "csv")
    cases = ("cases", "list", "--format", "json", "--data", tmp_path)
    first, opened = railcst(*run, "--data", tmp_path).stdout, railcst(*cases).stdout
    assert_agrees(first, "assess-published-2016-2026.csv")
    bound = [r for r in rows_of(first) if r["action"] and r["state"] not in ("NO", "CH")]
    assert len(json.loads(opened)) == len(bound) > 0
    assert railcst(*run, "--data", tmp_path).stdout == first
    assert railcst(*cases).stdout == opened
    assert "OK" in railcst("audit", "verify", "--data", tmp_path).stdout
    assert "1,848 published results" in railcst("audit", "replay", "--data", tmp_path).stdout


def test_four_real_results_depend_on_the_reading_of_step_4(set_of_2017):
    def assess(*more):
        arguments = ("--targets", set_of_2017, "--years", "2018-2026", "--format", "csv", *more)
        return rows_of(railcst("calc", "assess", RETURNS, *arguments).stdout)

    ours, others = assess(), [assess("--step4", each) for each in ("plain_quantile", "rate_ratio")]
    differ = [
        any(r["outcome"] != rows[0]["outcome"] for r in rows)
        for rows in zip(ours, *others, strict=True)
    ]
    assert [bool(row["advice_other_readings"]) for row in ours] == differ
    assert sum(differ) == 4


def test_the_czech_returns_come_near_the_adopted_czech_values():
    def czech(table):
        return {r["unit"]: r["value"] for r in rows_of(table) if r["state"] == "CZ" and r["value"]}

    returns = REAL / "cz-returns-2004-2009.csv"
    ours = czech(railcst("calc", "targets", returns, "--year", 2011, "--format", "csv").stdout)
    adopted = czech(PUBLISHED.read_text())
    deviations = {
        unit: round(100 * (float(ours[unit]) / float(adopted[unit]) - 1), 1) for unit in adopted
    }
    assert deviations == {"1.1": 1.5, "1.2": 0.9, "2": 0.4}


def test_few_real_doubts_matter_and_a_slipped_decimal_mark_does(set_of_2017, tmp_path):
    def assess(returns):
        arguments = ("--targets", set_of_2017, "--years", 2025, "--format", "csv")
        return rows_of(railcst("calc", "assess", returns, *arguments).stdout)

    real = assess(RETURNS)
    assert sum(row["doubtful"] == "true" for row in real) == 61
    assert sum(bool(row["doubt_matters"]) for row in real) <= 10
    rows = rows_of(RETURNS.read_text())
    (french,) = (row for row in rows if (row["state"], row["year"]) == ("FR", "2023"))
    french["train_km"] += "0"
    (slipped := tmp_path / "slipped.csv").write_text(table_of(rows))
    (found,) = (row for row in assess(slipped) if row["doubt_matters"])
    assert (found["state"], found["category"], found["outcome"]) == ("FR", "others", "acceptable")
    assert found["doubt_matters"] == "possible_deterioration if train-km of 2023 is 448,400,000"
