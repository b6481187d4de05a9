"""Messages hold people and roles as English text, and show them in the reader's language."""

import pytest

from railcst.events import Actor, Role
from railcst.text import catalogue, say
from railcst.text.language import speaking
from railcst.text.translation import spoken
from tests.support.pseudo_language import pseudo_language, untranslated

ANN = Actor("Ann", Role.AUTHORITY, "QM")


def parameters_of(code):
    entry = catalogue.entry(code)
    text = entry if isinstance(entry, str) else entry["other"]
    return {name for _, name, _ in catalogue.placeholders(text) if name}


def test_no_message_leaves_its_actor_in_english(tmp_path):
    # A task is made anew for each page, and is given a translated actor.
    codes = [e for e in catalogue.codes() if "by" in parameters_of(e) and not e.startswith("task.")]
    assert len(codes) >= 10
    with pseudo_language(tmp_path) as language, speaking(language):
        for code in codes:
            message = say(code, **dict.fromkeys(parameters_of(code), "1") | {"by": ANN})
            assert message.parameters["by"] == "Ann (authority of QM)"
            assert untranslated(spoken(message)) == ["Ann"], code


@pytest.mark.parametrize(
    ("language", "roles"), [("en", "agency or commission"), ("de", "Agentur oder Kommission")]
)
def test_a_refusal_names_the_roles(language, roles):
    with speaking(language):
        assert roles in spoken(say("request.wrong_role", roles=[Role.AGENCY, Role.COMMISSION]))
