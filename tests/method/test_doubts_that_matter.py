"""Whether an outcome hangs on a doubtful figure, by the command on the example's files."""

import pytest

from tests.support.data import EXAMPLE, example, railcst, rows_of, table_of


def assessed(tmp_path, state, year, own_targets=False, **changed):
    rows = rows_of(example("returns"))
    (row,) = (each for each in rows if (each["state"], each["year"]) == (state, str(year)))
    before = dict(row)
    row |= {figure: change(int(row[figure])) for figure, change in changed.items()}
    (file := tmp_path / "r.csv").write_text(table_of(rows))
    targets = EXAMPLE.targets
    if own_targets:
        calculated = railcst("calc", "targets", file, "--year", 2021, "--format", "csv").stdout
        (targets := tmp_path / "t.csv").write_text(calculated)
    arguments = ("--targets", targets, "--years", 2026, "--format", "csv", "--confirm-unusual")
    results = rows_of(railcst("calc", "assess", file, *arguments).stdout)
    return before, {each["category"]: each for each in results if each["state"] == state}


def test_a_total_that_is_a_few_persons_off_is_doubtful_and_does_not_matter(tmp_path):
    _, results = assessed(tmp_path, "QM", 2024, total_seriously_injured=lambda n: n + 3)
    assert results["whole_society"]["doubtful"] == "true"
    assert not any(each["doubt_matters"] for each in results.values())


@pytest.mark.parametrize("power", [10, 1000])
def test_a_slipped_power_of_ten_that_hides_a_deterioration_matters(tmp_path, power):
    before, results = assessed(tmp_path, "QO", 2024, train_km=lambda km: km * power)
    assert results["employees"]["outcome"] == "acceptable"
    expected = f"probable_deterioration if train-km of 2024 is {int(before['train_km']):,}"
    assert expected in results["employees"]["doubt_matters"]
    assert not results["unauthorised_persons"]["doubt_matters"]


def test_a_slip_in_the_base_years_matters_only_where_the_nrv_came_from_it(tmp_path):
    slip = {"train_km": lambda km: km // 1000}
    _, results = assessed(tmp_path, "QO", 2016, own_targets=True, **slip)
    said = results["employees"]["doubt_matters"]
    assert results["employees"]["outcome"] == "acceptable"
    assert "deterioration if train-km of 2016" in said and said.endswith("the NRV follows")
    _, results = assessed(tmp_path, "QO", 2016, **slip)
    assert not any(each["doubt_matters"] for each in results.values())


def test_a_slipped_part_casts_no_doubt_on_its_whole(tmp_path):
    _, results = assessed(tmp_path, "QO", 2024, passenger_train_km=lambda km: km * 10)
    assert results["employees"]["doubtful"] == "true" and not results["employees"]["doubt_matters"]
