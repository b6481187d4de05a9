"""How the PDF and the HTML lay any document out."""

import io
import re
import string

from pypdf import PdfReader

from railcst.explain.words import Table
from railcst.report import pages
from railcst.report.model import Cover, Document, Part

LETTERS = (
    "áàâãäåāăąæçćčďđéèêëēėęěġģħíìîïīįķĺļľłńñņňóòôõöőøœŕřśšșßťțúùûüūůűųýÿźżž"
    "αάβγδεέζηήθιίϊΐκλμνξοόπρσςτυύϋΰφχψωώабвгдежзийклмнопрстуфхцчшщъьюяѝ"
)


def printed(document):
    """The lines of each page, without its header and footer."""
    found = []
    for page in PdfReader(io.BytesIO(pages.pdf(document))).pages:
        lines = [each.strip() for each in page.extract_text().splitlines()]
        found.append([each for each in lines if each and not each.startswith(("Title", "Edition"))])
    return found


def test_no_page_ends_in_a_heading_and_no_note_is_parted_from_its_table():
    parts = []
    for size in range(1, 60):  # So that the pages end at many different places.
        rows = tuple(("row", str(number)) for number in range(size * 7 % 23 + 1))
        table = Table("Caption", ("Head", "Value"), rows, ("note", "note"))
        parts += Part("Heading"), Part("Heading", 2, ["text"] * (size % 3), [table])
    found = printed(Document("Title", "Edition 1", parts))
    assert len(found) > 20
    for lines in found:
        assert not re.search("Heading|Caption|Head", lines[-1])
        words = [each.split()[0] for each in lines]
        first = next(each for each in words if each in ("Head", "row", "note"))
        assert first == "Head" and words[words.index(first) + 1] == "row"


def test_the_contents_give_each_page_and_a_draft_is_marked_on_every_page():
    parts = [Part("First"), Part("Second", annex=True), Part("Third", wide=True, annex=True)]
    document = Document("Title", "Edition", parts, mark="DRAFT", cover=Cover())
    found = [each.extract_text() for each in PdfReader(io.BytesIO(pages.pdf(document))).pages]
    assert len(found) == 5 and all("DRAFT" in each for each in found)
    listed = re.findall(r"(First|Second|Third)[ .]+(\d)", found[1])
    assert listed == [("First", "3"), ("Second", "4"), ("Third", "5")]
    assert all(heading in found[int(page) - 1] for heading, page in listed)


def test_one_font_has_the_letters_of_all_the_union_s_languages():
    text = " ".join(string.ascii_letters + LETTERS + LETTERS.upper().replace("\u0308\u0301", ""))
    document = Document("Title", "Edition", [Part(text, lines=[text])])
    (page,) = PdfReader(io.BytesIO(pages.pdf(document))).pages
    fonts = [each.get_object()["/BaseFont"] for each in page["/Resources"]["/Font"].values()]
    assert all("LibertinusSerif" in each for each in fonts)
    assert set(text) <= set(page.extract_text())


def test_a_tab_keeps_two_numbers_apart():
    found = printed(Document("Title", "Edition", [Part("Heading", lines=["12\t34"])]))
    assert found[0][-1] == "12 34"


def test_a_cell_that_is_taller_than_a_page_loses_nothing():
    table = Table("Caption", ("Head", "Reason"), (("row", "word\n" * 200 + "end"),), ("note",))
    found = printed(Document("Title", "Edition", [Part("Heading", tables=[table])]))
    assert len(found) > 2 and found[-1][-2:] == ["end", "note"]
