"""Doubts that matter, questions on figures, and confirmations."""

import pytest

FIGURE = {"state": "QO", "year": 2024, "figure": "train_km"}


@pytest.fixture
async def slipped(office):
    """QO's deterioration is hidden by a train-km that is ten times too large."""
    await office.load_example()
    (held,) = await office.get("/returns", state="QO", year=2024)
    right = held["figures"]["train_km"]
    await office.submit(f"state,year,train_km\nQO,2024,{right}0\n", "QO")
    return right


async def mattering(office, who="agency", **query):
    results = (await office.get("/assessments/2026", who, **query))["results"]
    return {(r["state"], r["category"]): r["outcome"] for r in results if r["doubt_matters"]}


async def said(office):
    listed = await office.get("/doubts", state="QO")
    return {(d["question"], d["explanation"]) for d in listed if d["figure"] == "train_km"}


async def test_a_confirmation_answers_a_question_clears_the_mark_and_moves_nothing(office, slipped):
    assert await mattering(office) == {("QO", "employees"): "acceptable"}
    await office.do("agency", "/figures/question", **FIGURE, question="Ten times?")
    assert await said(office) == {("Ten times?", "")}
    assert all(each["state"] == "QP" for each in await office.get("/doubts", "QP"))
    await office.refused(403, "QP", "/figures/confirm", **FIGURE, explanation="Not mine")
    receipt = await office.do("QO", "/figures/confirm", **FIGURE, explanation="A new line")
    assert receipt["effects"]["outcomes"] == []
    assert await mattering(office) == {} and await said(office) == {("Ten times?", "A new line")}
    assert (await office.result(2026, "QO", "employees"))["doubtful"]

    await office.do("agency", "/assessments/publish", year=2026, provisional=True)
    for query in ({}, {"state": "QO"}):
        report = await office.call("consumer", "GET", "/assessments/2026/report.html", params=query)
        assert "Confirmed: A new line" in report.text and "Ten times?" not in report.text


async def test_a_confirmation_holds_for_that_value_only(office, slipped):
    await office.do("QO", "/figures/confirm", **FIGURE, explanation="A new line")
    await office.submit(f"state,year,train_km\nQO,2024,{slipped}00\n", "QO")
    assert await mattering(office) and await said(office) == {("", "")}
    await office.do("agency", "/figures/question", **FIGURE, question="A hundred times?")
    await office.submit(f"state,year,train_km\nQO,2024,{slipped}\n", "QO")
    assert not await mattering(office) and not await said(office)


async def test_notes_are_taken_back_last_first(office, slipped):
    asked = await office.do("agency", "/figures/question", **FIGURE, question="Ten times?")
    confirmed = await office.do("QO", "/figures/confirm", **FIGURE, explanation="Yes")
    await office.refused(409, "agency", "/retractions", request=asked["id"], reason="A slip")
    await office.do("QO", "/retractions", request=confirmed["id"], reason="A slip")
    assert await mattering(office) and await said(office) == {("Ten times?", "")}
    await office.do("agency", "/retractions", request=asked["id"], reason="A slip")
    assert await said(office) == {("", "")}
    await office.refused(
        404, "agency", "/figures/question", **FIGURE | {"year": 1999}, question="?"
    )


async def test_a_slip_in_the_base_years_of_an_adopted_proposal_matters(office):
    await office.load_example()
    (held,) = await office.get("/returns", state="QO", year=2016)
    await office.submit(
        f"state,year,train_km\nQO,2016,{int(held['figures']['train_km']) // 1000}\n"
    )
    await office.do("agency", "/targets/propose", year=2021)
    adoption = {"name": "2021", "leave_gaps_open": True, "reason": "As proposed"}
    await office.do("commission", "/targets/adopt", **adoption)
    assert (await mattering(office))["QO", "employees"] == "acceptable"
    page = await office.http.get(
        "/overview?year=2026", headers=(await office.session("agency"))["headers"]
    )
    assert "on a doubtful figure: Fictional state QO (" in page.text
