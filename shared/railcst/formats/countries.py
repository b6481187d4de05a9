"""Country names and codes."""

import re
from functools import cache, lru_cache

from railcst.method.states import FICTIONAL, NO_RAILWAY, UNION, is_member
from railcst.text import quote, say
from railcst.text.language import is_english
from railcst.text.translation import local_state_name

from ._sheet import Cell, words
from .errors import BadValueError

_UNION_CODES = {"GR": "EL", "GB": "UK"}
# Names in use that ISO 3166 lacks: older and short English ones, and each state's own.
_ALSO = {
    "AT": "Österreich|Oesterreich",
    "BE": "België|Belgique",
    "BG": "България",
    "CH": "Schweiz|Suisse",
    "CZ": "Česko|Česká republika",
    "DE": "Deutschland",
    "DK": "Danmark",
    "EE": "Eesti",
    "EL": "Ελλάδα|Hellas",
    "ES": "España",
    "FI": "Suomi",
    "HR": "Hrvatska",
    "HU": "Magyarország",
    "IE": "Éire|Republic of Ireland",
    "IT": "Italia",
    "LT": "Lietuva",
    "LV": "Latvija",
    "MK": "Former Yugoslav Republic of Macedonia|Macedonia",
    "NL": "Nederland",
    "NO": "Norge",
    "PL": "Polska",
    "RU": "Russia",
    "SE": "Sverige",
    "SI": "Slovenija",
    "SK": "Slovensko",
    "TR": "Turkey",
    "UK": "Great Britain|Britain|U.K.",
    "XK": "XK|XKX|Kosovo",
}


def _key(name: Cell) -> str:
    return re.sub(r"^the | the$", "", words(re.sub(r"\(.*\)", "", str(name))))


@cache
def _tables() -> tuple[dict[str, str], dict[str, str]]:
    import pycountry

    codes = {_key(name): code for code, names in _ALSO.items() for name in names.split("|")}
    names = {"XK": "Kosovo", UNION: "The Union"}
    for country in pycountry.countries:
        code = _UNION_CODES.get(country.alpha_2, country.alpha_2)
        names[code] = getattr(country, "common_name", country.name)
        official = getattr(country, "official_name", code)
        for name in (code, country.alpha_2, country.alpha_3, country.name, names[code], official):
            codes.setdefault(_key(name), code)
    return codes, names


def find_state(name: Cell) -> str | None:
    code = words(name).upper()
    # This spares most runs the country list.
    if code in FICTIONAL or code in _ALSO or is_member(code, 2020):
        return code
    return _tables()[0].get(_key(name))


def state_name(code: str) -> str:
    if not is_english():
        return local_state_name(code)
    return f"Fictional state {code}" if code in FICTIONAL else _tables()[1].get(code, code)


def is_aggregate(name: Cell) -> bool:
    """A group of states, or the Channel Tunnel: in Eurostat's lists, but no state."""
    pattern = r"(eu|ea|eea|efta) ?(\d.*|v)?|european .*|euro area.*|chunnel|channel tunnel|ct|total"
    return bool(re.fullmatch(pattern, words(name)))


@lru_cache(maxsize=256)
def read_state(name: Cell) -> str:
    state = find_state(name)
    if name == "":
        raise BadValueError(say("formats.no_state"))
    if state is None:
        raise BadValueError(say("formats.unknown_state", text=quote(name)))
    if state in NO_RAILWAY:
        raise BadValueError(say("formats.no_railway", name=state_name(state), state=state))
    return state


def read_state_or_union(name: str) -> str:
    """Whose target it is: a state's NRV, or the Union's CST."""
    return UNION if name.upper() == UNION else read_state(name)
