"""A history of fictional states in which every type of event occurs."""

import json
from base64 import b64encode
from datetime import timedelta
from functools import partial

from aiokafka import ConsumerRecord
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from railcst.access import bindings, tokens
from railcst.audit.proofs import signed_head
from railcst.events import Actor, Role
from railcst.events.cases import CaseOverdue
from railcst.events.returns import Submit
from railcst_portal.taking.inbound import receive
from tests.support.data import example, rows_of, with_zero_years
from tests.support.stack import actor, eventually

CASE, OTHER_CASE = "QO-2026-employees", "QP-2026-level_crossing_users"


async def _targets(office):
    rows = [r for r in rows_of(example("returns")) if r["state"] in ("QO", "QP", "QQ")]
    await office.submit(with_zero_years(rows))
    old = "set,base_from,base_to,applies_from,state,unit,value\nold,2014,2019,2024,QO,2,3e-8\n"
    await office.do("commission", "/targets/load", {"old.csv": old})
    await office.do("agency", "/rules", report_days=30, reason="As agreed")
    await office.do("agency", "/targets/propose", year=2021)
    one = {"name": "2021", "state": "QQ", "unit": "2"}
    await office.do("agency", "/targets/discretion", **one, value="9e-7", consultation="Letter")
    await office.do("commission", "/targets/adopt", name="2021", reason="Voted", applies_from=2025)
    await office.do("agency", "/targets/timetable", **one, values={2025: "5e-7"}, reason="Costs")
    await office.do(
        "commission", "/targets/amend", **one, value="8e-7", applies_from=2026, reason="Erratum"
    )


async def signed_submission(office, table):
    key, topic = Ed25519PrivateKey.generate(), "railcst.inbound"
    public = b64encode(key.public_key().public_bytes_raw()).decode()
    await office.do("QO", "/keys/register", public_key=public)
    name = (await office.get("/keys"))[0]["key_id"]
    value = json.dumps({"id": "1", "files": [{"name": "signed.csv", "text": table}]}).encode()
    signature = b64encode(key.sign(topic.encode() + b"\n" + value))
    headers = [("railcst-key", name.encode()), ("railcst-signature", signature)]
    await receive(
        office.context, ConsumerRecord(topic, 0, 0, 0, 0, None, value, None, 0, 0, headers), None
    )
    await office.do("QO", "/keys/revoke", key_id=name, reason="Used once")


async def _slip(office, who, path, files=None, **step):
    receipt = await office.do(who, path, files, **step)
    await office.do(who, "/retractions", request=receipt["id"], reason="A slip")


async def _slips(office):
    slip = partial(_slip, office)
    await slip("agency", "/submissions", {"r.csv": "state,year,accidents\nQZ,2024,5\n"})
    wrong = "set,base_from,base_to,applies_from,state,unit,value\nwrong,2014,2019,2026,QO,2,3e-9\n"
    await slip("commission", "/targets/load", {"t.csv": wrong})
    one = {"name": "2021", "state": "QO", "unit": "2", "applies_from": 2026}
    await slip("commission", "/targets/amend", **one, value="1e-9", reason="Erratum")
    await slip("agency", "/assessments/publish", year=2024, historical=True)
    await office.do("agency", "/rules", plan_days=200, reason="Longer")
    await slip("agency", "/assessments/publish", year=2025, provisional=True, reason="New rules")


async def _history(office):
    await _slip(office, "agency", "/rules", first_year=2027, reason="Too late")
    await office.do("agency", "/rules", first_year=2025, returns_due="10-31", reason="As agreed")


async def _notes(office):
    figure = {"state": "QO", "year": 2024, "figure": "accidents"}
    await _slip(office, "agency", "/figures/question", **figure, question="So few?")
    await office.do("agency", "/figures/question", **figure, question="So many?")
    await office.do("QO", "/figures/confirm", **figure, explanation="A new way of counting")


async def _consultation(office):
    await _slip(office, "agency", "/assessments/consult", year=2025, states=["QO"])
    await office.do("agency", "/assessments/consult", year=2026)
    await office.do("QO", "/assessments/comment", year=2026, text="The works have ended")
    await _slip(office, "QO", "/assessments/comment", year=2026, agree=True)


async def _commentary(office):
    path = "/assessments/commentary"
    await office.do("agency", "/rules", issuer="The Fictional Agency", reason="It is ours")
    await _slip(office, "agency", path, year=2026, on="conclusions", text="Too early")
    await office.do("agency", path, year=2026, on="QO", text="We agree.", print_comment=True)
    await office.do("agency", "/assessments/publish", year=2026, provisional=True, reason="Remark")


async def _reminders(office):
    await _slip(office, "agency", "/round/remind", year=2025, state="QO")
    await office.do("agency", "/round/remind", year=2025)
    await _slip(office, "agency", "/round/remind", year=2025, state="QP")


async def _approvals(office):
    every = dict.fromkeys(("approve_publication", "approve_adoption", "approve_corrections"), True)
    await office.do("agency", "/rules", **every, reason="Four eyes")
    one = {"name": "2021", "state": "QO", "unit": "2", "applies_from": 2026, "value": "1e-9"}
    correction = {"r.csv": "state,year,track_km\nQO,2020,5000\n"}
    for approver, waiting in (
        ("agency", await office.waiting("QO", "/submissions", correction)),
        (
            "commission 2",
            await office.waiting("commission", "/targets/amend", **one, reason="Erratum"),
        ),
        (
            "agency 2",
            await office.waiting(
                "agency", "/assessments/publish", year=2025, provisional=True, reason="Anew"
            ),
        ),
    ):
        await office.do(approver, "/approvals/send-back", request=waiting["id"], reason="Not yet")
    await office.do(
        "agency",
        "/approvals/approve",
        request=(await office.waiting("QO", "/submissions", correction))["id"],
    )
    leaver = await office.list_person("leaver", "QQ")
    public = b64encode(Ed25519PrivateKey.generate().public_key().public_bytes_raw()).decode()
    await office.do("leaver", "/keys/register", public_key=public)
    # Not by the API, which wants a provider.
    by = Actor("administrator", Role.ADMINISTRATOR)
    invited = await bindings.invite(
        office.log.pool, office.context.settings, leaver, office.clock(), by, by_mail=False
    )
    account = bindings.Account("https://login.example.org", "1")
    code = invited.link.partition("=")[2]
    await bindings.by_invitation(office.log.pool, account, code, office.clock())
    await office.call("administrator", "DELETE", f"/people/{leaver}")


async def whole_procedure(office):
    async def publish():
        await office.do("agency", "/assessments/publish", year=2026, provisional=True, reason="Fix")

    await _targets(office)
    await office.do("agency", "/assessments/publish", year=2025, provisional=True)
    await publish()
    worst = {"date": "2021-05-27", "casualties": {"employees_killed": 2}}
    await office.do(
        "QO",
        "/accident-requests/answer",
        state="QO",
        year=2026,
        recent=worst,
        base=worst | {"date": "2017-10-03"},
    )
    await office.do("agency", "/accident-requests/close", state="QP", year=2026, reason="Silence")
    await office.refused(422, "QO", "/submissions", {"bad.csv": "state,year,accidents\nQO,2024,-1"})
    await publish()
    due = (office.clock() + timedelta(60)).date().isoformat()
    await _slip(
        office, "commission", "/cases/extend", case=CASE, item="report", due=due, reason="Ill"
    )
    await office.do("QO", "/cases/report", {"causes.txt": b"Night work"}, case=CASE, summary="See")
    await office.do("QO", "/cases/no-plan", case=CASE, reason="The works have ended")
    await office.do("commission", "/cases/ask-opinion", case=CASE, question="Is that so?")
    await office.do("agency", "/cases/give-opinion", case=CASE, opinion="No")
    measures = [{"measure": "Close the line", "owner": "The manager", "due": "2027-06-30"}]
    await office.do("QO", "/cases/plan", case=CASE, measures=measures)
    await signed_submission(office, "state,year,accidents\nQO,2024,80\n")
    await publish()
    office.clock.advance(days=31)
    await eventually(lambda: office.events(CaseOverdue))
    await office.submit("state,year,accidents\nQO,2024,130\n", "QO")
    await office.submit("state,year,level_crossing_users_killed\nQP,2024,0\n", "QP")
    await publish()
    await office.do("commission", "/cases/close", case=CASE, reason="Plan accepted")
    first, *_ = await office.events(Submit)
    await office.do("agency", "/erasures", request=first.id, reason="It named a person")
    await _slips(office)
    await _history(office)
    await _notes(office)
    await _consultation(office)
    await _commentary(office)
    await _reminders(office)
    await _approvals(office)
    token, _ = await tokens.issue(office.log.pool, actor("auditor"), office.clock() + timedelta(1))
    await tokens.revoke(office.log.pool, token, office.clock())
    await signed_head(office.log.pool, await office.log.head())
