"""Words around a table which say that its numbers are not a state's counts for a whole year."""

import re

from .._sheet import words

_EXCLUDED = r"\b(excl\w*|without|not|no|hors|sans|non|ohne|nicht|keine)\b"
_MONTH = r"(fe[bv]|mar|apr|avr|ma[iy]|ju|au|ao|sep|o[ck]t|nov)\w*"
_TO_A_MONTH = rf"jan\w*( \d{{4}})?( to| a| bis)?( \d\d?)? {_MONTH}"
_OF_THE_PERIOD = {
    "formats.says_part_of_year": rf"{_TO_A_MONTH}|[qh][1-4]|quarter(ly)?|(first|second) half"
    r"|half year(ly)?|to date|\d+ months|trimestre|semestre|quartal|halbjahr",
    "formats.says_forecast": r"forecasts?|projections?|projected|planned|previsions?|prognosen?",
}
_OF_THE_MEASURE = {
    "formats.says_rate": r"(per|par|pro|je) (\d|[bm]illi|mio|mrd|thousand"
    r"|train|zug|passenger|km|capita|cent)\w*|rates?|taux|index|indice|percent(age)?|changes?|variation"
    r"|veranderung",
    "formats.says_average": r"averages?|moyennes?|durchschnitt\w*",
}
_OF_THE_SUBJECT = {
    "formats.says_suicides": r"sui[cz]id\w*|selbstmord\w*",
    "formats.says_other_transport": r"road (accident|traffic|safety|death|fatalit|casualt)\w*"
    r"|trams?|tramways?|metros?|light rail|routiers?|strassenverkehr\w*|strassenbahn\w*|aviation",
    "formats.says_dangerous_goods": r"dangerous goods|marchandises dangereuses|gefahrgut\w*",
}


def _first(kinds: dict[str, str], plain: str) -> str | None:
    for code, pattern in kinds.items():
        if re.search(rf"\b({pattern})\b", plain):
            return code
    return None


def qualifies_the_period(text: str) -> str | None:
    return _first(_OF_THE_PERIOD, words(text))


def qualifier(text: str, *, is_footnote: bool = False) -> str | None:
    """If a title or a note changes what the numbers are, the code of the message that says how."""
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
