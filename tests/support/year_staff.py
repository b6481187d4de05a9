"""What the administrator, the Agency and the Commission do in the whole year, in two ways."""

from tests.support.data import example
from tests.support.scenario import CASE

PEOPLE = (("agency", "agency", ""), ("commission", "commission", ""), ("qo", "authority", "QO"))


class StaffAtTheConsole:
    def __init__(self, site, visitors):
        self._site, self._visitors = site, visitors

    async def _at_home(self, who):
        """Signs in anew, as a session lasts less than a day."""
        await self._visitors[who].open(f"/sign-in?token={await self._site.token(who)}")
        return self._visitors[who]

    async def set_up(self, history):
        administrator = await self._at_home("administrator")
        await administrator.follow("List the people who take part")
        for who, role, state in PEOPLE:
            person = {"Name": f"Desk {who}", "E-mail address": f"{who}@example.org"}
            await administrator.fill(person | {"Role": role, "State": state})
            await administrator.follow("Add the person")

        agency = await self._at_home("agency")
        await agency.sees("Choose 2026 to begin with the returns for 2024")
        await agency.follow("Choose the first live year")
        await agency.fill({"First live assessment year": "2026", "Reason": "We begin"})
        await agency.follow("Change the rules")

        commission = await self._at_home("commission")
        await commission.follow("Enter the adopted targets")
        await commission.fill({"Targets table": ("targets.csv", example("targets"))})
        await commission.follow("Enter the set", "Confirm")

        await agency.follow("Home", "Upload the figures of earlier years")
        await agency.fill({"Files": ("history.csv", history)})
        await agency.follow("Check the files", "Confirm and submit", "Home")
        await agency.sees("Collect the returns for 2024", "Complete returns: 0 of 5")

    async def remind(self):
        agency = await self._at_home("agency")
        await agency.sees("Still owed by Fictional state QO")
        await agency.follow("Collect the returns for 2024", "Remind all late states")
        await agency.follow("Send the reminder", "Confirm")
        await agency.sees("By the Agency")

    async def consult(self, due):
        agency = await self._at_home("agency")
        await agency.follow("Consult the states on their drafts of 2026")
        await agency.follow("Send the drafts for comment")
        await agency.fill({"Last day for comments": due})
        await agency.follow("Send the drafts", "Confirm")

    async def publish(self, comment):
        agency = await self._at_home("agency")
        await agency.follow("Publish the assessment of 2026")
        await agency.sees(comment, "are open for Fictional state QN, Fictional state QP")
        await agency.follow("Publish edition 1")
        await agency.fill({"Publish results that await": True})
        await agency.follow("Publish", "Confirm")

    async def close(self, *sent):
        commission = await self._at_home("commission")
        await commission.follow("Review and close the case of Fictional state QO")
        await commission.sees(*sent)
        assert await commission.download("causes.txt") == b"Causes"
        await commission.follow("Close the case")
        await commission.fill({"Reason": "The plan meets the causes"})
        await commission.follow("Close the case", "Confirm")
        await commission.sees("Status Closed")


class StaffByTheApi:
    """Their pages are always English, so one year in the browser is enough."""

    def __init__(self, site):
        self._site = site

    async def set_up(self, history):
        for who, role, state in PEOPLE:
            person = {"name": f"Desk {who}", "email": f"{who}@example.org", "role": role}
            person["state"] = state or None
            added = await self._site.call("administrator", "POST", "/people", json=person)
            assert added.status_code == 201, added.text
        await self._site.do("agency", "/rules", first_year=2026, reason="We begin")
        await self._site.do("commission", "/targets/load", {"targets.csv": example("targets")})
        await self._site.do("agency", "/submissions", {"history.csv": history})

    async def remind(self):
        await self._site.do("agency", "/round/remind", year=2024)

    async def consult(self, due):
        await self._site.do("agency", "/assessments/consult", year=2026, due=due)

    async def publish(self, comment):
        assert comment in str(await self._site.get("/assessments/2026/consultations"))
        await self._site.do("agency", "/assessments/publish", year=2026, provisional=True)

    async def close(self, *sent):
        case = str(await self._site.get(f"/cases/{CASE}", "commission"))
        assert all(each in case for each in sent)
        reason = "The plan meets the causes"
        await self._site.do("commission", "/cases/close", case=CASE, reason=reason)
