"""The verdicts that version 1 of the method got wrong, through the services."""

from railcst.formats.output import TARGETS_COLUMNS, to_csv
from railcst.method.figures import CASUALTIES
from tests.support.data import EXAMPLE_FILES, example, railcst, rows_of, table_of

ANSWER, CLOSE = "/accident-requests/answer", "/accident-requests/close"
PUBLISH, CASE = "/assessments/publish", "QO-2026-employees"
DISASTER = {"date": "2024-07-18", "casualties": {"passengers_killed": 31}}
BASE = {"date": "2016-02-09", "casualties": {"passengers_killed": 1}}
QO = {"name": "example", "state": "QO", "unit": "2", "reason": "x"}


def accidents(*rows):
    header = example("accidents").partition("\n")[0]
    return header + "".join(f"\nQN,{day},{killed}{',0' * 9}" for day, killed in rows)


async def begin(office, returns=None):
    await office.submit(returns or example("returns"))
    await office.do("commission", "/targets/load", {"t": example("targets")})


async def verdict(office, state="QN", category="passengers", year=2026, edition="draft"):
    result = await office.result(year, state, category, edition)
    return result["outcome"], result["provisional"]


async def test_a_further_row_adds_an_accident_and_takes_none_away(office):
    await begin(office)
    await office.submit("state,year,accidents\nQN,2024,100\n")
    await office.do("QN", ANSWER, state="QN", year=2026, recent=DISASTER, base=BASE)
    for day in ("2021-03-03", "2024-01-01", "2024-07-18"):
        await office.submit(accidents((day, 1)), "QN")
        assert await verdict(office) == ("acceptable", False)


async def test_a_row_corrects_that_of_its_day_and_an_answer_overrules_earlier_rows(office):
    async def worst():
        exclusion = (await office.result(2026, "QN", "passengers"))["trace"]["exclusion"]
        return exclusion["recent"] and exclusion["recent"]["casualties"]["passengers_killed"]

    await begin(office)
    await office.submit(accidents(("2016-02-09", 1), ("2024-07-18", 31)))
    await office.submit(accidents(("2024-01-01", 1)))
    assert await worst() == 31
    await office.submit(accidents(("2024-07-18", 30)))
    assert await worst() == 30
    await office.do("QN", ANSWER, state="QN", year=2026, recent="none", base=BASE)
    assert await worst() is None


async def test_a_row_sent_before_the_period_s_last_return_does_not_stop_the_request(office):
    lines = example("returns").splitlines(keepends=True)
    await begin(office, "".join(line for line in lines if ",2024," not in line))
    await office.submit(accidents(("2016-02-09", 1), ("2021-03-03", 1)), "QN")
    await office.submit(example("returns").replace(",89,70,", ",89,100,"))
    assert await verdict(office) == ("possible_deterioration", True)
    await office.do("QN", ANSWER, state="QN", year=2026, recent=DISASTER, base=BASE)
    assert await verdict(office) == ("acceptable", False)


async def test_a_closed_request_settles_only_the_categories_that_it_asked_about(office):
    await begin(office)
    await office.do("agency", CLOSE, state="QN", year=2026, reason="Silence")
    await office.submit("state,year,employees_killed\nQN,2022,9\nQN,2023,9\nQN,2024,9\n")
    (asked,) = await office.get("/accident-requests", state="QN", year=2026)
    assert (asked["status"], asked["categories"]) == ("open", ["employees"])
    assert [(await verdict(office, "QN", c))[1] for c in ("passengers", "employees")] == [
        False,
        True,
    ]


async def test_an_empty_cell_ends_no_case(office):
    await office.load_example(2026)
    for figure, outcome in (
        ("accidents", "possible_deterioration"),
        ("train_km", "not_assessable"),
    ):
        await office.submit(f"state,year,{figure}\nQO,2024,\n", "QO")
        await office.do("agency", PUBLISH, year=2026, provisional=True, reason="Corrections")
        result = await office.result(2026, "QO", "employees")
        assert (result["outcome"], f"{figure} 2024" in result["note"]) == (outcome, True)
        assert (await office.get(f"/cases/{CASE}"))["case"]["status"] == "open"


async def test_a_verdict_that_rests_on_an_open_request_of_the_year_before_is_not_final(office):
    await begin(office)
    await office.submit("state,year,passengers_killed,total_killed\nQN,2023,30,54\n")
    await office.do("QN", ANSWER, state="QN", year=2026, recent=DISASTER, base=BASE)
    for state in ("QO", "QP"):
        await office.do("agency", CLOSE, state=state, year=2026, reason="Silence")
    assert await verdict(office) == ("possible_deterioration", True)
    assert "rests on a provisional result of 2025" in await office.refused(
        409, "agency", PUBLISH, year=2026
    )
    earlier = {"date": "2023-05-05", "casualties": {"passengers_killed": 29}}
    await office.do("QN", ANSWER, state="QN", year=2025, recent=earlier, base=BASE)
    assert await verdict(office) == ("acceptable", False)


async def test_a_timetable_reads_back_from_its_table_and_never_passes_the_nrv(office, tmp_path):
    async def outcomes():
        (tmp_path / "t.csv").write_text(
            to_csv(TARGETS_COLUMNS, (await office.get("/targets/example"))["rows"])
        )
        options = ("--targets", tmp_path / "t.csv", "--years", 2026, "--format", "csv")
        rows = rows_of(railcst("calc", "assess", EXAMPLE_FILES["returns"], *options).stdout)
        (row,) = (r for r in rows if (r["state"], r["category"]) == ("QO", "employees"))
        return row["outcome"], (await verdict(office, "QO", "employees"))[0]

    await begin(office)
    await office.do("commission", "/targets/amend", **QO, value="9e-8", applies_from=2022)
    await office.do("agency", "/targets/timetable", **QO, values={2026: "8e-8"})
    assert await outcomes() == ("acceptable", "acceptable")
    receipt = await office.do("commission", "/targets/amend", **QO, value="3e-8", applies_from=2026)
    assert "above the NRV, so the NRV is the limit" in receipt["notes"][-1]["cause"]
    assert await outcomes() == ("probable_deterioration", "probable_deterioration")


async def test_a_late_return_of_a_long_past_base_year_unsettles_the_rows_sent_without_it(office):
    old = [row | {"base_from": 2010, "base_to": 2015} for row in rows_of(example("targets"))]
    rows = [row for row in rows_of(example("returns")) if row["state"] == "QO"]
    await office.do("commission", "/targets/load", {"t.csv": table_of(old)})
    await office.submit(table_of([row for row in rows if row["year"] != "2015"]))
    nobody = dict.fromkeys(CASUALTIES, 0)
    await office.submit(
        table_of([{"state": "QO", "date": f"{y}-01-01"} | nobody for y in (2014, 2021)])
    )
    statuses = [(await office.result(2026, "QO", "employees"))["trace"]["exclusion"]["status"]]
    await office.submit(table_of([row for row in rows if row["year"] == "2015"]))
    statuses.append((await office.result(2026, "QO", "employees"))["trace"]["exclusion"]["status"])
    assert statuses == ["not_worse", "awaited"]
