"""The life of a set of targets."""

from fractions import Fraction

from railcst.formats import TARGETS, File, read_files
from railcst.formats.second_set import second_set
from tests.support.data import REAL, example, needs_real_data, rows_of, with_zero_years

QQ = {"name": "2021", "state": "QQ", "unit": "2"}


async def with_a_gap(office):
    await office.submit(with_zero_years(rows_of(example("returns"))))
    await office.do("agency", "/targets/propose", year=2021)


async def values(office, unit="2"):
    rows = (await office.get("/targets/2021"))["rows"]
    return {r["state"]: (r["value"], r["basis"]) for r in rows if r["unit"] == unit}


async def limit(office, year):
    found = (await office.result(year, "QQ", "employees"))["trace"]["units"][0]["limit"]
    return found["basis"], Fraction(found["value"])


async def test_a_gap_stops_adoption_until_discretion_fills_it_and_the_cst_follows(office):
    await with_a_gap(office)
    adoption = {"name": "2021", "reason": "voted"}
    assert "QQ unit 2" in await office.refused(409, "commission", "/targets/adopt", **adoption)
    step = QQ | {"value": "5e-8", "consultation": "Letter of 3 May"}
    assert "calculated NRV" in await office.refused(
        409, "agency", "/targets/discretion", **step | {"state": "QM"}
    )
    await office.refused(422, "agency", "/targets/discretion", **step | {"consultation": " "})
    await office.do("agency", "/targets/discretion", **step)
    assert (await values(office))["EU"] == ("5.00000000000e-08", "highest_nrv")
    assert (await office.call("QM", "GET", "/targets/2021")).status_code == 403
    await office.do("commission", "/targets/adopt", **adoption)
    assert "already adopted" in await office.refused(409, "agency", "/targets/discretion", **step)
    assert await limit(office, 2026) == ("nrv", Fraction("5e-8"))


async def test_a_gap_left_open_is_not_assessable_until_an_amendment_applies(office):
    await with_a_gap(office)
    step = QQ | {"value": "1e-8", "applies_from": 2025, "reason": "Amending decision"}
    assert "not adopted" in await office.refused(409, "commission", "/targets/amend", **step)
    await office.do("commission", "/targets/adopt", name="2021", reason="x", leave_gaps_open=True)
    await office.refused(422, "commission", "/targets/amend", **step | {"applies_from": 2021})
    await office.do("commission", "/targets/amend", **step)
    assert (await office.result(2024, "QQ", "employees"))["note"] == "no NRV"
    assert await limit(office, 2025) == ("nrv", Fraction("1e-8"))
    assert (await office.do("commission", "/targets/amend", **step))["changes"] == []


async def test_a_timetable_replaces_the_cst_in_its_years_only(office):
    await with_a_gap(office)
    await office.do("agency", "/targets/discretion", **QQ, value="9e-7", consultation="Meeting")
    await office.do("commission", "/targets/adopt", name="2021", reason="voted")
    cst, basis = (await values(office))["EU"]
    assert basis == "ten_times_average"
    assert (await office.get("/targets/2021"))["above_cst"] == [["QQ", "2"]]
    step = QQ | {"values": {2025: "5e-7"}, "reason": "Impact assessment"}
    await office.refused(409, "agency", "/targets/timetable", **step | {"state": "QM"})
    await office.refused(422, "agency", "/targets/timetable", **step | {"values": {2025: "1"}})
    await office.do("agency", "/targets/timetable", **step)
    assert await limit(office, 2025) == ("timetable", Fraction("5e-7"))
    assert await limit(office, 2026) == ("cst", Fraction(cst))


async def test_the_second_set_loads_with_one_call(office):
    response = await office.call("commission", "POST", "/targets/load?second_set=true")
    assert response.status_code == 200
    (loaded,) = await office.get("/targets", "consumer")
    assert (loaded["name"], loaded["applies_from"], loaded["values"]) == ("second", 2012, 92)


@needs_real_data
def test_the_second_set_has_the_published_values():
    def read(file):
        (found,) = read_files([file], kinds=[TARGETS]).target_sets
        return found.base_years, {(t.state, t.unit): t.value for t in found.targets}

    years, published = read(File.load(REAL / "published-targets.csv"))
    _, french = read(File.load(REAL / "france-targets.csv"))
    assert read(second_set()) == (years, published | french) == (years, french | published)
