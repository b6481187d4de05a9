"""`{% trans %}` and `_()` in Jinja templates."""

from collections.abc import Callable
from typing import Any

from jinja2 import Environment, pass_context
from markupsafe import Markup

from .language import current
from .local import one_stop


def translating(environment: Environment, shown: Callable[[Any], Any]) -> None:
    """`shown` prepares each value, as the environment's `finalize` does outside a translation."""

    def filled(template: str, values: dict[str, Any]) -> Markup:
        html = Markup(template) % {name: shown(value) for name, value in values.items()}
        return Markup(one_stop(html))

    def gettext(text: str, /, **values: Any) -> Markup:
        return filled(current().translations.gettext(text), values)

    def ngettext(one: str, other: str, count: int, /, **values: Any) -> Markup:
        template = current().translations.ngettext(one, other, count)
        return filled(template, {"num": count} | values)

    def pgettext(context: str, text: str, /, **values: Any) -> Markup:
        return filled(current().translations.pgettext(context, text), values)

    # Else Jinja works out `1270|number` only once, in the language of the page's first reader.
    environment.optimized = False
    if finalize := environment.finalize:
        environment.finalize = pass_context(lambda _context, value: finalize(value))
    environment.add_extension("jinja2.ext.i18n")
    environment.newstyle_gettext = True  # type: ignore[attr-defined]
    environment.policies["ext.i18n.trimmed"] = True
    environment.globals |= {"gettext": gettext, "ngettext": ngettext, "pgettext": pgettext}
