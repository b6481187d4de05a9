"""Words around a table which say that its numbers are not a state's counts for a whole year."""

import re

from .._sheet import words

_EXCLUDED = r"\b(excl\w*|without|not|no|hors|sans|non|ohne|nicht|keine)\b"
_MONTH = r"(fe[bv]|mar|apr|avr|ma[iy]|ju|au|ao|sep|o[ck]t|nov)\w*"
_TO_A_MONTH = rf"jan\w*( \d{{4}})?( to| a| bis)?( \d\d?)? {_MONTH}"
_OF_THE_PERIOD = {
    "speaks of a part of a year": rf"{_TO_A_MONTH}|[qh][1-4]|quarter(ly)?|(first|second) half"
    r"|half year(ly)?|to date|\d+ months|trimestre|semestre|quartal|halbjahr",
    "speaks of a forecast": r"forecasts?|projections?|projected|planned|previsions?|prognosen?",
}
_OF_THE_MEASURE = {
    "speaks of a rate, an index or a change": r"(per|par|pro|je) (\d|[bm]illi|mio|mrd|thousand"
    r"|train|zug|passenger|km|capita|cent)\w*|rates?|taux|index|indice|percent(age)?|changes?|variation"
    r"|veranderung",
    "speaks of an average": r"averages?|moyennes?|durchschnitt\w*",
}
_OF_THE_SUBJECT = {
    "speaks of suicides, which do not count": r"sui[cz]id\w*|selbstmord\w*",
    "speaks of other transport": r"road (accident|traffic|safety|death|fatalit|casualt)\w*|trams?"
    r"|tramways?|metros?|light rail|routiers?|strassenverkehr\w*|strassenbahn\w*|aviation",
    "speaks of dangerous goods": r"dangerous goods|marchandises dangereuses|gefahrgut\w*",
}


def _first(kinds: dict[str, str], plain: str) -> str | None:
    for cause, pattern in kinds.items():
        if re.search(rf"\b({pattern})\b", plain):
            return cause
    return None


def qualifies_the_period(text: str) -> str | None:
    return _first(_OF_THE_PERIOD, words(text))


def qualifier(text: str, *, is_footnote: bool = False) -> str | None:
    """How a title, a section's heading or a note changes what the numbers are, if it does."""
    plain = words(text)
    if plain.startswith(("source", "quelle")):
        return None
    found = _first(_OF_THE_PERIOD, plain)
    # A footnote speaks of changes and averages in passing.
    if not found and not is_footnote:
        found = _first(_OF_THE_MEASURE, plain)
    if not found and not is_footnote and not re.search(_EXCLUDED, plain):
        found = _first(_OF_THE_SUBJECT, plain)
    return found
