"""The switch between languages. It needs no script, and loses nothing that is typed."""

import re
from urllib.parse import urlencode

from markupsafe import Markup

FIELD = "switch_language"
"""The name of the switch's buttons, where they send a form to be kept."""
_FORM = re.compile(r"<form\b([^>]*)>(.*?)</form>", re.DOTALL)


def switch_address(code: str, back: str) -> str:
    return f"/language?{urlencode({'code': code, 'back': back}, errors='replace')}"


def with_typed_form(content: Markup) -> tuple[Markup, str]:
    """The page's content, and the id of the form in which somebody may be typing, if it has one.

    A form whose work can be kept names its author. A check page has nothing left to type.
    """
    for form in _FORM.finditer(content):
        if 'name="author"' in form[2] and 'name="expect_effects"' not in form[2]:
            if own := re.search(r' id="([\w-]+)"', form[1]):
                return content, own[1]
            return content[: form.end(1)] + Markup(' id="work"') + content[form.end(1) :], "work"
    return content, ""
