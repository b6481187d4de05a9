"""Pages that say what is left to do, and lead there."""

from railcst.events.assessments import Publish
from railcst.formats import Remark
from railcst.text import say
from railcst_portal.base.problems import ProblemError
from railcst_portal.console.field_errors import errors_of
from railcst_portal.console.forms import form_of
from tests.console.test_home import home, move_to
from tests.support.data import example, rows_of, table_of
from tests.support.pages import read_page


def test_a_refusal_that_a_provisional_edition_would_avoid_points_to_its_box():
    cause = say("publication.rests_on_draft", states=["QO"], year=2025)
    detail = say("publication.provisional", causes=cause)
    refusal = ProblemError(409, detail, problems=[Remark("", "", cause)])
    errors = errors_of(refusal, form_of(Publish, {}))
    assert [each.field for each in errors] == ["", "provisional"]


async def test_the_checklist_asks_for_one_rule_and_for_more_than_traffic(office):
    move_to(office, 2026, 9, 10)
    (link,) = (e for e in (await read_page(office, "agency", "/")).links if "steps/rules" in e)
    form = (await read_page(office, "agency", link)).html
    assert 'name="first_year"' in form and 'name="reason"' in form and "plan_days" not in form
    assert "plan_days" in (await read_page(office, "agency", "/steps/rules?only=nothing")).html
    assert "/help/contact#token" in (await read_page(office, "administrator", "/people")).links
    assert 'id="token"' in (await read_page(office, None, "/help/contact")).html

    history, rows = "Upload the figures of earlier years", rows_of(example("returns"))
    await office.submit(table_of([{n: r[n] for n in ("state", "year", "train_km")} for r in rows]))
    tasks, text = await home(office, "agency")
    assert tasks[history] == "Incomplete" and "missing for 2021, 2022, 2023, 2024" in text
    await office.submit(example("returns"))
    assert (await home(office, "agency"))[0][history] == "Done"
