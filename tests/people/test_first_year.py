"""The years before the first live year are assessed, and ask nobody for anything."""

import html
import re

from railcst.events.assessments import Published
from railcst.events.cases import CaseChanged
from tests.people.test_mail import context, post
from tests.sequences.invariants import open_requests, results, the_log_replays
from tests.sequences.office import Office
from tests.support.data import example
from tests.support.mail_server import text_of
from tests.support.random_steps import WHY, Wish, World

__all__ = ["context", "post"]


class Story:
    """QO's employees fail step 2 in 2024, 2025 and 2026, and QN's passengers in 2026."""

    def __init__(self):
        self.office = Office()
        for wish in World().beginning():
            self.office.take(wish)

    def do(self, path, who="agency", **step):
        return self.office.take(Wish(who, path, step))[1]

    def rules(self, **change):
        return self.do("/rules", **change, **WHY)

    def publish(self, year, **more):
        return self.do("/assessments/publish", year=year, provisional=True, **more, **WHY)

    @property
    def asked(self):
        return {(r.state, r.year): r.needed_for for r in open_requests(self.office.ledger)}

    @property
    def cases(self):
        return [each.data.case.status for each in self.office.ledger.all(CaseChanged)]


def test_history_is_asked_about_only_while_a_live_year_depends_on_it():
    story = Story()
    at_first, drafts = story.asked, results(story.office.ledger)
    slip = story.rules(first_year=2027)
    assert story.asked == {} and results(story.office.ledger) == drafts
    story.do("/retractions", request=slip.request, **WHY)
    assert story.asked == at_first

    story.rules(first_year=2026)
    live = {("QN", 2026): (), ("QO", 2026): ()}
    assert story.asked == live | {("QO", 2024): (2026,), ("QO", 2025): (2026,)}
    # One final failure settles step 3, so the other year no longer counts.
    story.do("/accident-requests/close", state="QO", year=2024, **WHY)
    assert story.asked == live
    story.rules(no_first_year=True)
    assert story.asked == live | {("QO", 2025): ()}
    the_log_replays(story.office)


def test_history_is_published_as_a_record_and_no_rule_ends_a_case():
    story = Story()
    story.publish(2026)
    (note,) = story.rules(first_year=2027).notes
    assert note.code == "targets.editions_keep_cases" and story.cases == ["open"]
    assert story.publish(2026, historical=False).code == "publication.is_history"
    assert story.publish(2026).code == "publication.done_historical"
    assert story.cases == ["withdrawn"]
    story.rules(first_year=2026)
    story.publish(2026)
    assert not story.office.ledger.data(Published, 2026).historical and story.cases == ["open"]
    the_log_replays(story.office)


async def _words(office, who, path):
    response = await office.http.get(path, headers=(await office.session(who))["headers"])
    assert response.status_code == 200
    main = response.text.partition("<main")[2]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", main)).split())


def _about_accidents(mails):
    found = {who: [text_of(each) for each in sent] for who, sent in mails.items()}
    found = {who: [t for t in texts if "/accident-requests" in t] for who, texts in found.items()}
    return {who: texts for who, texts in found.items() if texts}


async def test_pages_and_mail_say_what_is_asked_and_why(office, post):
    office.clock.advance(days=(office.clock().replace(2027, 1, 15) - office.clock()).days)
    await office.submit(example("returns"))
    tried = await office.tried("commission", "/targets/load", {"t.csv": example("targets")})
    assert [each["code"] for each in tried["notes"]] == ["targets.no_first_year"]
    await office.do("commission", "/targets/load", {"t.csv": example("targets")})
    (mail,) = _about_accidents(await post())["qo"]
    assert "assessment of 2025" in mail and "assessment of 2024" not in mail
    assert "has not set a first live year" in await _words(office, "QO", "/accident-requests")

    tried = await office.tried("agency", "/rules", first_year=2027, **WHY)
    assert [each["after"] for each in tried["effects"]["requests"]] == ["withdrawn"] * 5
    await office.do("agency", "/rules", first_year=2027, **WHY)
    (mail,) = _about_accidents(await post())["qo"]
    assert mail.count("You owe no answer") == 2 and "2025 is before the first live year" in mail
    assert not any(each["late"] for each in await office.get("/assessments"))
    page = await _words(office, "QO", "/results/2026/QO/employees")
    assert "It may stay so" in page and "opens no case" in page and "The state owes" not in page

    await office.do("agency", "/rules", first_year=2026, **WHY)
    (mail,) = _about_accidents(await post())["qo"]
    assert mail.count("step 3 of the assessment of 2026 depends") == 2
    assert "31 March 2024" not in mail
    (asked,) = await office.get("/accident-requests", "QO", year=2024)
    assert asked["needed_for"] == [2026] and "step 3 of 2026" in asked["reason"]
    assert "Step 3 of 2026 depends" in await _words(office, "QO", "/accident-requests")


async def test_a_results_page_is_in_peoples_words(office):
    await office.load_example()
    what_if = "/results/2026/QN/passengers?what_if=1&unit=1.1&of_year=2024&figure=total_killed"
    for query, said in (
        ("", "Why it passes above the headroom"),
        ("&nrv_per_billion=1,500", "would move"),
        ("&nrv=1.5e-6", "would move"),
        ("&nrv_per_billion=many", "is not a number such as 24.6"),
        ("&value=1.5", "Total killed must be a whole number"),
    ):
        page = await _words(office, "QN", what_if + query)
        assert said in page
        assert re.findall(r"\S*(?:[a-z]_[a-z]|--[a-z]|\de-\d)\S*", page) == []
