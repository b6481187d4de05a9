"""Explanations, past moments, comparisons and bundles."""

import json
from base64 import b64decode, b64encode

import pytest

from railcst.audit.bundle import Bundle
from railcst.audit.bundle_check import check_bundle
from railcst.audit.checkpoints import Checkpoint, PublicKey, Signer
from railcst.audit.merkle import is_consistent
from railcst.events.assessments import Published
from railcst_assessment import drafts
from railcst_cli.wiring import DECIDERS
from tests.support.data import railcst
from tests.support.scenario import CASE, OTHER_CASE

RESULT = "/assessments/2026/QO/employees"


async def test_a_result_is_explained_back_to_its_cell_and_sender(restored):
    found = await restored.get(f"{RESULT}/explanation", "QO", edition=3)
    assert [section["point"] for section in found["sections"]] == [
        *("3.1.5", "", "3.3.1", "3.2.2", "3.2.3", "3.2.4", "3.2.5", "")
    ]
    (cell,) = (f for f in found["figures"] if (f["year"], f["figure"]) == (2024, "accidents"))
    assert (cell["value"], cell["file"], cell["cell"]) == ("80", "signed.csv", "C2")
    assert cell["sender"].startswith("authority QO, by key")
    assert "In 2025 (as published) step 2 failed." in found["sections"][5]["lines"]
    public = await restored.get(f"{RESULT}/explanation", "consumer", edition=3)
    assert (public["sections"], public["figures"], public["events"]) == (found["sections"], [], [])


async def test_targets_and_cases_are_explained(restored):
    async def text(path, **query):
        return json.dumps(await restored.get(path, **query))

    one = {"path": "/target-explanation", "name": "2021", "unit": "2"}
    assert "returns.csv" in await text(**one, state="QO")
    assert "ten times the European average" in await text(**one, state="EU")
    discretionary = await text(**one, state="QQ")
    assert all(words in discretionary for words in ("Letter", "amended to 800", "timetable"))
    assert "Measure: Close the line" in await text(f"/cases/{CASE}/explanation")


async def test_a_query_as_of_a_position_or_a_time_sees_only_the_past(restored):
    first = (await restored.log.history(Published, 2026))[0]
    for moment in (first.position, first.time.isoformat()):
        assert (await restored.get("/assessments/2026", as_of=moment))["edition"] == 1
    assert (await restored.get("/assessments/2026", as_of=first.position - 1))["edition"] is None
    assert await restored.get("/cases", as_of="2001-01-01") == []


async def test_a_diff_names_only_what_changed_each_outcome(restored):
    async def diff(before, after):
        found = await restored.get("/diff", year=2026, to=after, **{"from": before})
        return {d["state"]: [(c["what"], c["files"][:1]) for c in d["causes"]] for d in found}

    assert await diff("edition:2", "edition:3") == {
        "QO": [("return/QO/2024, version 2", ["signed.csv"])]
    }
    assert await diff("edition:1", "edition:2") == {
        "QO": [("accidents/QO, version 1", [])],
        "QP": [("accident-request/2026/QP, version 2", [])],
    }
    positions = [each.position for each in await restored.log.history(Published, 2026)]
    assert await diff(positions[1], positions[3]) == {
        "QP": [("return/QP/2024, version 2", ["returns.csv"])]
    }


async def test_the_latest_checkpoint_provably_extends_an_earlier_one(restored):
    old = Checkpoint.parse((await restored.get("/checkpoint", "consumer", as_of=50))["checkpoint"])
    found = await restored.get("/checkpoint/consistency", "consumer", earlier=old.size)
    new, proof = Checkpoint.parse(found["checkpoint"]), list(map(b64decode, found["proof"]))
    assert old.size < new.size and is_consistent(old.size, old.root, new.size, new.root, proof)


def check(bundle, key=None, *, passes=True):
    keys = [key or PublicKey.parse(bundle["public_key"])]
    found, proved = check_bundle(Bundle.model_validate(bundle), keys, DECIDERS)
    assert (not found.count) == bool(proved) == passes, found.problems
    return "\n".join(map(str, (*found.checked, *found.problems, *proved)))


@pytest.mark.parametrize(
    ("path", "proves"),
    [
        (RESULT, "QO 2026 employees: probable_deterioration (edition 4)"),
        (f"/cases/{CASE}", f"case {CASE}: closed"),
        (f"/cases/{OTHER_CASE}", f"case {OTHER_CASE}: withdrawn"),
        ("/assessments/2026", "edition 4 of 2026 was published"),
        ("/requests/{}", "accepted: returns: 33 new"),
    ],
)
async def test_a_bundle_is_checked_offline(restored, path, proves):
    (first,) = await restored.log.read(limit=1)
    bundle = await restored.get(f"{path.format(first.id)}/bundle", "auditor")
    assert proves in check(bundle)


async def test_a_changed_bundle_fails_and_an_authority_s_holds_no_file_of_others(restored):
    bundle, own = [await restored.get(f"{RESULT}/bundle", who) for who in ("auditor", "QO")]
    assert any(b"QP," in b64decode(content) for content in bundle["files"].values())
    assert not any(b"QP," in b64decode(content) for content in own["files"].values())
    assert "figures against their files" in check(own)
    lenient = json.loads(json.dumps(bundle).replace("probable_deterioration", "acceptable"))
    partial = bundle | {
        "events": [e for e in bundle["events"] if "return/QO/2024" not in e["event"]]
    }
    refiled = bundle | {"files": dict.fromkeys(bundle["files"], b64encode(b"x").decode())}
    for changed, cause in [
        (lenient, "not in the signed log"),
        (partial, "not in the bundle"),
        (refiled, "content"),
    ]:
        assert cause in check(changed, passes=False)
    assert "not signed by" in check(bundle, Signer.generate().public, passes=False)


async def test_a_signed_but_wrong_decision_fails_its_bundle(office, monkeypatch):
    draft_of = drafts.draft_of
    with monkeypatch.context() as patch:
        patch.setattr(
            drafts,
            "draft_of",
            lambda ledger, state, year: draft_of(ledger, state, 2023).model_copy(
                update={"year": year}
            ),
        )
        await office.load_example()
    assert "but works out as" in check(await office.get(f"{RESULT}/bundle"), passes=False)


def test_the_commands_exit_1_on_a_difference_and_2_on_what_is_no_export(frozen, tmp_path):
    changed = tmp_path / "changed"
    changed.write_text(frozen.read_text().replace("probable_deterioration", "acceptable", 1))
    for name in ("verify", "replay"):
        assert "OK" in railcst("audit", name, "--log", frozen).stdout
        assert "FAILED" in railcst("audit", name, "--log", changed, expect=1).stdout
        assert "line 1" in railcst("audit", name, "--log", __file__, expect=2).stderr
