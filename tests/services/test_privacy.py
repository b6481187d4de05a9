"""What one state has not published must not change, or show in, any answer to another."""

import pytest

from tests.support.data import example, rows_of, table_of

HEADER = "state,year,employees_killed,accidents,train_km\n"
PLANTED = HEADER + "".join(f"QM,{year},7777,77777,7777777\n" for year in range(2016, 2025))
OWN = "state,year,employees_killed\nQO,2024,1\nQO,2023,1\n"
QUERIES = (
    "/diff?from=edition:1&year=2026",
    "/diff?from=0",
    "/changes",
    "/assessments/2026/changes",
    "/assessments/2026?edition=draft",
    "/assessments/2026/QO/employees/explanation?edition=draft",
    "/returns",
    "/accidents",
    "/accident-requests",
    "/cases",
    "/advice/outlook/2026",
    "/advice/chance/2026?draws=100",
    "/advice/what-if/2026?step4=plain_quantile&content=0.5",
    "/advice/what-if/2026?target=EU:2=1e-9",
    "/advice/what-if/2026?recalculate_in=2023",
    # With a huge NRV of its own, a state would be held to the CST that the others' figures give.
    "/advice/what-if/2026?recalculate_in=2023&target=QO:2=1e-3",
    "/advice/what-if/2026?figure=QM:2024:accidents=1",
    "/advice/what-if/2026?figure=QZ:2024:accidents=1",
)


@pytest.fixture
async def office(office):
    await office.load_example(2026)
    await office.submit(OWN, "QO")
    return office


async def test_no_query_of_an_authority_changes_with_another_state_s_figures(office):
    async def answers(who):
        return {path: (await office.call(who, "GET", path)).text for path in QUERIES}

    own, staff = await answers("QO"), await answers("agency")
    await office.submit(PLANTED, "QM")
    await office.submit("state,year,accidents\nQZ,2024,7777\n", "QZ")
    assert await answers("QO") == own
    # A refusal repeats the state that the caller named, and says nothing else of it.
    refusal = '"code":"portal.other_state","parameters":{"own":"QO","state":"QM"}'
    assert [path for path, text in own.items() if '"QM"' in text.replace(refusal, "")] == []
    # Or the planted figures would prove nothing.
    unmoved = {path for path, text in (await answers("agency")).items() if text == staff[path]}
    assert not any(
        path.startswith(("/diff", "/changes", "/advice/o", "/advice/c")) for path in unmoved
    )


async def test_an_authority_s_effects_and_refusals_do_not_change_with_another_state_s(office):
    later = table_of(
        [r | {"year": 2025} for r in rows_of(example("returns")) if r["state"] == "QO"][-1:]
    )

    async def answers():
        found = []
        for table in (later, OWN.replace(",1\n", ",9\n"), HEADER + "QM,2024,1,1,\n"):
            query = {"dry_run": True}
            said = (await office.post("QO", "/submissions", {"r": table}, query=query)).json()
            found.append(said | {"time": None})
        return found

    before = await answers()
    await office.submit(PLANTED, "QM")
    assert await answers() == before
    # Its return for a new year brings every state's draft of the year after next.
    assert {each["state"] for each in before[0]["effects"]["outcomes"]} == {"QO"}
    everything = await office.tried("agency", "/submissions", {"r": later})
    assert len({each["state"] for each in everything["effects"]["outcomes"]}) == 5
