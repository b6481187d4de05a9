"""Who owes which figures, and the Agency's reminder, on the deciders in memory."""

from datetime import UTC, date, datetime

import pytest

from railcst import rounds
from railcst.events.reminders import Reminded
from railcst.method.figures import TOTALS
from tests.sequences.office import Office
from tests.support.data import table_of
from tests.support.random_steps import WHY, Wish, World

FOR_EMPLOYEES = ("employees_killed", "employees_seriously_injured", "accidents", "train_km")


class Desk(Office):
    def __init__(self, *units):
        super().__init__()
        self.world = World(("QN", "QO"), (2026,), units)
        for wish in self.world.beginning():
            self.take(wish)

    def do(self, path, **step):
        return self.take(Wish("agency", path, step))

    def send(self, state="QO", **figures):
        table = table_of([{"state": state, "year": 2025} | figures])
        _, answer = self.take(Wish("agency", "/submissions", {}, {"r.csv": table}))
        assert answer.status == "accepted", answer.detail

    def owed(self, state="QO", year=2025):
        found = rounds.owed_return(self.ledger, state, year)
        return found and (found.status, found.missing)


def test_a_return_needs_only_the_figures_of_units_with_an_nrv():
    desk = Desk("2")
    assert desk.owed() == ("missing", FOR_EMPLOYEES)
    desk.send(employees_killed=0, passenger_km=5_000_000_000)
    assert desk.owed() == ("incomplete", FOR_EMPLOYEES[1:])
    desk.send(employees_seriously_injured=0, accidents=0, source="annex_h")
    assert desk.owed() == ("incomplete", ("train_km",))
    desk.send(train_km=50_000_000)
    assert desk.owed() == ("complete", ())
    desk.send(employees_killed="")
    assert desk.owed() == ("incomplete", ("employees_killed",))
    # With no NRV of its own, a member reports what the others do.
    assert desk.owed("QZ") == ("missing", FOR_EMPLOYEES)


def test_a_total_is_not_missing_where_its_parts_give_it():
    desk = Desk("6")
    assert desk.owed()[1] == (*TOTALS, "accidents", "train_km")
    whole = next(r for r in desk.world.returns if (r["state"], r["year"]) == ("QO", "2024"))
    desk.send(**{k: v for k, v in whole.items() if k not in (*TOTALS, "year")})
    assert desk.owed() == ("complete", ())
    desk.send(others_killed="")
    assert desk.owed() == ("incomplete", ("total_killed",))
    # With no targets yet, every part is asked for, and so no total is.
    assert not set(TOTALS) & set(rounds.owed_return(Office().ledger, "QO", 2025).missing)


def test_members_owe_a_return_and_other_countries_only_with_an_nrv():
    desk = Desk("2")
    for state in ("PL", "CH", "UK"):
        desk.send(state, accidents=5)
    states = {each.state for each in rounds.owed_returns(desk.ledger, 2025)}
    assert {"PL", "BG", "QN"} <= states and not states & {"CH", "UK", "MT"}
    desk.send("PL", accidents="")
    assert desk.owed("PL")[0] == "missing"
    nrv = {"name": "example", "state": "CH", "unit": "2", "value": "3e-8", "applies_from": 2027}
    desk.take(Wish("commission", "/targets/amend", nrv | WHY))
    assert desk.owed("CH")[0] == "incomplete" and desk.owed("CH", 2024) is None


def test_the_round_in_hand_follows_the_calendar_and_publication_but_no_return():
    desk = Desk("2")

    def in_hand(*days):
        return [rounds.round_in_hand(desk.ledger, date.fromisoformat(each)) for each in days]

    days = ("2026-02-01", "2026-08-30", "2026-08-31", "2026-12-24", "2027-03-01")
    assert in_hand(*days) == [2024, 2024, 2025, 2025, 2025]
    desk.send(accidents=5)
    desk.send(year=2026, accidents=5)
    assert in_hand(*days) == [2024, 2024, 2025, 2025, 2025]
    assert rounds.open_rounds(desk.ledger, date(2027, 3, 1)) == [2025, 2026]
    desk.do("/assessments/publish", year=2026, provisional=True)
    assert in_hand(*days) == [2025] * 5
    desk.do("/rules", first_year=2028, returns_due="06-30", **WHY)
    assert in_hand("2026-12-24") == [2026] and desk.owed() is None
    assert rounds.owed_return(desk.ledger, "QO", 2026).due == date(2027, 6, 30)


@pytest.fixture(scope="module")
def live_from_2026():
    desk = Desk("2")
    desk.do("/rules", first_year=2026, **WHY)
    return desk


@pytest.mark.parametrize(
    ("step", "code"),
    [
        ({"year": datetime.now(UTC).year}, "not_over"),
        ({"year": 2023}, "is_history"),
        ({"year": 2024}, "all_are_complete"),
        ({"year": 2024, "state": "QO"}, "state_is_complete"),
        ({"year": 2025, "state": "CH"}, "state_owes_none"),
    ],
)
def test_nobody_is_reminded_of_what_is_not_owed(live_from_2026, step, code):
    _, answer = live_from_2026.do("/round/remind", **step)
    assert (answer.status, answer.code, answer.changes) == ("refused", f"round.{code}", ())


def test_an_empty_log_has_nobody_to_remind():
    _, answer = Office().take(Wish("agency", "/round/remind", {"year": 2025}))
    assert answer.code == "round.nobody_owes"


def test_reminders_are_retracted_latest_first_and_replay():
    desk = Desk("2")

    def standing():
        return {each.key: each.data.has_figures for each in desk.ledger.all(Reminded)}

    of_all, _ = desk.do("/round/remind", year=2025)
    desk.send(accidents=5)
    of_one, _ = desk.do("/round/remind", year=2025, state="QO")
    assert standing() == {"QN": False, "QO": True}
    assert desk.do("/retractions", request=of_all.id, **WHY)[1].code == "retraction.rests_on_it"
    _, answer = desk.do("/retractions", request=of_one.id, **WHY)
    assert standing() == {"QN": False, "QO": False} and answer.notes[0].code == "round.mail_stays"
    desk.do("/retractions", request=of_all.id, **WHY)
    assert standing() == {}
    desk.replay.finish()
    assert desk.replay.findings.problems == []
