"""Each catalogue has every message, fit to use."""

import pytest
from babel.messages import Catalog
from babel.messages.plurals import get_plural
from babel.messages.pofile import read_po, write_po

from railcst.method import Outcome
from railcst.text import local
from railcst.text.language import ENGLISH, Language, fault_of, forms_of, languages, speaking
from railcst.text.translation import tr, tr_count
from translating.messages import template

TRANSLATED = [code for code in languages() if code != ENGLISH]
DAYS = ("{count} day", "{count} days")


def fault_in(found, message, code):
    own = found.get(message.id, message.context)
    if own is None or forms_of(own.id) != forms_of(message.id):
        return "it is missing"
    if own.fuzzy:
        return "it is fuzzy"
    # Babel pads a message to the header's number of forms, with empty ones.
    forms = get_plural(code).num_plurals if message.pluralizable else 1
    if sum(map(bool, forms_of(own.string))) not in (0, forms):
        return f"it needs {forms} plural forms"
    return fault_of(forms_of(message.id), forms_of(own.string))


def faults(file, messages):
    with file.open("rb") as stream:
        found = read_po(stream, file.stem, abort_invalid=True)
    every = {(e.context, e.id): fault_in(found, e, file.stem) for e in messages if e.id}
    return {key: fault for key, fault in every.items() if fault}


@pytest.fixture(scope="module")
def messages():
    return template()


@pytest.mark.parametrize("code", TRANSLATED)
def test_a_catalogue_is_complete(code, messages):
    assert faults(languages()[code].file, messages) == {}, "run `make messages`, and translate"


@pytest.mark.parametrize("code", languages())
def test_possible_and_probable_never_blur(code):
    with speaking(code):
        possible = local.term(Outcome.POSSIBLE_DETERIORATION)
        probable = local.term(Outcome.PROBABLE_DETERIORATION)
    assert possible.casefold() != probable.casefold()


def test_a_faulty_catalogue_fails_and_its_faults_stay_english(tmp_path, monkeypatch):
    messages, faulty, file = Catalog(), Catalog("cs", fuzzy=False), tmp_path / "cs.po"
    for text in ("Help", "Missing", "Fuzzy", "Empty", "Year {year}", DAYS):
        messages.add(text)
    faulty.add("Help", "Nápověda")
    faulty.add("Fuzzy", "Nejasné", flags=["fuzzy"])
    faulty.add("Empty", "")
    faulty.add("Year {year}", "Rok {rok}")
    faulty.add(DAYS, ("{count} den", "{count} dny"))
    with file.open("wb") as stream:
        write_po(stream, faulty)

    assert {text: fault for (_, text), fault in faults(file, messages).items()} == {
        "Missing": "it is missing",
        "Fuzzy": "it is fuzzy",
        "Empty": "it is not translated",
        "Year {year}": "its placeholders or tags differ: {rok} {year}",
        DAYS: "it needs 3 plural forms",
    }
    monkeypatch.setitem(languages(), "cs", Language("cs", file))
    with speaking("cs"):
        assert tr("Help") == "Nápověda"
        assert [tr("Missing"), tr("Fuzzy"), tr("Empty")] == ["Missing", "Fuzzy", "Empty"]
        assert tr("Year {year}", year=2026) == "Year 2026"
        assert tr_count(*DAYS, 5) == "5 days"
