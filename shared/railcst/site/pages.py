"""The site's pages as HTML."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from railcst.explain import summary, words
from railcst.explain.reasons import could_mislead, reason
from railcst.formats.countries import state_name
from railcst.formats.output import printable
from railcst.method import Category, window
from railcst.text import local
from railcst.text.language import current, is_english, languages, speaking
from railcst.text.templates import translating
from railcst.text.translation import spoken

from . import addresses


def _shown(value: object) -> object:
    is_text = isinstance(value, str) and not isinstance(value, Markup)
    return printable(spoken(str(value))) if is_text else value


def _sentence(text: str) -> str:
    text = spoken(text)
    return f"{text[:1].upper()}{text[1:].removesuffix('.')}."


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    translating(templates, _shown)
    templates.globals |= {"at": addresses, "categories": list(Category), "summary": summary}
    templates.filters |= {
        "years_of_figures": lambda year: words.years(window(year)),
        "day": local.day,
        "label": words.label,
        "numeric": words.numeric_columns,
        "outcome": words.outcome_text,
        "reason": reason,
        "sentence": _sentence,
        "state": state_name,
    }
    templates.tests["misleading_alone"] = could_mislead
    return templates


def render(path: str, template: str, **values: Any) -> bytes:
    """In the current language. `with_switch` finishes it."""
    language = current().code
    here = addresses.in_language(path, language)

    def link(target: str) -> str:
        if addresses.is_in_every_language(target):
            target = addresses.in_language(target, language)
        return addresses.relative(here, target)

    english_page = None if is_english() else addresses.relative(here, path)
    page = _templates().get_template(f"{template}.html")
    return page.render(
        {"link": link, "language": language, "english_page": english_page} | values
    ).encode()


def with_switch(page: bytes, here: str, offered: Sequence[str], path: str | None = None) -> bytes:
    """This comes last, so that a page is made once whichever languages stand beside it.

    The links lead to `path` in each language, or else to the same page.
    """
    own, same = addresses.split_language(here)
    others = [
        (languages()[code], addresses.relative(here, addresses.in_language(path or same, code)))
        for code in offered
    ]
    alternates = switch = ""
    if len(others) > 1:
        macros: Any = _templates().get_template("switch.html").module
        with speaking(own):
            alternates, switch = macros.alternates(others), macros.switch(others, own)
    page = page.replace(b"<!--alternates-->\n", alternates.encode())
    return page.replace(b"<!--switch-->\n", switch.encode())


def not_found(address: str) -> bytes:
    """Only the address's language and depth are used, since anybody can type it."""
    language, path = addresses.split_language(address)
    path = "folder/" * path.count("/") + addresses.HOME
    with speaking(language):
        page = render(path, "not_found", issuer=None, disclaimer="", english_page=None)
    here = addresses.in_language(path, language)
    return with_switch(page, here, list(languages()), addresses.HOME)
