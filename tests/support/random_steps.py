"""Random steps of every kind, slips among them. Most fit the state that the ledger is in."""

from base64 import b64encode
from dataclasses import dataclass, field
from datetime import date, timedelta

from railcst.consultations import shown_draft
from railcst.events.assessments import AccidentRequestChanged, DraftAssessed
from railcst.events.cases import CaseChanged
from railcst.events.consultations import ConsultationChanged
from railcst.events.inbound import KeyChanged
from railcst.events.returns import ReturnRevised
from railcst.events.targets import TargetsRecord
from railcst.method.figures import CASUALTIES
from tests.support.data import example, rows_of, table_of, with_zero_years

WHY = {"reason": "a test"}
_FIGURES = (
    *("employees_killed", "passengers_killed", "employees_seriously_injured", "total_killed"),
    *("accidents", "train_km"),
)


@dataclass(frozen=True)
class Wish:
    who: str
    path: str
    step: dict = field(default_factory=dict)
    files: dict | None = None


class World:
    """The example, cut down to some of its states and units."""

    def __init__(self, states=("QN", "QO"), years=(2024, 2025, 2026), units=("1.1", "2", "6")):
        self.states, self.years, self.units = states, years, units
        self.returns = [r for r in rows_of(example("returns")) if r["state"] in states]
        self.targets = [
            row | {"applies_from": years[0]}
            for row in rows_of(example("targets"))
            if row["state"] in (*states, "EU") and row["unit"] in units
        ]

    def beginning(self):
        return [
            Wish("agency", "/submissions", files={"returns.csv": table_of(self.returns)}),
            Wish("commission", "/targets/load", files={"targets.csv": table_of(self.targets)}),
        ]


class RandomSteps:
    def __init__(self, chance, world):
        self.chance, self.world = chance, world
        self.accepted = []
        """Who took each accepted step, and its id. Whoever takes the steps fills it."""
        self.kinds = {
            "/submissions": [*[self.correct] * 4, self.resend, self.slip, *[self.accident] * 2],
            "/rules": [self.rules],
            "/targets/propose": [self.propose],
            "/targets/discretion": [self.discretion],
            "/targets/adopt": [self.adopt],
            "/targets/load": [self.load],
            "/targets/amend": [self.amend] * 2,
            "/targets/timetable": [self.timetable],
            "/accident-requests/answer": [self.answer] * 2,
            "/accident-requests/close": [self.close_request],
            "/figures/question": [self.question],
            "/figures/confirm": [self.confirm],
            "/assessments/consult": [self.consult] * 2,
            "/assessments/comment": [self.comment] * 2,
            "/assessments/commentary": [self.commentary] * 2,
            "/round/remind": [self.remind],
            "/assessments/publish": [self.publish] * 4,
            "/cases/report": [self.report] * 2,
            "/cases/plan": [self.plan],
            "/cases/no-plan": [self.no_plan],
            "/cases/ask-opinion": [self.ask_opinion],
            "/cases/give-opinion": [self.give_opinion],
            "/cases/close": [self.close_case],
            "/cases/extend": [self.extend],
            "/retractions": [self.retract] * 4,
            "/erasures": [self.erase],
            "/keys/register": [self.register_key],
            "/keys/revoke": [self.revoke_key],
        }

    def next(self, ledger, path=None):
        self.ledger = ledger
        makers = self.kinds[path] if path else [m for each in self.kinds.values() for m in each]
        return self.pick(makers)()

    def pick(self, choices):
        return self.chance.choice(list(choices))

    def _held(self, fact, fits=lambda data: True):
        """One that fits, if there is any."""
        held = [each.data for each in self.ledger.all(fact)]
        return self.pick([each for each in held if fits(each)] or held or [None])

    def _is_lacking(self, needed):
        """If so, mostly the step that brings it about is taken instead."""
        return not needed and self.chance.random() < 0.8

    def _proposals(self):
        return [each.data for each in self.ledger.all(TargetsRecord) if each.data.adoption is None]

    def _submit(self, state, rows):
        return Wish(self.pick([state, "agency"]), "/submissions", {}, {"r.csv": table_of(rows)})

    def correct(self):
        row = self.pick(r for r in self.world.returns if r["year"] >= "2019")
        changed = {}
        for name in self.chance.sample(_FIGURES, self.pick([1, 1, 2])):
            value = int(row[name])
            changed[name] = self.pick(["", 0, value, value // 2, value + 3, 2 * value + 20])
        return self._submit(row["state"], [{"state": row["state"], "year": row["year"]} | changed])

    def resend(self):
        state = self.pick(self.world.states)
        return self._submit(state, [r for r in self.world.returns if r["state"] == state][-3:])

    def slip(self):
        row = self.pick(self.world.returns)
        wrong = self.pick([{"state": "QZ"}, {"year": 2025}, {"year": 2042}, {"accidents": -1}])
        return Wish("agency", "/submissions", {}, {"r.csv": table_of([row | wrong])})

    def _accident(self, years):
        who = self.pick(["passengers", "employees", "employees"])
        day = f"{self.pick(years)}-0{self.chance.randint(1, 3)}-01"
        return {"date": day, "casualties": {f"{who}_killed": self.pick([1, 1, 1, 2, 2, 4, 31])}}

    def accident(self):
        state, rows = self.pick(self.world.states), []
        for years in self.chance.sample([range(2014, 2020), range(2020, 2025)], self.pick([1, 2])):
            found = self._accident(years)
            row = {"state": state, "date": found["date"]} | dict.fromkeys(CASUALTIES, 0)
            rows.append(row | self.pick([found["casualties"], found["casualties"], {}]))
        return self._submit(state, rows)

    def rules(self):
        change = self.pick(
            [
                {"step4": self.pick(["tolerance_bound", "plain_quantile", "rate_ratio"])},
                {"content": self.pick(["0.5", "0.95", "0.999"])},
                {"report_days": self.pick([10, 90])},
                {"prevailing_source": self.pick(["csi", "annex_h"])},
                {"returns_due": self.pick(["06-30", "09-30", "02-29"])},
                *[{"first_year": self.pick([*self.world.years, 2027])}] * 2,
                {"no_first_year": True},
                self.pick([{"issuer": "The Fictional Agency"}, {"no_issuer": True}]),
            ]
        )
        return Wish("agency", "/rules", change | WHY)

    def propose(self):
        if self.chance.random() < 0.4 and "QQ" not in self.ledger.firsts(ReturnRevised):
            zeros = with_zero_years([r | {"state": "QQ"} for r in self.world.returns[:11]])
            return Wish("agency", "/submissions", {}, {"r.csv": zeros})
        return Wish("agency", "/targets/propose", {"year": self.pick([2021, 2023])})

    def _value_of(self, fits=lambda data: True):
        held = self._held(TargetsRecord, fits)
        name = held.target_set.name if held else "example"
        return {"name": name, "state": self.pick(self.world.states), "unit": "2"}

    def discretion(self):
        if self._is_lacking([each for each in self._proposals() if ("QQ", "2") in each.gaps]):
            return self.propose()
        one = self._value_of(lambda data: data.adoption is None) | {"state": "QQ"}
        return Wish("agency", "/targets/discretion", one | {"value": "2e-8", "consultation": "x"})

    def adopt(self):
        if self._is_lacking(self._proposals()):
            return self.propose()
        name = self._value_of(lambda data: data.adoption is None)["name"]
        step = {"name": name, "applies_from": self.pick(self.world.years), "leave_gaps_open": True}
        return Wish("commission", "/targets/adopt", step | WHY)

    def load(self):
        about = {
            "set": self.pick(["example", "newer"]),
            "applies_from": self.pick(self.world.years),
        }
        rows = [row | about for row in self.world.targets]
        self.pick(rows)["value"] = self.pick(["9e-9", "9e-8"])
        return Wish("commission", "/targets/load", {}, {"t.csv": table_of(rows)})

    def amend(self):
        one = self._value_of(lambda data: data.adoption is not None)
        one |= self.pick([{}, {}, {"state": "EU"}, {"state": "QZ"}, {"unit": "1.1"}])
        step = {"value": self.pick(["5e-9", "3e-8", "9e-8", "9e-8"])}
        step["applies_from"] = self.pick(self.world.years)
        return Wish("commission", "/targets/amend", one | step | WHY)

    def timetable(self):
        one = self._value_of(lambda data: data.above_cst)
        held = self.ledger.data(TargetsRecord, one["name"])
        if self._is_lacking(held and held.above_cst):
            return self.amend()
        if held and held.above_cst:
            one["state"], one["unit"] = self.pick(held.above_cst)
        values = {self.pick(self.world.years[-2:]): self.pick(["3e-8", "5e-8", "8e-8"])}
        return Wish("agency", "/targets/timetable", one | {"values": values} | WHY)

    def _request(self):
        held = self._held(AccidentRequestChanged, lambda data: data.status == "open")
        if held is None:
            return {"state": self.world.states[0], "year": 2026}, range(2020, 2025), [2016]
        return {"state": held.state, "year": held.year}, held.recent_years, held.base_years

    def answer(self):
        asked, recent, base = self._request()
        step = {
            "recent": self.pick([self._accident(recent), self._accident(recent[-1:]), "none"]),
            "base": self.pick([self._accident(base), "none"]),
        }
        return Wish(asked["state"], "/accident-requests/answer", asked | step)

    def close_request(self):
        return Wish("agency", "/accident-requests/close", self._request()[0] | WHY)

    def _figure(self):
        figure = self.pick(["accidents", "total_killed"])
        return {"state": self.pick(self.world.states), "year": 2024, "figure": figure}

    def question(self):
        return Wish("agency", "/figures/question", self._figure() | {"question": "So many?"})

    def confirm(self):
        figure = self._figure()
        return Wish(figure["state"], "/figures/confirm", figure | {"explanation": "A storm"})

    def consult(self):
        step = {"year": self.pick([*self.world.years[-1:] * 8, self.world.years[0], 2062])}
        step |= self.pick([{}, {}, {}, {"states": self.world.states[-1:]}, {"states": ["QZ"]}])
        if days := self.pick([None, None, None, 10, 30, -1]):
            step["due"] = (date.today() + timedelta(days)).isoformat()  # noqa: DTZ011
        return Wish("agency", "/assessments/consult", step)

    def comment(self):
        held = self._held(ConsultationChanged)
        if self._is_lacking(held):
            return self.consult()
        state, year = (held.state, held.year) if held else (self.world.states[0], 2026)
        step = self.pick([{"agree": True}, {"text": "A storm"}, {"agree": True, "text": "But"}])
        present = shown_draft(self.ledger.get(DraftAssessed, year, state)).digest
        step |= self.pick([{}, {"draft_digest": present}])
        return Wish(state, "/assessments/comment", step | {"year": year})

    def commentary(self):
        step = self.pick([{"text": "Calm"}, {"text": "One\n\nTwo"}, {"remove": True}])
        step |= {"year": self.pick([*self.world.years[-1:] * 8, 2062])}
        step |= {"on": self.pick(["summary", "conclusions", self.world.states[0]])}
        if (held := self._held(ConsultationChanged, lambda d: d.answer)) and self.pick([0, 1]):
            step = {"year": held.year, "on": held.state, "print_comment": self.pick([True, False])}
        return Wish("agency", "/assessments/commentary", step)

    def remind(self):
        step = {"year": self.pick([2025, 2025, 2025, 2024, 2062])}
        step |= self.pick([{}, {"state": self.pick(self.world.states)}])
        return Wish("agency", "/round/remind", step)

    def publish(self):
        year = self.pick([*self.world.years, *self.world.years[-2:] * 3, 2062])
        step = {"year": year, "provisional": self.chance.random() < 0.9}
        step |= self.pick([*[{}] * 8, {"historical": True}, {"historical": False}])
        return Wish("agency", "/assessments/publish", step | WHY)

    def _case(self, who, path, fits=lambda case: True, **step):
        held = self._held(CaseChanged, lambda d: d.case.status == "open" and fits(d.case))
        if self._is_lacking(held):
            return self.publish()
        if held and not fits(held.case) and self._is_lacking(None):
            return self.report() if not held.case.received else self.ask_opinion()
        case = held.case.id if held else "QO-2026-employees"
        return Wish(who or case[:2], f"/cases/{path}", {"case": case} | step)

    def report(self):
        return self._case(None, "report", summary="Night work")

    def plan(self):
        measures = [{"measure": "Fences", "owner": "The manager", "due": "2027-06-30"}]
        return self._case(None, "plan", _may_plan, measures=measures)

    def no_plan(self):
        return self._case(None, "no-plan", _may_plan, **WHY)

    def ask_opinion(self):
        return self._case("commission", "ask-opinion", lambda c: c.received, question="Enough?")

    def give_opinion(self):
        return self._case("agency", "give-opinion", lambda c: "opinion" in c.awaited, opinion="No")

    def close_case(self):
        return self._case("commission", "close", waive_outstanding=self.pick([True, False]), **WHY)

    def extend(self):
        due = date.today() + timedelta(self.pick([20, 200, 400]))  # noqa: DTZ011
        step = {"item": self.pick(["report", "plan"]), "due": due.isoformat()}
        return self._case("commission", "extend", **step | WHY)

    def retract(self):
        recent = self.accepted[-3:] if self.chance.random() < 0.7 else self.accepted
        who, request = self.pick(recent)
        return Wish(self.pick([who, who, "agency"]), "/retractions", {"request": request} | WHY)

    def erase(self):
        return Wish("agency", "/erasures", {"request": self.pick(self.accepted)[1]} | WHY)

    def register_key(self):
        key = b64encode(self.chance.randbytes(32)).decode()
        return Wish(self.pick(self.world.states), "/keys/register", {"public_key": key})

    def revoke_key(self):
        held = self._held(KeyChanged)
        return Wish("agency", "/keys/revoke", {"key_id": held.key_id if held else "0" * 16} | WHY)


def _may_plan(case):
    return case.action == "report_and_plan" and case.received
