"""Typed numbers and the blank form read the same in every language."""

import io
from datetime import date
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
from jinja2 import Environment

from railcst.formats import File, read_files
from railcst.formats._translated import columns_in
from railcst.formats.definitions import DEFINITIONS
from railcst.formats.errors import BadValueError
from railcst.formats.template import template
from railcst.method import FIGURES
from railcst.text import local
from railcst.text.language import Language, languages, speaking
from railcst.text.templates import translating
from railcst_portal.console.numbers import read_count, read_kilometres, read_rate, write_number
from tests.support.data import EXAMPLE_FILES
from tests.support.pseudo_language import PSEUDO, pseudo_language, untranslated
from tests.support.reading import meaning, read


@pytest.fixture(scope="module", autouse=True)
def _pseudo(tmp_path_factory):
    with pseudo_language(tmp_path_factory.mktemp("languages")):
        yield


@pytest.mark.parametrize(
    ("text", "in_english", "in_german", "in_french"),
    [
        ("1,270", "1270", None, None),
        ("1.270", None, "1270", None),
        ("1 270", "1270", "1270", "1270"),
        ("1.270.000", "1270000", "1270000", "1270000"),
        ("1,270,000", "1270000", "1270000", "1270000"),
        ("1.270,5", None, "1270.5", "1270.5"),
        ("1,270.5", "1270.5", None, "1270.5"),
        ("1,27", None, "1.27", "1.27"),
        ("1.27", "1.27", None, "1.27"),
        ("1,2700", None, "1.27", "1.27"),
        ("1.27.000", None, None, None),
    ],
)
def test_a_number_is_read_or_refused(monkeypatch, text, in_english, in_german, in_french):
    for code, right in {"en": in_english, "de": in_german, "fr": in_french}.items():
        monkeypatch.setitem(languages(), code, Language(code))
        if right:
            assert read_kilometres(text, code) == Fraction(right)
        for reader in (read_count, read_kilometres, read_rate) if not right else ():
            with pytest.raises(BadValueError):
                reader(text, code)


@pytest.mark.parametrize("code", [*languages(), PSEUDO])
def test_what_a_form_writes_it_reads(code):
    for value in map(Fraction, ("0", "1270", "120500000", "275.125", "1234.567", "0.125")):
        with speaking(code):
            text = write_number(value)
        assert read_kilometres(text, code) == value


def test_a_constant_in_a_template_follows_each_readers_language():
    templates = Environment(finalize=str)
    translating(templates, str)
    templates.filters["digits"] = local.digits
    page = templates.from_string('{{ "1,270"|digits }} {{ _("%(x)s", x="0.5"|digits) }}')
    with speaking("de"):
        assert page.render() == "1.270 0,5"
    assert page.render() == "1,270 0.5"


def filled_in(code):
    with speaking(code):
        book, out = openpyxl.load_workbook(io.BytesIO(template())), io.BytesIO()
    returns, accidents, _ = book.worksheets
    returns.append(["QM", 2020, *range(3, 3 + len(FIGURES))])
    accidents.append(["QM", date(2020, 1, 2), 3, *[0] * 9])
    book.save(out)
    return book, out.getvalue()


@pytest.mark.parametrize("code", [*languages(), PSEUDO])
def test_the_filled_form_reads_back(code):
    assert len(columns_in(code)) == len(DEFINITIONS), "two headings are equal"
    (book, content), english = filled_in(code), read(filled_in("en")[1])
    found = read(content)
    assert meaning(found) == meaning(english)
    assert len(found.returns["QM", 2020]) == len(FIGURES)
    assert (found.questions, found.unread, found.skipped) == ([], [], [])
    assert {each.code for each in found.notes} <= {each.code for each in english.notes}
    with speaking(PSEUDO):
        assert read(content) == found
    header = ";".join(f'"{cell.value}"' for cell in book.worksheets[0][1][:3])
    assert meaning(read(f"{header}\nQM;2020;3\n"))[0] == {("QM", 2020): {FIGURES[0]: 3}}


def test_the_form_is_translated():
    book, _ = filled_in(PSEUDO)
    texts = [*book.sheetnames, *(c for sheet in book for row in sheet.values for c in row)]
    rules = [rule for sheet in book for rule in sheet.data_validations.dataValidation]
    texts += [text for rule in rules for text in (rule.prompt, rule.error)]
    assert not untranslated(" ".join(each for each in texts if isinstance(each, str)))


def test_an_english_file_loads_no_catalogue(monkeypatch):
    monkeypatch.setitem(languages(), PSEUDO, unused := Language(PSEUDO))
    read_files([File("form.xlsx", filled_in("en")[1])])
    for path in EXAMPLE_FILES.values():
        read(Path(path).read_bytes())
    assert "translations" not in vars(unused)
