"""Making one return of several files."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from railcst.method import FIGURES, Source
from railcst.method.exact import exact_text
from railcst.text import say

from .errors import Report
from .limits import check_records
from .model import Entry, Network, Placed, ReadOptions, entry_order, is_named

_Key = tuple[str, Source, Network]
_Return = dict[_Key, Entry]

# A name with @ is a part: "accidents@DERAIL" by type of accident, "total_killed#OTH" by persons.
# Each tuple is one part of the full list, under the names that it may have.
_ACCIDENT_TYPES = (
    ("{}@COLLIS", "{}@COLLIS_X_LVLCROS"),
    ("{}@DERAIL",),
    ("{}@LVLCROS", "level_crossing_{}"),
    ("{}@RSTK_MOT", "rolling_stock_{}"),
    ("{}@RSTK_FIRE",),
    ("{}@OTH",),
)
_ACTIVE = ("MANUAL", "USER_WARNING", "USER_PROTECTION", "RAIL_PROTECTED")
# Annex I to Directive (EU) 2016/798 splits these further. A whole comes after its own parts.
_ANNEX_I = {
    "others_killed": ("PLATFORM", "ELSEWHERE"),
    "others_seriously_injured": ("PLATFORM", "ELSEWHERE"),
    "accidents@COLLIS": ("WITH_VEHICLE", "WITH_OBSTACLE"),
    "level_crossings#ACTIVE": _ACTIVE,
    "level_crossings": ("PASSIVE", "ACTIVE"),
    "level_crossing_accidents#ACTIVE": _ACTIVE,
    "level_crossing_accidents": ("PASSIVE", "ACTIVE"),
}


def _rank(entry: Entry, options: ReadOptions) -> int:
    ranks = (i for i, name in enumerate(options.prefer) if is_named(entry.file, name))
    return next(ranks, len(options.prefer))


def merge(
    placed: Iterable[Placed], options: ReadOptions, reports: dict[str, Report]
) -> dict[tuple[str, int], _Return]:
    returns: dict[tuple[str, int], _Return] = {}
    if options.prefer:
        placed = sorted(placed, key=lambda each: _rank(each[2], options))
    for state, year, entry in placed:
        held = returns.setdefault((state, year), {})
        other = held.setdefault(entry.key, entry)
        if other is entry:
            continue
        if other.value is None:
            held[entry.key] = entry
        elif entry.value is not None and entry.value != other.value:
            if _rank(other, options) < _rank(entry, options):
                reports[entry.file].note(entry.cell, say("formats.overruled", file=other.file))
                continue
            cause = say(
                "formats.file_disagrees" if entry.file == other.file else "formats.files_disagree",
                state=state,
                year=year,
                figure=entry.figure,
                value=exact_text(entry.value),
                other=exact_text(other.value),
                file=other.file,
                cell=other.cell,
                source=entry.source,
            )
            reports[entry.file].problem(entry.cell, cause)
    return returns


def _add_up(
    held: _Return, key: _Key, parts: Iterable[Iterable[str]], unknown: str, used: set[str]
) -> None:
    """Gives `key` the sum of its parts, if it has no value and the list is full."""
    total, source, network = key

    def first(names: Iterable[str]) -> Entry | None:
        entries = (held.get((name, source, network)) for name in names)
        return next((entry for entry in entries if entry and entry.value is not None), None)

    found = [first(names) for names in parts]
    if not all(found):
        return
    entries = [entry for entry in (*found, first([unknown])) if entry]
    used.update(entry.file for entry in entries)
    if first([total]) is None:
        home = entries[0]
        cells = (e.cell if e.file == home.file else f"{e.file} {e.cell}" for e in entries)
        cells = (each.removeprefix("sum of ") for each in cells)
        held[key] = replace(
            home,
            figure=total,
            value=sum((entry.value for entry in entries if entry.value), Fraction(0)),
            cell="sum of " + ", ".join(cells),
            flag="".join(sorted({flag for entry in entries for flag in entry.flag})),
            unread=next((entry.unread for entry in entries if entry.unread), ""),
        )


def complete(held: _Return, used: set[str]) -> tuple[Entry, ...]:
    """The return's figures, with totals from full lists. Adds the files that count to `used`."""
    for source, network in {key[1:] for key in held if "#" in key[0]}:
        for whole, parts in _ANNEX_I.items():
            named = ([f"{whole.partition('#')[0]}#{part}"] for part in parts)
            _add_up(held, (whole, source, network), named, "", used)
    for total, source, network in {(n.partition("@")[0], s, w) for n, s, w in held if "@" in n}:
        types = ([name.format(total) for name in names] for names in _ACCIDENT_TYPES)
        _add_up(held, (total, source, network), types, f"{total}@UNK", used)
    for name, source, network in [key for key in held if key[0].endswith("#OTH")]:
        total = name.removesuffix("#OTH")
        persons = ([total.replace("total", who)] for who in ("passengers", "employees"))
        _add_up(held, (total, source, network), (*persons, [name]), f"{total}#UNK", used)
    return tuple(sorted((e for e in held.values() if e.figure in FIGURES), key=entry_order))


def within_limit(placed: Iterable[Placed]) -> list[Placed]:
    """Stops at the first return past the limit, and keeps a repeated observation once."""
    returns, kept = set[tuple[str, int]](), dict[object, Placed]()
    for each in placed:
        state, year, entry = each
        if (state, year) not in returns:
            returns.add((state, year))
            check_records(len(returns))
        value = None if entry.value is None else entry.value.as_integer_ratio()  # Quicker to hash.
        kept.setdefault((state, year, entry.key, value), each)
    return list(kept.values())
