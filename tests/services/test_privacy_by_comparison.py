"""Two logs that differ only in QO's unpublished matter look the same to everybody else."""

import json
from contextlib import AsyncExitStack

import pytest

from railcst.access import gate
from tests.support.comparison import (
    addresses,
    differences,
    mail_to,
    seen_by,
    whole_site,
    write_mail,
)
from tests.support.data import ROOT, accident, example
from tests.support.scenario import CASE
from tests.support.stack import Stack, pumping

DOUBTED = {"state": "QO", "year": 2023, "figure": "total_seriously_injured"}
QUERIES = ({"state": "QO"}, {"edition": "draft"}, {"year": 2026})
DRY_RUNS = [
    ("/submissions", {"r.csv": f"state,year,employees_killed\n{row}\n"})
    for row in ("QP,2024,9", "QP,2025,1", "QO,2024,1")
]


async def history(office, secret):
    """Gives the id of one of QO's steps. Only the log with the `secret` has most of them."""
    number = 7 if secret else 1
    await office.submit(example("returns"))
    await office.do("commission", "/targets/load", {"targets.csv": example("targets")})
    await office.submit("state,year,total_seriously_injured\nQO,2023,900\n", "QO")
    # The first return of a year brings every state's draft, so both logs have one.
    await office.submit(f"state,year,accidents\nQO,2025,{number}\n", "QO")
    if secret:
        await office.submit("state,year,source,accidents\nQO,2025,annex_h,70\n")
        await office.do("agency", "/figures/question", **DOUBTED, question="Who are they?")
    await office.do("agency", "/assessments/consult", year=2026, states=["QP"])
    if secret:
        await office.do("agency", "/assessments/consult", year=2026, states=["QO"])
        await office.do("QO", "/assessments/comment", year=2026, text="We dispute this")
    await office.do("agency", "/assessments/publish", year=2026, provisional=True)
    if secret:
        remark = {"year": 2026, "on": "QO", "text": "Not yet public", "print_comment": True}
        await office.do("agency", "/assessments/commentary", **remark)
    documents = {f"causes-{number}.txt": f"{number} guards".encode()}
    report = await office.do("QO", "/cases/report", documents, case=CASE, summary=f"See {number}")
    if secret:
        await office.do("QO", "/figures/confirm", **DOUBTED, explanation="A court case")
        slip = await office.submit("state,year,passengers_killed\nQO,2022,77\n", "QO")
        await office.do("QO", "/retractions", request=slip["id"], reason="A slip")
        await office.submit("state,year,passengers_killed,accidents\nQO,2024,777,7777\n")
        worst = {"date": "2024-07-08", "casualties": {"passengers_killed": 70}}
        answer = {"state": "QO", "year": 2026, "recent": worst, "base": "none"}
        await office.do("QO", "/accident-requests/answer", **answer)
        await office.submit(accident("QO", "2024-07-07", passengers_killed=7), "QO")
    await office.do("agency", "/rules", approve_corrections=True, reason="Four eyes")
    if secret:
        correction = {"r.csv": "state,year,employees_killed\nQO,2024,70\n"}
        await office.waiting("QO", "/submissions", correction)
    await write_mail(office)
    return report["id"]


def everywhere(request):
    values = {
        "year": [2026],
        "state": ["QO", "QP"],
        "category": ["whole_society"],
        "case": [CASE],
        "name": ["example"],
        "unit": ["2"],
        "ending": ["html", "docx"],
        "form": ["docx", "xlsx"],
        "from": ["0"],
        "file": ["2026/QO/index.html"],
        "request": [request],
        "request_id": [request],
    }
    values |= {name: [1] for name in ("number", "position", "webhook", "earlier", "later")}
    return [*addresses(values, QUERIES), ("/returns/QO/2024", {}), ("/api/v1/returns/QO/2024", {})]


@pytest.mark.slow
async def test_nobody_else_can_tell_the_two_logs_apart(new_context, monkeypatch):
    async with AsyncExitStack() as stack:
        logs = []
        for secret in (False, True):
            await stack.enter_async_context(pumping(context := await new_context(public_site=True)))
            office = await stack.enter_async_context(Stack.open(context))
            for who in ("QO", "QP", "consumer"):
                await office.add_person(who)
            logs.append((office, everywhere(await history(office, secret))))

        for who in ("consumer", "QP"):
            seen = [await seen_by(office, who, wanted, DRY_RUNS) for office, wanted in logs]
            found = differences(*seen)
            assert not found, json.dumps(found, indent=1)
            assert sum(text.startswith("200") for _, text in seen[0]) > 30
            first, second = [await mail_to(o, f"{who.lower()}@example.org") for o, _ in logs]
            assert first == second and bool(first) == (who == "QP")

        sites = [await seen_by(o, "consumer", await whole_site(o)) for o, _ in logs]
        assert not (found := differences(*sites)), json.dumps(found, indent=1)
        assert len(sites[0]) > 100
        # A key looks like a hash, and the number before a hash is taken for a checkpoint's size.
        assert [each for each in sites[0] if not each[1].startswith(("200", "N\nHASH"))] == []

        # The comparison can fail: QO tells them apart, and so does anybody with the gate open.
        result = [("/results/2026/QO/whole_society", {})]
        assert differences(*[await seen_by(office, "QO", result) for office, _ in logs])
        assert "A court case" in (await seen_by(logs[1][0], "QO", result))[0][1]
        monkeypatch.setattr(gate, "narrowed", lambda whole, *reader: whole)
        assert differences(*[await seen_by(office, "consumer", result) for office, _ in logs])


async def test_an_explanation_becomes_public_with_the_next_edition(office):
    async def is_public():
        page = [("/results/2026/QM/whole_society", {})]
        return "Two guards" in (await seen_by(office, "consumer", page))[0][1]

    await office.load_example(2026)
    await office.do("QM", "/figures/confirm", **DOUBTED | {"state": "QM"}, explanation="Two guards")
    assert not await is_public()
    await office.submit("state,year,employees_killed\nQP,2024,3\n")
    await office.do("agency", "/assessments/publish", year=2026, provisional=True, reason="Fix")
    assert await is_public()


def test_no_page_or_query_takes_a_snapshot_past_the_gate():
    rooms = (ROOT / "services/railcst_portal" / room for room in ("api", "console", "queries"))
    files = [file for room in rooms for file in room.glob("*.py")]
    assert files and [file.name for file in files if ".snapshots." in file.read_text()] == []
