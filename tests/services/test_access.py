"""Every route, with every role and with no token."""

from datetime import timedelta

from fastapi.routing import iter_route_contexts

from railcst.access import tokens
from railcst_portal.app import routes
from railcst_portal.console.forms import FORMS
from tests.support.stack import actor

OWN, OTHER = "QO", "QM"
STAFF = {"agency", "commission", "auditor"}
OWN_AND_STAFF, AUTHORITIES = STAFF | {OWN}, {OWN, OTHER}
INSIDERS = STAFF | AUTHORITIES
EVERY_ROLE = INSIDERS | {"consumer", "administrator"}
PUBLIC = EVERY_ROLE | {None}
AGENCY, COMMISSION, ADMINISTRATOR = {"agency"}, {"commission"}, {"administrator"}
LISTED_PEOPLE = set()  # These tokens are the operator's. tests/people has a person's.
CASE = {"case": "QO-2026-employees"}
ASKED = {"state": OWN, "year": 2026}

# Each route, and who gets past its door. A body is needed where it names the state.
API = {
    "GET /me": EVERY_ROLE,
    "GET /status": EVERY_ROLE,
    "GET /parked": STAFF,
    "POST /parked/{number}/retry": AGENCY,
    "POST /submissions": AUTHORITIES | AGENCY,
    "POST /rules": AGENCY,
    "POST /targets/propose": AGENCY,
    "POST /targets/discretion": AGENCY,
    "POST /targets/timetable": AGENCY,
    "POST /targets/adopt": COMMISSION,
    "POST /targets/load": COMMISSION,
    "POST /targets/amend": COMMISSION,
    "POST /accident-requests/answer": ({OWN}, ASKED | {"recent": "none", "base": "none"}),
    "POST /accident-requests/close": AGENCY,
    "POST /figures/question": AGENCY,
    "POST /round/remind": AGENCY,
    "GET /round": INSIDERS,
    "GET /round/{year}": INSIDERS,
    "POST /figures/confirm": (
        {OWN},
        {"state": OWN, "year": 2024, "figure": "accidents", "explanation": "x"},
    ),
    "POST /assessments/consult": AGENCY,
    "POST /assessments/comment": ({OWN}, ASKED | {"agree": True}),
    "GET /assessments/{year}/consultations": INSIDERS,
    "GET /assessments/{year}/consultations?state=QO": OWN_AND_STAFF,
    "POST /assessments/commentary": AGENCY,
    "POST /assessments/publish": AGENCY,
    "POST /cases/report": ({OWN}, CASE | {"summary": "x"}),
    "POST /cases/plan": (
        {OWN},
        CASE | {"measures": [{"measure": "x", "owner": "x", "due": "2027-01-01"}]},
    ),
    "POST /cases/no-plan": ({OWN}, CASE | {"reason": "x"}),
    "POST /cases/ask-opinion": COMMISSION,
    "POST /cases/give-opinion": AGENCY,
    "POST /cases/close": COMMISSION,
    "POST /cases/extend": COMMISSION,
    "POST /retractions": AUTHORITIES | AGENCY | COMMISSION,
    "POST /erasures": AGENCY,
    "GET /access": STAFF | ADMINISTRATOR,
    "GET /approvals": INSIDERS,
    "POST /approvals/approve": AGENCY | COMMISSION,
    "POST /approvals/send-back": AUTHORITIES | AGENCY | COMMISSION,
    "GET /people": ADMINISTRATOR | {"auditor"},
    "POST /people": ADMINISTRATOR,
    "POST /people/{person}/invitation": ADMINISTRATOR,
    "DELETE /people/{person}": ADMINISTRATOR,
    "PUT /people/{person}/language": ADMINISTRATOR,
    "GET /tokens": LISTED_PEOPLE,
    "POST /tokens": LISTED_PEOPLE,
    "DELETE /tokens/{token}": LISTED_PEOPLE,
    "GET /requests": INSIDERS,
    "POST /keys/register": AUTHORITIES,
    "POST /keys/revoke": AUTHORITIES | AGENCY,
    "GET /keys": INSIDERS,
    "GET /requests/{request}": OWN_AND_STAFF,
    "GET /requests/{request}/files/{number}": OWN_AND_STAFF,
    "GET /returns": INSIDERS,
    "GET /returns/{state}/{year}": OWN_AND_STAFF,
    "GET /doubts": INSIDERS,
    "GET /accidents": INSIDERS,
    "GET /accident-requests": INSIDERS,
    "GET /rules": EVERY_ROLE,
    "GET /targets": EVERY_ROLE,
    "GET /targets/{name}": EVERY_ROLE,
    "GET /assessments": EVERY_ROLE,
    "GET /assessments/{year}": EVERY_ROLE,
    "GET /assessments/{year}/changes": INSIDERS,
    "GET /assessments/{year}/{state}/{category}": EVERY_ROLE,
    "GET /assessments/{year}/{state}/{category}?edition=draft": OWN_AND_STAFF,
    "GET /changes": INSIDERS,
    "GET /cases": INSIDERS,
    "GET /cases/{case}": OWN_AND_STAFF,
    "GET /assessments/{year}/{state}/{category}/explanation": EVERY_ROLE,
    "GET /assessments/{year}/{state}/{category}/explanation?edition=draft": OWN_AND_STAFF,
    "GET /assessments/{year}/{state}/{category}/bundle": OWN_AND_STAFF,
    "GET /assessments/{year}/bundle": EVERY_ROLE,
    "GET /cases/{case}/explanation": OWN_AND_STAFF,
    "GET /cases/{case}/bundle": OWN_AND_STAFF,
    "GET /requests/{request}/bundle": OWN_AND_STAFF,
    "GET /target-explanation?name=example&state=QO&unit=2": EVERY_ROLE,
    "GET /diff?from=0&year=2026": INSIDERS,
    "GET /log": STAFF,
    "GET /export": STAFF,
    "GET /checkpoint": EVERY_ROLE,
    "GET /checkpoint/consistency?earlier=1": EVERY_ROLE,
    "GET /assessments/{year}/report.{ending}": EVERY_ROLE,
    "GET /assessments/{year}/report.{ending}?edition=draft": STAFF,
    "GET /assessments/{year}/report.{ending}?state=QO": EVERY_ROLE,
    "GET /assessments/{year}/report.{ending}?state=QO&edition=draft": STAFF,
    "GET /assessments/{year}/states/{state}/table.{form}": EVERY_ROLE,
    "GET /assessments/{year}/states/{state}/table.{form}?edition=draft": STAFF,
    "GET /advice/outlook/{year}?state=QO": OWN_AND_STAFF,
    "GET /advice/chance/{year}?state=QO&draws=100": OWN_AND_STAFF,
    "GET /advice/what-if/{year}?figure=QO:2024:accidents=1": OWN_AND_STAFF,
    "GET /site": EVERY_ROLE,
    "GET /site/{file}": EVERY_ROLE,
    "GET /notifications": EVERY_ROLE,
    "GET /webhooks": EVERY_ROLE,
    "POST /webhooks": EVERY_ROLE - {"auditor", "administrator"},
    "DELETE /webhooks/{webhook}": EVERY_ROLE - {"auditor", "administrator"},
    "GET /webhooks/{webhook}/deliveries": EVERY_ROLE,
}
TABLE = {route.replace(" ", " /api/v1"): rule for route, rule in API.items()} | {
    "GET /metrics": STAFF,
    "GET /healthz": PUBLIC,
    "GET /readyz": PUBLIC,
    "GET /openapi.json": PUBLIC,
    "GET /asyncapi.json": PUBLIC,
}

PAGES = {
    "GET /console.css": PUBLIC,
    "GET /language?code=en": PUBLIC,
    "GET /sign-in": PUBLIC,
    "GET /public/{file}": PUBLIC,
    "GET /help": PUBLIC,
    "GET /help/calendar": EVERY_ROLE,
    **{
        f"GET /help/{topic}": PUBLIC
        for topic in ("terms", "steps", "contact", "accessibility", "bundles")
    },
    "GET /": EVERY_ROLE,
    "GET /overview": EVERY_ROLE,
    "GET /europe": EVERY_ROLE,
    "GET /states/{state}": EVERY_ROLE,
    "GET /doubts": INSIDERS,
    "GET /enter": AUTHORITIES | AGENCY,
    "GET /enter?state=QO": {OWN} | AGENCY,
    "POST /enter": AUTHORITIES | AGENCY,
    "GET /results/{year}/{state}/{category}": EVERY_ROLE,
    "GET /results/{year}/{state}/{category}?edition=draft": OWN_AND_STAFF,
    "GET /editions": EVERY_ROLE,
    "GET /editions/{year}": EVERY_ROLE,
    "GET /consultations/{year}": INSIDERS,
    "GET /consultations/{year}?state=QO": OWN_AND_STAFF,
    "GET /returns": INSIDERS,
    "GET /returns/{state}/{year}": OWN_AND_STAFF,
    "GET /requests": INSIDERS,
    "GET /round": INSIDERS,
    "GET /round/{year}": INSIDERS,
    "GET /requests/{request_id}": OWN_AND_STAFF,
    "GET /accident-requests": INSIDERS,
    "GET /targets": EVERY_ROLE,
    "GET /targets/{name}": EVERY_ROLE,
    "GET /target?name=example&state=QO&unit=2": EVERY_ROLE,
    "GET /cases": INSIDERS,
    "GET /cases/{case}": OWN_AND_STAFF,
    "GET /log": STAFF,
    "GET /log/{position}": STAFF,
    "GET /upload": AUTHORITIES | AGENCY,
    "GET /upload/form.xlsx": EVERY_ROLE,
    "POST /upload": AUTHORITIES | AGENCY,
    "POST /upload/confirm": AUTHORITIES | AGENCY,
    # A form is open to the roles of its step; the step itself then checks the state.
    **{
        f"{method} /steps{route.removeprefix('POST ')}": AUTHORITIES
        if isinstance(rule, tuple)
        else rule
        for route, rule in API.items()
        if route.removeprefix("POST /") in FORMS
        for method in ("GET", "POST")
    },
    "GET /approvals": INSIDERS,
    "GET /approvals/{request_id}": AGENCY | COMMISSION,
    "POST /approvals/{request_id}": AGENCY | COMMISSION,
    "GET /people": ADMINISTRATOR | {"auditor"},
    "POST /people": ADMINISTRATOR,
    "GET /account": LISTED_PEOPLE,
    "POST /account": LISTED_PEOPLE,
    "POST /account/language": LISTED_PEOPLE,
    "GET /mail": INSIDERS,
    "GET /mail/refused": ADMINISTRATOR,
    "POST /mail/refused": ADMINISTRATOR,
    "GET /sign-in/invitation": PUBLIC,
    "GET /sign-in/provider": PUBLIC,
    "POST /sign-out/back-channel": PUBLIC,
    "GET /sign-in/callback": PUBLIC,
    "POST /sign-in": PUBLIC,
    "POST /sign-out": EVERY_ROLE,
}
# No step waits, no provider is set up, and the public site is off.
DOES_NOT_APPLY = {
    "GET /language?code=en": (303,),
    "GET /public/{file}": (404,),
    "GET /approvals/{request_id}": (303,),
    "GET /sign-in/invitation": (404,),
    "GET /sign-in/provider": (404,),
    "POST /sign-out/back-channel": (404,),
    "GET /sign-in/callback": (401,),
}


def every_route():
    found = iter_route_contexts(routes().routes)
    return {f"{m} {each.path_format}" for each in found for m in each.methods - {"HEAD"}}


def test_the_table_has_every_route():
    assert {route.partition("?")[0] for route in TABLE | PAGES} == every_route()


async def addresses(office):
    await office.load_example(2026)
    request = await office.submit("state,year,accidents\nQO,2024,130\n", OWN)
    parts = ASKED | CASE | {"category": "employees", "name": "example", "request": request["id"]}
    parts |= {
        "number": 0,
        "webhook": "none",
        "ending": "html",
        "form": "xlsx",
        "file": "index.html",
        "position": 1,
        "person": "0",
        "token": "0",
    }
    parts["request_id"] = request["id"]
    return lambda route: route.format(
        **parts | {"year": 2024} if "/returns" in route else parts
    ).split()


async def test_each_page_admits_its_roles_and_no_other(office):
    address, sessions = await addresses(office), {who: await office.session(who) for who in PUBLIC}
    for route, allowed in PAGES.items():
        for who, session in sessions.items():
            response = await office.http.request(*address(route), **session)
            status, sent_to = response.status_code, response.headers.get("location", "")
            if who not in allowed:
                assert (status, sent_to[:8]) == ((403, "") if who else (303, "/sign-in")), (
                    route,
                    who,
                )
            else:
                expected = (200,) if route.startswith("GET") else (303, 401, 409, 422)
                expected = DOES_NOT_APPLY.get(route, expected)
                assert status in expected, (route, who, response.text)


async def test_each_route_admits_its_roles_and_no_other(office):
    address = await addresses(office)
    for route, rule in TABLE.items():
        allowed, body = rule if isinstance(rule, tuple) else (rule, {})
        method, path = address(route)
        for who in PUBLIC:
            headers = {"Authorization": f"Bearer {await office.token(who)}"} if who else {}
            head = await office.size()
            response = await office.http.request(method, path, headers=headers, json=body)
            status = response.status_code
            if who in allowed:
                assert status not in (401, 403) and status < 500, (route, who, response.text)
                assert method != "GET" or status == 200 or "{webhook}" in route, (route, who)
                await office.settle()
            else:
                assert status == (403 if who else 401), (route, who, response.text)
                assert await office.size() == head


async def test_an_authority_s_lists_hold_no_other_state(office):
    await office.load_example(2026)
    await office.submit("state,year,employees_killed\nQM,2023,30\nQM,2024,30\n")
    for path in ("/returns", "/accidents", "/accident-requests", "/cases"):
        assert {each["state"] for each in await office.get(path, "QP")} <= {"QP"}
        assert {each["state"] for each in await office.get(path)} - {"QP"}
        assert (await office.call("QP", "GET", path, params={"state": "QO"})).status_code == 403
    draft = await office.get("/assessments/2025", "QP")
    assert {each["state"] for each in draft["results"]} == {"QP"}
    assert (await office.call("consumer", "GET", "/assessments/2025")).status_code == 404


async def test_a_token_ends_when_it_expires_or_is_revoked(office):
    async def status(secret):
        headers = {"Authorization": f"Bearer {secret}"}
        return (await office.call(None, "GET", "/me", headers)).status_code

    pool, expires = office.log.pool, office.clock() + timedelta(1)
    (name, revoked), (_, aging) = [await tokens.issue(pool, actor("QM"), expires) for _ in "ab"]
    await tokens.revoke(pool, name, office.clock())
    assert (await status(revoked), await status(aging)) == (401, 200)
    office.clock.advance(days=2)
    assert await status(aging) == 401
