"""Who is a Member State, and when. Codes are the Union's: Greece is EL, Britain UK."""

from collections.abc import Iterable

UNION = "EU"
FICTIONAL = tuple(f"Q{letter}" for letter in "MNOPQRSTUVWXYZ")
NO_RAILWAY = ("CY", "MT")

_ALWAYS = "AT BE BG CZ DE DK EE EL ES FI FR HU IE IT LT LU LV NL PL PT RO SE SI SK"
# First and last year with membership on 1 January, within the life of the Decision.
_MEMBERSHIP = dict.fromkeys(_ALWAYS.split(), (0, 9999)) | {"HR": (2014, 9999), "UK": (0, 2020)}


def is_member(state: str, year: int) -> bool:
    first, last = _MEMBERSHIP.get(state, (1, 0))
    return state in FICTIONAL or first <= year <= last


def has_left(state: str, year: int) -> bool:
    return state in _MEMBERSHIP and year > _MEMBERSHIP[state][1]


def members(year: int, reporting: Iterable[str]) -> tuple[str, ...]:
    """The members that a Union-wide figure should cover.

    Once one real member reports, all are expected, so that an absent one shows as a gap.
    """
    present = {state for state in reporting if is_member(state, year)}
    if present.difference(FICTIONAL):
        present.update(state for state in _MEMBERSHIP if is_member(state, year))
    return tuple(sorted(present))
