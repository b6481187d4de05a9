"""From a submission to an Article 5 action."""

import random

import pytest

from railcst.events.assessments import DraftAssessed
from railcst.events.cases import CaseChanged
from railcst.events.returns import ReturnRevised
from railcst.method import Source, assess
from railcst_cli.inputs import read_inputs
from railcst_cli.options import Reading
from tests.support.data import EXAMPLE_FILES, example, rows_of, table_of
from tests.support.stack import Stack, runners

CORRECTION = "state,year,accidents\nQO,2024,80\n"


async def test_each_published_deterioration_opens_one_case(stack):
    await stack.load_example(2025, 2026, 2026)
    results = [r for y in (2025, 2026) for r in (await stack.get(f"/assessments/{y}"))["results"]]
    due = [(r["state"], r["year"], r["action"]) for r in results if r["action"]]
    opened = [each.data.case for each in await stack.events(CaseChanged)]
    assert [(case.state, case.year, case.action) for case in opened] == due
    assert len(due) == 3 and (await stack.get("/status"))["settled"]


async def test_a_correction_is_a_new_revision_and_the_same_again_is_nothing(office):
    await office.submit(example("returns"))
    assert (await office.submit(example("returns")))["changes"] == []
    receipt = await office.submit(CORRECTION, "QO")
    assert receipt["changes"] == [{"stream": "return/QO/2024", "version": 2}]
    latest = (await office.get("/returns/QO/2024"))[-1]["figures"]
    (filed,) = (each for each in latest if each["submission"] == receipt["id"])
    assert (filed["entry"]["figure"], filed["entry"]["cell"], len(latest)) == (
        "accidents",
        "C2",
        20,
    )
    original = await office.call("QO", "GET", f"/requests/{receipt['id']}/files/0")
    assert original.text == CORRECTION


async def test_a_correction_redrafts_only_what_rests_on_it(office):
    await office.load_example()
    before = await office.log.head()
    await office.submit(CORRECTION)
    drafts = await office.events(DraftAssessed, before)
    assert [each.stream for each in drafts] == ["draft/2026/QO"]


@pytest.mark.parametrize("seed", range(6))
async def test_shuffled_and_repeated_deliveries_settle_to_what_calc_gives(context, seed):
    chance, rows = random.Random(seed), rows_of(example("returns"))
    wrong = [
        row | {"employees_killed": chance.randrange(20, 60)} for row in chance.sample(rows, 12)
    ]
    chance.shuffle(rows)
    steps = [("agency", "/submissions", table_of(rows[start::3])) for start in range(3)]
    steps += [("commission", "/targets/load", example("targets"))]
    chance.shuffle(steps)
    steps += [("agency", "/submissions", example("accidents"))]  # With every return in view.
    replicas = [runners(context), runners(context)]
    async with Stack.open(context) as stack:
        for who, path, table in [("agency", "/submissions", table_of(wrong)), *steps]:
            assert (await stack.post(who, path, {"table.csv": table}, wait=0)).status_code == 202
        while lacking := await context.log.pool.fetch("SELECT position, service FROM unhandled"):
            # Any replica hears of any event, early or again, and with bytes that are not its own.
            position, service = chance.choice(lacking)
            messages = dict.fromkeys((position, chance.randint(1, position)), b"{}")
            await chance.choice(replicas)[service].receive(messages)
        drafts = await context.log.latest(DraftAssessed)
        assert len(await stack.events(ReturnRevised)) == len(rows) + len(wrong)
    returns, targets, accidents = EXAMPLE_FILES.values()
    evidence = read_inputs([returns], Reading(), Source.CSI, targets, accidents).evidence
    assert [r for each in drafts for r in each.data.results] == assess(evidence, range(2022, 2027))


async def test_a_publication_waits_for_the_submissions_before_it(context):
    held = runners(context)

    async def deliver(*names):
        for name in names:
            await held[name].catch_up(await context.log.head())

    async with Stack.open(context) as stack:
        await stack.post("commission", "/targets/load", {"t": example("targets")}, wait=0)
        await stack.post("agency", "/submissions", {"r": example("returns")}, wait=0)
        await deliver("targets")
        asked = await stack.post(
            "agency", "/assessments/publish", wait=0, year=2025, provisional=True
        )
        receipt = f"/requests/{asked.json()['id']}"
        for lagging in ("intake", "indicators", "targets"):
            await deliver("assessment")
            assert (await stack.get(receipt))["status"] == "pending"
            await deliver(lagging)
        await deliver("intake", "assessment")
        assert (await stack.get(receipt))["status"] == "accepted"
        assert (await stack.result(2025, "QO", "employees", "1"))["action"] == "report"


async def test_a_doubt_raised_by_a_neighbouring_year_reaches_the_draft_and_leaves_again(office):
    await office.load_example()
    (row,) = (r for r in rows_of(example("returns")) if (r["state"], r["year"]) == ("QP", "2019"))
    receipt = await office.submit(table_of([row | {"train_km": 2 * int(row["train_km"])}]))
    assert [doubt["cause"] for doubt in receipt["doubts"]] == ["scaling_base_jumps"]
    assert [d["year"] for d in (await office.result(2026, "QP", "employees"))["doubts"]] == [2020]
    await office.submit(table_of([row]))
    assert not (await office.result(2026, "QP", "employees"))["doubtful"]
