"""Words around a table which say that its numbers are not a state's counts for a whole year."""

import re

from .._caveats import beside_scale
from .._sheet import words

_EXCLUDED = r"\b(excl\w*|without|not|no|hors|sans|non|ohne|nicht|keine)\b"
_OF_THE_MEASURE = {
    "formats.says_rate": r"(per|par|pro|je) (\d|[bm]illi|mio|mrd|thousand"
    r"|train|zug|passenger|km|capita|cent)\w*|rates?|taux|index|indice|percent(age)?|changes?|variation"
    r"|veranderung",
    "formats.says_average": r"averages?|moyennes?|durchschnitt\w*",
}
_OF_THE_SUBJECT = {
    "formats.says_other_transport": r"road (accident|traffic|safety|death|fatalit|casualt)\w*"
    r"|trams?|tramways?|metros?|light rail|routiers?|strassenverkehr\w*|strassenbahn\w*|aviation",
    "formats.says_dangerous_goods": r"dangerous goods|marchandises dangereuses|gefahrgut\w*",
}


def _first(kinds: dict[str, str], plain: str) -> str | None:
    for code, pattern in kinds.items():
        if re.search(rf"\b({pattern})\b", plain):
            return code
    return None


def other_measure(text: str) -> str | None:
    """If a title speaks of a rate or of another subject, the code of the message that says so."""
    plain = words(text)
    if plain.startswith(("source", "quelle")):
        return None
    found = _first(_OF_THE_MEASURE, plain)
    return found or (None if re.search(_EXCLUDED, plain) else _first(_OF_THE_SUBJECT, plain))


def qualifier(text: str) -> str | None:
    """The same, or the code for a caveat, such as a forecast."""
    caveat = beside_scale(text)
    return caveat.code if caveat else other_measure(text)
