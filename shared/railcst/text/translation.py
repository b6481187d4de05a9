"""Words in the current language.

    tr("The window is {years}.", years=years(window))

`tr` is for what is only shown. What is stored, or goes to the API, is a message with a code
(`say`), and `spoken` translates it when it is shown. Give a whole sentence, never a piece of one.
"""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from . import catalogue, local
from .language import current, is_english
from .message import Message

_ACTOR = re.compile(r"(.*) \((\w+)(?: of (\w\w))?\)")


def _filled(template: str, parameters: Mapping[str, object]) -> str:
    shown = {name: spoken(v) if isinstance(v, Message) else v for name, v in parameters.items()}
    return local.one_stop(template.format_map(shown)) if shown else template


def tr(text: str, /, **parameters: object) -> str:
    return _filled(current().translations.gettext(text) if text else "", parameters)


def tr_count(one: str, other: str, count: int, /, **parameters: object) -> str:
    """Either may have the placeholder `count`."""
    template = current().translations.ngettext(one, other, count)
    return _filled(template, {"count": local.digits(f"{count:,}")} | parameters)


def tr_in(context: str, text: str, /, **parameters: object) -> str:
    """For a short text that has several meanings."""
    return _filled(current().translations.pgettext(context, text), parameters)


def tr_later(text: str, /) -> str:
    """Only marks a constant for the catalogues. Give it to `tr` where it is shown."""
    return text


def local_state_name(state: str) -> str:
    """Not for English, whose names are those of ISO 3166."""
    if state == "EU":
        return tr("The Union")
    if re.fullmatch("Q[M-Z]", state):
        return tr("Fictional state {code}", code=state)
    return local.territory(state) or state


def who(actor: object) -> str:
    """An actor, or its English text as facts hold it, such as "Ann (authority of QO)"."""
    if is_english() or not (parts := _ACTOR.fullmatch(str(actor))):
        return str(actor or "")
    person, role, state = parts.groups()
    where = f", {local_state_name(state)}" if state else ""
    return f"{person} ({local.term(role)}{where})"


def _case(case: str) -> str:
    parts = re.fullmatch(r"(\w\w)-(\d{4})-(\w+)", case)
    return f"{local_state_name(parts[1])}, {local.term(parts[3])}, {parts[2]}" if parts else case


def _number(text: str, times: int = 1) -> str:
    if not re.fullmatch(r"-?[0-9]+([./][0-9]+)?(e[-+]?[0-9]{1,2})?", text):
        return text
    value = Fraction(text) * times
    rounded = value.numerator if value.denominator == 1 else f"{float(value):.12g}"
    return local.digits(f"{Decimal(rounded):,f}")


def _date(text: str) -> str:
    try:
        return local.day(date.fromisoformat(text))
    except ValueError:
        return text


_WRITERS: catalogue.Writers = {
    "figure": lambda code: ", ".join(map(local.term, code.split("#"))),
    "name": local.term,
    "case": _case,
    "amount": _number,
    "number": _number,
    "rate": lambda text: _number(text, 10**9),
    "state": local_state_name,
    "date": _date,
    "actor": who,
}


def _translated(entry: catalogue.Entry, parameters: Mapping[str, Any]) -> str:
    translations = current().translations
    if isinstance(entry, str):
        return translations.gettext(entry) if entry else ""
    return translations.ngettext(entry["one"], entry["other"], parameters["count"])


def spoken(text: str) -> str:
    """A message in the current language. Other text is somebody's own, and stays as it is."""
    if is_english() or not isinstance(text, Message):
        return text
    voice = catalogue.Voice(catalogue.console_entry, _WRITERS, _translated)
    return local.one_stop(voice.words(text.code, text.parameters))
