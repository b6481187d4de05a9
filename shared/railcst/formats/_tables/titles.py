"""What the text around a table says of it: its state, its year, its figure or its unit."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from railcst.text import listing, say

from .._caveats import speaks_of_subset
from .._headings import Terms, terms_of
from .._sheet import Sheet, words
from .._states import states_named
from ..countries import is_aggregate
from ..errors import BadValueError
from .glossary import Glossary

_PLAIN = r"(?i)\b(state|country|pays|land|year|année|jahr|for|table \w+|sheet ?\d*)\b"
_WHERE = re.compile(r"\b(?:on|in|at|involving|with|sur|dans|en|avec|auf|im|an|bei|mit)\b")
_WHOLE = re.compile(
    r"\b(national\w*|whole|entire|networks?|system|transport|reseau|ferre|\w*netz|eisenbahn\w*"
    r"|schienenverkehr|europe\w*|eu|union|member|states|countries|years|period|calendar|reporting"
    r"|and|to|from|by|et|par|und|bis|nach|den|dem|jahren?)\b"
)


def text_of(sheet: Sheet, row: int) -> str:
    return " ".join(map(str, sheet.filled(row)))[:300]


@dataclass
class Titles:
    """Nearest first."""

    texts: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, sheet: Sheet, rows: Iterable[int]) -> "Titles":
        texts = [text_of(sheet, row) for row in rows if sheet.filled(row)]
        return cls(texts[::-1][:30])

    def state(self) -> str | None:
        for text in self.texts:
            if len(named := states_named(text)) > 1:
                raise BadValueError(say("formats.title_of_several_states", states=listing(named)))
            if named:
                return min(named)
        return None

    @staticmethod
    def _rest(text: str) -> str:
        for name in states_named(text).values():
            text = text.replace(name, " ")
        return re.sub(_PLAIN, " ", re.sub(r"\b(19|20)\d\d\b", " ", text))

    def says_more(self) -> bool:
        """Than figures, units and years: then it may be about another state."""
        return any(terms_of(self._rest(text)).unknown for text in self.texts)

    def names_a_group(self) -> bool:
        """Such as "EU total"."""
        return any(is_aggregate(re.sub("(?i)total", "", text).strip()) for text in self.texts[:1])

    def year(self) -> int | None:
        """Only from a title that says no more: "Annual report 2024" may be about 2023."""
        for text in self.texts:
            years = set(re.findall(r"\b(?:19|20)\d\d\b", text))
            if len(years) == 1 and not terms_of(self._rest(text)).unknown:
                return int(years.pop())
        return None

    def figure(self, glossary: Glossary) -> Terms:
        """For a table of states by years, whose title alone says what it counts."""
        found = Terms()
        for text in self.texts:
            terms = glossary.terms(text if glossary.stated(text) else self._rest(text))
            found |= terms if terms.is_understood else Terms()
        return found


def narrows(title: str) -> bool:
    """Whether the table may hold less or more than a state's year: "Accidents in tunnels"."""
    if speaks_of_subset(title):
        return True
    rest = words(Titles._rest(title[:300]))
    place = _WHERE.search(rest)
    if not place or not terms_of(rest[: place.start()]).tags - {"total"}:
        return False
    where = _WHOLE.sub(" ", _WHERE.sub(" ", rest[place.start() :]))
    return any(word.isalpha() for word in terms_of(where).unknown)
