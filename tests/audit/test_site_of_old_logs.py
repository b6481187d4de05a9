"""The public site of logs that earlier releases wrote."""

import gzip
import json
import runpy

import pytest

from railcst.events.assessments import DraftAssessed, Published
from tests.support.data import FROZEN
from tests.support.exports import lines_of
from tests.support.verifier import VERIFIER, run_verifier


async def test_a_report_that_an_earlier_release_kept_is_not_made_public(restored, tmp_path):
    edition = (await restored.events(Published))[0]
    year, kept = edition.data.year, b"With the figures of a later year"
    query = "INSERT INTO reports VALUES ($1, $2, $3)"
    await restored.log.pool.execute(query, edition.id, f"assessment-{year}-edition-1.html", kept)

    async def fetch(path):
        response = await restored.call("agency", "GET", path)
        assert response.status_code == 200, response.text
        return response.content

    folder = f"/site/{year}/edition-1"
    assert await fetch(f"/assessments/{year}/report.html?edition=1") == kept
    assert b"Assessment of railway safety targets" in await fetch(f"{folder}/report.html")
    assert b"made again for this site" in await fetch(f"{folder}/index.html")
    (tmp_path / "proof.json").write_bytes(await fetch(f"{folder}/QO/proof.json"))
    run_verifier(tmp_path / "proof.json", (await fetch(f"{folder}/key.txt")).decode())


@pytest.mark.parametrize("file", FROZEN, ids=lambda file: file.name)
def test_the_verifier_works_every_result_out_from_its_own_trace(file):
    def differences(results):
        due = [verifier["Workings"](r).verdict(r["year"], r["category"]) for r in results]
        verifier["compare_verdicts"]("", results, due)
        return verifier["differences"]

    verifier, lines = runpy.run_path(VERIFIER), lines_of(gzip.decompress(file.read_bytes()))
    events = (json.loads(each["event"]) for each in lines if "event" in each)
    drafts = [each["data"]["results"] for each in events if each["type"] == DraftAssessed.kind]
    assert drafts and not any(map(differences, drafts))
    worse = next(result for draft in drafts for result in draft if result["action"])
    assert differences([worse | {"outcome": "acceptable"}])
