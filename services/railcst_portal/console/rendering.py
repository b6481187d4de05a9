"""Templates, and what they may call."""

from datetime import date, datetime
from functools import cache, partial
from typing import Any
from urllib.parse import quote, urlencode

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from railcst.events import STEPS
from railcst.events.access import is_same_holder
from railcst.explain import summary, words
from railcst.explain.chart import chart
from railcst.formats.countries import state_name
from railcst.formats.output import printable
from railcst.method import UNITS, Category
from railcst.text import local, say
from railcst.text.language import current, languages
from railcst.text.templates import translating
from railcst.text.translation import tr, who

from ..base.view import INSIDERS
from ..queries.stream_names import stream_in_words
from . import wording
from .answers import answers_of, shown
from .languages import VARY, may_choose
from .navigation import navigation
from .remarks import is_on_the_reading
from .switch import switch_address, with_typed_form
from .visitor import csrf_of


def _when(value: date | datetime | None) -> str:
    if value is None:
        return ""
    time = f", {value:%H:%M} UTC" if isinstance(value, datetime) else ""
    return f"{local.day(value)}{time}"


def _shown(value: Any) -> Any:
    if value is None:
        return ""
    is_text = isinstance(value, str) and not isinstance(value, Markup)
    return printable(wording.for_people(value)) if is_text else value


@cache
def _templates() -> Environment:
    found = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    translating(found, _shown)
    found.globals |= {
        "categories": list(Category),
        "units": UNITS,
        "words": words,
        "summary": summary,
        "say": say,
        "digits": local.digits,
        "switch_address": switch_address,
        "with_typed_form": with_typed_form,
        "is_same_holder": is_same_holder,
    }
    found.filters |= {
        "name": words.name,
        "label": lambda code: words.label(code.replace("-", " ")),
        "tr": tr,
        "who": who,
        "number": lambda value: words.number(value, 12),
        "rate": words.rate,
        "years": words.years,
        "share": words.share,
        "state": state_name,
        "when": _when,
        "sentence": wording.sentence,
        "flush_right": lambda head: f"{head}#",
        "in_words": wording.effects_for_people,
        "for_people": wording.for_people,
        "choice": wording.choice,
        "answers": answers_of,
        "as_value_of": lambda value, field: shown(field, value),
        "chart": lambda unit: Markup(chart(unit).svg),
        "stream": stream_in_words,
        "file_name": wording.file_name,
        "place": wording.place,
        "remark": wording.remark,
    }
    found.tests |= {"typed": wording.is_typed, "on_the_reading": is_on_the_reading}
    return found


def address(*parts: object, **query: object) -> str:
    path = "/".join(quote(str(part), safe="", errors="replace") for part in parts)
    given = urlencode({k: v for k, v in query.items() if v not in (None, "")}, errors="replace")
    return f"/{path}?{given}" if given else f"/{path}"


def _again(request: Request) -> str:
    """Where this page is to be had again. But for signing out, a form is sent to its own page."""
    if request.url.path == "/sign-out":
        return "/"
    return f"{quote(request.scope['path'], errors='replace')}?{request.url.query}".rstrip("?")


def page(request: Request, template: str, status: int = 200, **values: Any) -> HTMLResponse:
    view = getattr(request.state, "view", None)
    as_of = request.query_params.get("as_of") if view and view.is_past else None
    query = {k: v for k, v in request.query_params.items() if k not in ("as_of", "done")}

    def may(step: str) -> bool:
        return bool(view and not view.is_past and view.actor.role in STEPS[f"/{step}"].roles)

    settings = request.app.state.context.settings
    here = request.url.path + (f"?{urlencode(query)}" if query else "")
    common = {
        "view": view,
        "language": current().code,
        "languages": list(languages().values()) if may_choose(request) else [],
        "own_language": current(),
        "again": _again(request),
        "insider": bool(view and view.actor.role in INSIDERS),
        "as_of": as_of,
        "query": query,
        "path": request.url.path,
        "here": here,
        "is_get": request.method == "GET",
        "keeps_mail": not settings.smtp_url,
        "has_provider": bool(settings.oidc_issuer),
        "has_public_site": settings.public_site,
        "csrf": csrf_of(request),
        "done": getattr(request.state, "done", None),
        "may": may,
        "navigation": partial(navigation, view, keeps_mail=not settings.smtp_url) if view else None,
        "link": lambda *parts, **more: address(*parts, **{"as_of": as_of} | more),
        "step_link": lambda step, **more: address("steps", *step.split("/"), **more, back=here),
    }
    html = _templates().get_template(f"{template}.html").render(common | values)
    return HTMLResponse(html, status, {"Content-Language": current().code, "Vary": VARY})
