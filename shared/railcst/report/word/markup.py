"""Paragraphs and fields as WordprocessingML. All text goes through `text` or `escaped`."""

import re
from html import escape

from railcst.formats.output import printable

_BETWEEN = {"\n": "<w:br/>", "\t": "<w:tab/>"}


def legible(words: str) -> str:
    """Without the characters that XML cannot hold."""
    return re.sub("[\ufffe\uffff]", "\ufffd", printable(words))


def escaped(words: str) -> str:
    return escape(legible(words))


def text(words: str) -> str:
    pieces = (
        _BETWEEN.get(each) or f'<w:t xml:space="preserve">{escaped(each)}</w:t>'
        for each in re.split("([\n\t])", words)
        if each
    )
    return f"<w:r>{''.join(pieces)}</w:r>" if words else ""


def paragraph(style: str, content: str) -> str:
    """`style` is an id in styles.xml, and `content` is markup."""
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/></w:pPr>{content}</w:p>'


def plain(style: str, words: str) -> str:
    """Nothing if there are no words."""
    return paragraph(style, text(words)) if words else ""


def _field_mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


FIELD_END = _field_mark("end")


def field_start(instruction: str) -> str:
    code = f'<w:r><w:instrText xml:space="preserve"> {escaped(instruction)} </w:instrText></w:r>'
    return _field_mark("begin") + code + _field_mark("separate")


def field(instruction: str, shown: str) -> str:
    return field_start(instruction) + text(shown) + FIELD_END


def caption(kind: str, words: str) -> str:
    """The number that `model.numbered` gave becomes a field, so that Word can count again."""
    if not (found := re.fullmatch(r"([^\d.]+\s)(\d+)(\. .*)", words, re.DOTALL)):
        return plain("Caption", words)
    number = field(rf"SEQ {kind} \* ARABIC", found[2])
    return paragraph("Caption", text(found[1]) + number + text(found[3]))
