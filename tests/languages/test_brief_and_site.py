"""A state's brief, its table and the public site, in another language."""

import io
import re
from xml.etree import ElementTree
from zipfile import ZipFile

import openpyxl
import pytest
import typst

from railcst.report import pages
from railcst.report.model import Document, Part
from railcst.site import files
from tests.console.test_public_site import PRIVATE, check_links, files_in, of_qo, write
from tests.support.comparison import text_of
from tests.support.data import rows_of
from tests.support.pages import Page
from tests.support.pseudo_language import pseudo_language, untranslated

LETTERS = "àèéìòù čćđšž ČĆĐŠŽ șțăâî ȘȚĂÂÎ ċġħż ĊĠĦŻ œçêëïôûÿ ŒÉ äöüß ÄÖÜ «„“”»’"


@pytest.fixture
async def context(new_context):
    return await new_context(public_site=True)


@pytest.fixture
def pseudo(tmp_path):
    with pseudo_language(tmp_path) as code:
        yield code


async def publish(office):
    """Gives what users typed."""
    await office.submit(of_qo("returns"))
    await office.do("commission", "/targets/load", {"targets.csv": (targets := of_qo("targets"))})
    await office.do("agency", "/assessments/publish", year=2026, provisional=True)
    await office.get("/checkpoint", as_of=await office.log.head())
    await office.submit("state,year,train_km\nQO,2025,77777777\n")
    return {cell for row in rows_of(targets) for cell in row.values() if len(cell) > 4}


def body_of(html):
    return Page(re.sub(r"<(style|pre|code)>.*?</\1>", "", html, flags=re.DOTALL)).text


async def test_a_brief_and_its_table_are_translated_and_kept_apart(office, pseudo):
    async def fetch(path, **query):
        return await office.call("QO", "GET", f"/assessments/2026/{path}", params=query)

    own = await publish(office)
    english = await fetch("report.html", state="QO")
    brief = await fetch("report.html", state="QO", language=pseudo)
    assert 'edition-1-bg.html"' in brief.headers["content-disposition"]
    assert brief.headers["etag"] != english.headers["etag"]
    assert (await fetch("report.html", state="QO", language="en")).content == english.content
    assert '<html lang="bg">' in brief.text and "модел-транслатед" in brief.text
    advised = await fetch("report.html", state="QO", language=pseudo, advice="true")
    assert untranslated(body_of(advised.text), own) == []

    pdf = (await fetch("report.pdf", state="QO", language=pseudo)).content
    assert "модел-транслатед" in text_of(pdf) and re.search(rb"/Lang ?\(bg\)", pdf)
    word = ZipFile(io.BytesIO((await fetch("report.docx", state="QO", language=pseudo)).content))
    assert b'<w:lang w:val="bg"/>' in word.read("word/styles.xml")
    assert b"autoHyphenation" in word.read("word/settings.xml")
    assert "Аннеж %1" in word.read("word/numbering.xml").decode()
    assert re.search(
        "Табле .*?SEQ Table.*модел|модел.*SEQ Table", word.read("word/document.xml").decode()
    )

    async def cells(language):
        book = (await fetch("states/QO/table.xlsx", language=language)).content
        rows = openpyxl.load_workbook(io.BytesIO(book)).active
        return [cell for row in rows for cell in row if cell.value is not None]

    def numbers(held):
        return [(each.value, each.number_format) for each in held if each.data_type == "n"]

    translated = await cells(pseudo)
    assert numbers(translated) == numbers(await cells("en")) != []
    assert untranslated(" ".join(str(e.value) for e in translated if e.data_type == "s"), own) == []

    for path, query, cause in (
        ("report.pdf", {"language": pseudo}, "the whole report is only in English"),
        ("report.xlsx", {"state": "QO", "language": pseudo}, "the workbook is only in English"),
        ("states/QO/table.docx", {"language": "xx"}, "no language 'xx'; choose one of en, "),
    ):
        refused = await fetch(path, **query)
        assert refused.status_code == 422 and cause in refused.text


def test_the_pdf_has_every_letter_with_no_font_of_the_machine(monkeypatch):
    def strictly(source, **options):
        # PDF/A refuses a letter that no font has, where a plain PDF prints a box. It needs a date.
        dated, fonts = (
            source.replace(b"date: none", b"date: auto"),
            typst.Fonts(include_system_fonts=False),
        )
        return compile_typst(dated, font_paths=fonts, pdf_standards="a-2b", **options)

    def printed(words):
        return text_of(pages.pdf(Document(words, "Date", [Part("Part", lines=[words])])))

    compile_typst = typst.compile
    monkeypatch.setattr(typst, "compile", strictly)
    said = printed(f"{LETTERS} 1\u202f234,5")
    assert all(said.count(each) >= 2 for each in LETTERS.split())
    assert re.search("1[ \u202f]234,5", said)
    with pytest.raises(typst.TypstError, match="could not be displayed"):
        printed("漢")


async def test_the_site_has_a_tree_for_each_language(site, pseudo, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "own_languages", lambda state: (pseudo,))
    own, folder = await publish(site), tmp_path / "site"
    assert "no language 'xx'" in await write(site, folder, "agency", "--language", "xx", expect=2)
    await write(site, folder, "agency", "--language", pseudo)
    check_links(folder)
    held = files_in(folder)
    translated = {path[3:]: each for path, each in held.items() if path.startswith("bg/")}
    shared = {p for p in held if p.endswith(("index.html", "check.html", ".svg", "brief.pdf"))}
    assert set(translated) == {each for each in shared if not each.startswith("bg/")}
    own |= {"English", "edition-1", "index.html", "proof.json", "key.txt", "verify.py", "bg/"}
    for path, content in translated.items():
        assert not PRIVATE.search(text_of(content)), path
        if path.endswith(".svg"):
            assert untranslated(" ".join(ElementTree.fromstring(content).itertext()), own) == []
        elif path.endswith(".html"):
            page, up = content.decode(), "../" * (path.count("/") + 1)
            assert untranslated(body_of(page), own) == [], path
            assert '<html lang="bg">' in page and "модел-транслатед" in page
            assert f'<link rel="alternate" hreflang="en" href="{up}{path}">' in page
            assert f'bg/{path}" lang="bg" hreflang="bg">Български' in held[path].decode()

    served = await site.http.get("/public/bg/2026/QO/")
    assert body_of(served.text).endswith(body_of(translated["2026/QO/index.html"].decode())[-999:])
    missing = await site.http.get("/public/bg/2026/QZ/")
    assert missing.status_code == 404 and '<html lang="bg">' in missing.text
    assert not any("bg/" in each for each in (await site.get("/site", language="en"))["stamps"])
