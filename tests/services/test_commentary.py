"""The issuer and the commentary, on the deciders in memory. Each log is replayed at the end."""

import pytest

from railcst.commentary import commentary_of
from railcst.events.assessments import Published
from railcst.events.targets import Rules
from railcst_portal.taking.effects.values import of_rules
from tests.sequences.office import TurnedAwayError
from tests.sequences.steps import APPROVE
from tests.services.test_consultation import begun, desk  # noqa: F401
from tests.support.random_steps import WHY


@pytest.fixture
def agency(desk):  # noqa: F811
    return desk


def write(agency, on="summary", year=2026, **step):
    return agency.take("agency", "/assessments/commentary", year=year, on=on, **step)


def publish(agency, **step):
    return agency.publish(provisional=True, **WHY, **step)


def texts(passages):
    return {each.on: (each.text, each.comment and each.comment.text) for each in passages}


def pending(agency):
    return texts(commentary_of(agency.office.ledger, 2026))


def edition(agency):
    return agency.office.ledger.data(Published, 2026)


def test_a_changed_text_or_issuer_alone_makes_a_new_edition(agency):
    publish(agency)
    bare = edition(agency).digest
    write(agency, text=" One\r\n\r\nTwo ")
    assert write(agency, text="One\n\nTwo").code == "commentary.unchanged"
    assert edition(agency).commentary == ()
    assert publish(agency, expected_digest=bare).code == "publication.drafts_changed"
    publish(agency)
    assert texts(edition(agency).commentary) == {"summary": ("One\n\nTwo", None)}
    assert publish(agency).code == "publication.unchanged"
    write(agency, remove=True)
    agency.take("agency", "/rules", issuer=" The Fictional\nAgency", **WHY)
    assert edition(agency).rules.issuer is None
    publish(agency)
    assert (edition(agency).edition, edition(agency).rules.issuer) == (3, "The Fictional Agency")
    agency.take("agency", "/rules", no_issuer=True, **WHY)
    publish(agency)
    assert (edition(agency).edition, edition(agency).digest) == (4, bare)


def test_a_retraction_brings_the_earlier_text_back_and_leaves_the_edition(agency):
    first, second = write(agency, text="First"), write(agency, text="Second")
    publish(agency)
    assert agency.retract("agency", first).code == "retraction.rests_on_it"
    agency.retract("agency", second)
    assert pending(agency) == {"summary": ("First", None)}
    agency.retract("agency", write(agency, remove=True))
    agency.retract("agency", first)
    assert pending(agency) == {}
    assert texts(edition(agency).commentary) == {"summary": ("Second", None)}


def test_a_state_s_comment_is_printed_only_when_chosen_and_as_it_stood(agency):
    agency.consult()
    assert write(agency, "QN", print_comment=True).code == "commentary.no_comment"
    agency.comment(text="A storm")
    write(agency, "QN", text="Noted")
    assert pending(agency) == {"QN": ("Noted", None)}
    write(agency, "QN", print_comment=True)
    agency.comment(text="A flood")
    write(agency, "QN", text="Well noted")
    assert "publication.comment_replaced" in [each.code for each in publish(agency).notes]
    assert texts(edition(agency).commentary) == {"QN": ("Well noted", "A storm")}
    write(agency, "QN", print_comment=False)
    assert pending(agency) == {"QN": ("Well noted", None)}


def test_a_changed_text_ends_the_wait_of_that_year_s_publication(agency):
    agency.take("agency", "/rules", approve_publication=True, **WHY)
    seen = write(agency, text="Seen")
    for change in (lambda: agency.retract("agency", seen), lambda: write(agency, text="Unseen")):
        waiting = publish(agency)
        assert [each.code for each in change().notes] == ["approval.overtakes"]
        late = agency.take("agency 2", APPROVE, request=waiting.request)
        assert late.code == "approval.already_ended"
    waiting = publish(agency)
    write(agency, text="Unseen")
    write(agency, year=2025, text="Of another year")
    agency.take("agency 2", APPROVE, request=waiting.request)
    assert texts(edition(agency).commentary) == {"summary": ("Unseen", None)}


def test_what_cannot_be_printed_is_refused(agency):
    assert write(agency, year=2062, text="x").code == "commentary.no_drafts"
    assert write(agency, "QZ", text="x").code == "commentary.state_not_assessed"
    for wrong in (
        {},
        {"text": " "},
        {"on": "preface", "text": "x"},
        {"text": "x", "remove": True},
        {"print_comment": True},
    ):
        with pytest.raises(TurnedAwayError):
            write(agency, **wrong)
    for wrong in ({"issuer": " "}, {"issuer": "x", "no_issuer": True}):
        with pytest.raises(TurnedAwayError):
            agency.take("agency", "/rules", **wrong, **WHY)


def test_effects_keep_the_case_of_a_name():
    found = of_rules(Rules(), Rules(issuer="The Agency", approve_adoption=True))
    assert [each.after for each in found] == ["true", "The Agency"]
