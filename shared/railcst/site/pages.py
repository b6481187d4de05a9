"""The site's pages as HTML."""

from functools import cache, partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from railcst.explain import summary, words
from railcst.explain.reasons import could_mislead, reason
from railcst.formats.countries import state_name
from railcst.formats.output import printable
from railcst.method import Category, window

from . import addresses


def _shown(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _sentence(text: str) -> str:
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
    templates.globals |= {"at": addresses, "categories": list(Category), "summary": summary}
    templates.filters |= {
        "years_of_figures": lambda year: words.years(window(year)),
        "day": lambda time: f"{time.day} {time:%B %Y}",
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
    link = partial(addresses.relative, path)
    return _templates().get_template(f"{template}.html").render(link=link, **values).encode()


def not_found(path: str) -> bytes:
    """Only the path's depth is used, since anybody can type it."""
    here = "folder/" * path.count("/") + addresses.HOME
    return render(here, "not_found", issuer=None, disclaimer="")
