import pytest

from tests.support.data import EXAMPLE_FILES, railcst

GOOD = "state,year,employees_killed\nQM,2020,1\n"
BAD = [
    (GOOD + "QM,2021,-1\n", "row 3", "is negative"),
    (GOOD + "QM,2021,many\n", "row 3", "is not a number"),
    (GOOD + "XQ,2021,1\n", "row 3", "unknown state"),
    (GOOD + "QM,2020,2\n", "row 3", "a second, different row"),
    ("", "", "the file is empty"),
]


async def test_the_api_names_file_row_and_cause_and_keeps_nothing(office):
    for table, row, cause in BAD:
        files = {"good.csv": "state,year,train_km\nQN,2020,5000000\n", "bad.csv": table}
        detail = await office.refused(422, "agency", "/submissions", files)
        assert detail.startswith(f"bad.csv: {row}") and cause in detail
    assert await office.get("/returns") == []


@pytest.mark.parametrize(("table", "row", "cause"), BAD)
def test_the_command_exits_2_before_it_starts_anything(tmp_path, table, row, cause):
    (tmp_path / "bad.csv").write_text(table)
    options = ("--targets", EXAMPLE_FILES["targets"], "--years", 2026, "--data", "data")
    done = railcst("run", "bad.csv", *options, expect=2, cwd=tmp_path)
    assert f"bad.csv: {row}" in done.stderr and cause in done.stderr
    assert done.stdout == "" and not (tmp_path / "data").exists()


async def test_a_body_past_the_limit_is_refused_unread(office):
    response = await office.call("agency", "POST", "/submissions", content=b"0" * 22 * 2**20)
    assert (response.status_code, await office.size()) == (413, 0)
