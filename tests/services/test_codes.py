"""Every error and note of the API has a code and parameters beside its English."""

import pytest

from railcst.access.quotas import QuotaError
from railcst.text import Message
from railcst_portal.base.problems import problem_of
from tests.support.stack import actor


def coded(found, text="detail"):
    assert Message(found["code"], found["parameters"]) == found[text]
    return found["code"], found["parameters"]


async def test_each_kind_of_error_has_its_code(office):
    large = {"headers": {"content-length": str(10**9)}, "content": b"{}"}
    broken = {"headers": {"content-type": "multipart/form-data"}, "content": b"x"}
    for who, method, path, options, status, code in (
        (None, "GET", "/me", {}, 401, "no_token"),
        ("consumer", "GET", "/log", {}, 403, "wrong_role"),
        ("QM", "GET", "/returns/QN/2020", {}, 403, "other_state"),
        ("agency", "GET", "/nowhere", {}, 404, "no_such_address"),
        ("agency", "GET", "/targets/a/b", {}, 404, "no_such_set"),
        ("agency", "PUT", "/me", {}, 405, "wrong_method"),
        ("agency", "POST", "/submissions", large, 413, "request_too_large"),
        ("agency", "POST", "/submissions", broken, 400, "refused"),
        ("agency", "GET", "/me%00", {}, 400, "nul_in_address"),
        ("agency", "GET", "/assessments/1", {}, 422, "invalid_request"),
    ):
        response = await office.call(who, method, path, **options)
        assert (response.status_code, coded(response.json())[0]) == (status, f"portal.{code}")


async def test_a_fault_of_a_request_names_its_field_and_its_kind(office):
    _, parameters = coded((await office.post("agency", "/assessments/publish")).json())
    assert parameters["faults"] == [
        {
            "code": "portal.invalid_field",
            "parameters": {"field": "year", "kind": "missing", "cause": "Field required"},
        }
    ]


async def test_text_that_json_cannot_carry_is_replaced_in_parameters_too(office):
    person = b'{"email": "a@example.org", "name": "a", "role": "agency", "\\ud800": 1}'
    headers = {"content-type": "application/json"}
    response = await office.call("administrator", "POST", "/people", headers, content=person)
    assert (response.status_code, coded(response.json())[0]) == (422, "portal.invalid_request")


async def test_a_quota_gives_its_limit(new_context):
    quotas = (await new_context(requests_per_minute=1)).quotas
    quotas.request(actor("agency"))
    with pytest.raises(QuotaError) as raised:
        quotas.request(actor("agency"))
    code, parameters = coded(problem_of(raised.value).model_dump(mode="json"))
    assert (code, parameters["limit"]["parameters"]) == ("access.past_quota", {"most": 1})


async def test_notes_of_advice_and_a_pending_receipt_have_codes(office):
    await office.load_example()
    found = await office.get("/advice/what-if/2026", figure="QO:2026:employees_killed=50")
    (note,) = found["coded_notes"]
    assert found["notes"] == [note["text"]]
    assert coded(note, "text") == (
        "what_if.figure_plays_no_part",
        {"year": 2026, "first": 2018, "last": 2024},
    )
    outlooks = (await office.get("/advice/outlook/2010", state="QM"))["results"]
    assert coded(outlooks[0], "note")[0] == "outlook.no_set"
    sent = await office.submit("state,year,accidents\nQM,2020,1\n")
    pending = await office.get(f"/requests/{sent['id']}", as_of=sent["position"])
    assert coded(pending) == ("portal.not_answered_yet", {})
