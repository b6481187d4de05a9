"""A dry run, a receipt and a bundle each tell all that a step does, and all that became of it."""

from railcst.audit.bundle import Bundle
from railcst.audit.bundle_check import check_bundle
from railcst.audit.checkpoints import PublicKey
from railcst_cli.wiring import DECIDERS

WHY = {"reason": "Because"}
CAUSES = {"causes.txt": "Report on the likely causes"}
REPORT = {"case": "QO-2026-employees", "summary": "See the document"}
CORRECTION = {"r.csv": "state,year,level_crossing_users_killed\nQP,2024,0\n"}
APPROVE = "/approvals/approve"


async def told(office, receipt, who="QP"):
    bundle = Bundle(**await office.get(f"/requests/{receipt['id']}/bundle", who))
    found, statements = check_bundle(bundle, [PublicKey.parse(bundle.public_key)], DECIDERS)
    assert found.problems == []
    return "\n".join(statements[1:])


async def test_an_erasure_does_no_more_than_its_dry_run_showed(office):
    await office.load_example(2026)
    wrong = (await office.post("QO", "/submissions", CAUSES)).json()["instance"].split("/")[-1]
    seen = (await office.tried("agency", "/erasures", request=wrong, **WHY))["effects"]
    assert [(each["request"], each["file"]) for each in seen["erased"]] == [(wrong, "causes.txt")]
    report = await office.do("QO", "/cases/report", CAUSES, **REPORT)
    bound = {"expect_effects": seen["digest"]}
    await office.refused(409, "agency", "/erasures", query=bound, request=wrong, **WHY)
    tried = await office.tried("agency", "/erasures", request=wrong, **WHY)
    erasure = await office.do("agency", "/erasures", request=wrong, **WHY)
    assert (tried["effects"], tried["notes"]) == (erasure["effects"], erasure["notes"])
    assert [each["request"] for each in erasure["effects"]["erased"]] == [wrong, report["id"]]

    tried = await office.tried("QO", "/cases/report", CAUSES, **REPORT)
    again = await office.do("QO", "/cases/report", CAUSES, **REPORT)
    assert tried["notes"] == again["notes"]
    assert "erased before" in str(tried["notes"])
    second = await office.do("agency", "/erasures", request=again["id"], **WHY)
    assert [each["request"] for each in second["effects"]["erased"]] == [again["id"]]
    assert (await office.get(f"/requests/{erasure['id']}"))["effects"] == erasure["effects"]


async def test_either_id_of_an_approved_step_tells_its_whole_fate(office):
    await office.load_example(2026)
    await office.do("agency", "/rules", approve_corrections=True, **WHY)
    returned = await office.waiting("QP", "/submissions", CORRECTION)
    await office.do("agency", "/approvals/send-back", request=returned["id"], reason="Check it")
    assert "sent back by agency (agency)" in await told(office, returned)

    tried = await office.tried("QP", "/submissions", CORRECTION)
    waiting = await office.waiting("QP", "/submissions", CORRECTION)
    assert (tried["notes"], tried["doubts"]) == (waiting["notes"], waiting["doubts"])
    taken = await office.do("agency", APPROVE, request=waiting["id"])
    undo = await office.waiting("QP", "/retractions", request=waiting["id"], **WHY)
    assert "RETRACTED" not in await told(office, taken)
    await office.do("agency", APPROVE, request=undo["id"])
    await office.do("agency", "/erasures", request=taken["id"], **WHY)
    for first in (waiting, taken):
        now = await office.get(f"/requests/{first['id']}", "QP")
        assert (now["retracted"]["reason"], len(now["erased"])) == ("Because", 1)
        assert now["effects"] == first["effects"]
    fate = await told(office, waiting)
    assert fate == await told(office, taken)
    for words in ("waiting:", "approved by agency", "accepted:", "RETRACTED", "'r.csv' was erased"):
        assert fate.count(words) == 1


async def test_a_plain_approval_publishes_no_other_figures_even_if_no_outcome_moves(office):
    await office.load_example()
    await office.do("agency", "/rules", approve_publication=True, **WHY)
    waiting = await office.waiting("agency", "/assessments/publish", year=2026, provisional=True)
    change = await office.submit("state,year,employees_seriously_injured\nQO,2024,40\n")
    assert change["effects"]["outcomes"] == []
    assert "new dry run" in await office.refused(409, "agency 2", APPROVE, request=waiting["id"])
