"""What is known against a target goes with each verdict that rests on it."""

from tests.support.comparison import mail_to, write_mail
from tests.support.pages import read_page

CAVEAT = "Act 7; <b>may be superseded</b>"
RESULT = "/assessments/2026/QO/employees"


async def load(office, source):
    table = (
        "set,base_from,base_to,applies_from,state,unit,value,source\n"
        f"third,2014,2019,2023,QO,2,9.4e-9,{source}\n"
    )
    await office.do("commission", "/targets/load", {"set.csv": table}, reason="From the act")


async def test_the_caveat_that_the_edition_saw_is_beside_its_verdict_everywhere(office):
    await office.load_example()
    await load(office, CAVEAT)
    await write_mail(office)
    address = await office.add_person("QO")
    await office.do("agency", "/assessments/consult", year=2026, states=["QO"])
    await write_mail(office)
    (draft,) = await mail_to(office, address)
    assert CAVEAT in draft and "1 of 6 categories is assessed" in draft
    assert CAVEAT in (await read_page(office, "QO", "/consultations/2026")).text

    receipt = await office.do("agency", "/assessments/publish", year=2026, provisional=True)
    assert "results have no NRV on record" in receipt["notes"][0]["cause"]
    await load(office, "Act 9")
    await write_mail(office)
    told = "".join((await mail_to(office, address))[1:])
    assert told.count(CAVEAT) == 2 and "Act 9" not in told  # With the edition, and with the case.

    for who, path in (
        ("consumer", "/results/2026/QO/employees"),
        ("consumer", "/states/QO"),
        ("consumer", "/overview"),
        ("QO", "/cases/QO-2026-employees"),
    ):
        page = await read_page(office, who, path)
        assert CAVEAT in page.text and "<b>may" not in page.html and "Act 9" not in page.text, path
    assert "1 of 6" in (await read_page(office, "consumer", "/europe")).text
    assert "no NRV on record" in (await read_page(office, "agency", "/editions/2026")).text
    assert CAVEAT in (await office.get(RESULT, "consumer"))["target_sources"][0]
    assert CAVEAT in str(await office.get(f"{RESULT}/explanation", "consumer"))
    assert "Act 9" in (await office.get(RESULT, edition="draft"))["target_sources"][0]
    year = await office.get("/assessments/2026", "consumer", state="QO")
    assert year["headline"].endswith("5 categories have no NRV on record.")
