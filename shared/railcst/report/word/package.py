"""An empty Word file with our styles, and its bytes."""

import io
import zipfile
from datetime import datetime
from importlib.resources import files

import docx
from docx.document import Document as File
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml

from railcst.text.language import is_english
from railcst.text.translation import tr

from ..model import Document
from ..wording import language_tag
from .markup import escaped, legible

_OURS = {
    RELATIONSHIP_TYPE.STYLES: "styles.xml",
    RELATIONSHIP_TYPE.NUMBERING: "numbering.xml",
    RELATIONSHIP_TYPE.SETTINGS: "settings.xml",
}
_LONGEST_PROPERTY = 255


def _in_the_language(markup: str) -> str:
    """The styles' language, the word before an annex's letter, and hyphenation."""
    if is_english():
        return markup
    annex = escaped(tr("Annex {letter}", letter="%1"))
    return (
        markup.replace('"en-GB"', f'"{language_tag()}"')
        .replace('"Annex %1"', f'"{annex}"')
        .replace("<w:compat>", "<w:autoHyphenation/><w:compat>")
    )


def empty(document: Document, made: datetime) -> File:
    """python-docx's template, without its styles, its picture and its own properties."""
    file = docx.Document()
    for key, relation in list(file.part.rels.items()):
        if name := _OURS.get(relation.reltype):
            ours = parse_xml(_in_the_language((files(__package__) / name).read_text("utf-8")))
            relation.target_part.element[:] = list(ours)
        elif relation.reltype != RELATIONSHIP_TYPE.THEME:
            del file.part.rels[key]
    for key, relation in list(file.part.package.rels.items()):
        if relation.reltype in (RELATIONSHIP_TYPE.THUMBNAIL, RELATIONSHIP_TYPE.EXTENDED_PROPERTIES):
            del file.part.package.rels[key]
    about = file.core_properties
    about.title, about.subject, about.author = (
        legible(each)[:_LONGEST_PROPERTY]
        for each in (document.title, document.subtitle, document.issuer)
    )
    about.comments, about.language = "", language_tag()
    about.created = about.modified = made
    return file


def saved(file: File) -> bytes:
    """Without the time of saving, so that the bytes repeat."""
    dated, timeless = io.BytesIO(), io.BytesIO()
    file.save(dated)
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(timeless, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return timeless.getvalue()
