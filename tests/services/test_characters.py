"""A NUL or a lone surrogate is refused where it comes in."""

import json

import pytest

from railcst.events import new_event
from railcst.events.erasures import Erase
from railcst.runtime import progress
from tests.support.stack import actor


@pytest.mark.parametrize("bad", ["a\0b", "a\ud800b"], ids=["NUL", "surrogate"])
async def test_no_field_takes_one(office, bad):
    person = {"email": "a@example.org", "name": bad, "role": "agency"}
    for who, path, body in (
        ("agency", "/erasures", {"request": bad, "reason": "x"}),
        ("agency", "/erasures?dry_run=true", {"request": bad, "reason": "x"}),
        ("agency", "/rules", {"reason": bad}),
        ("commission", "/cases/close", {"case": bad, "reason": "x"}),
        ("agency", "/webhooks", {"url": f"https://example.org/{bad}"}),
        ("administrator", "/people", person),
    ):
        headers = {"content-type": "application/json"}
        response = await office.call(who, "POST", path, headers, content=json.dumps(body))
        assert response.status_code == 422, (path, response.text)
    assert await office.size() == 0


async def test_nor_does_a_header_a_file_name_or_a_form(office):
    response = await office.call("agency", "GET", "/me", {"idempotency-key": "a\0b"})
    assert (response.status_code, response.json()["code"]) == (400, "portal.nul_in_header")
    part = b'--b\r\nContent-Disposition: form-data; name="files"; filename="a\0.csv"\r\n\r\n'
    response = await office.call(
        *("agency", "POST", "/submissions", {"content-type": "multipart/form-data; boundary=b"}),
        content=part + b"state,year,accidents\nQM,2024,1\r\n--b--\r\n",
    )
    assert (response.status_code, "NUL" in response.text) == (422, True)
    for page, field in (
        ("/steps/erasures", "request"),
        ("/people", "email"),
        ("/sign-in", "token"),
    ):
        session = await office.session("agency")
        session["data"][field] = "a\0b"
        response = await office.http.post(page, **session)
        assert (response.status_code, "NUL" in response.text) == (422, True), page


async def test_a_stored_request_with_one_gets_its_answer(office):
    step = Erase(request="a\0b", reason="x")
    stored = new_event(step, "portal", office.clock(), actor=actor("agency"))
    await office.log.append([stored])
    await office.settle()
    assert (await office.get(f"/requests/{stored.id}"))["refusal"] == "not_found"
    assert not await progress.parked(office.log.pool)
