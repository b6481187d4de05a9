"""Which figure each of Eurostat's observations is."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from railcst.method import Source
from railcst.method.states import NO_RAILWAY

from ..countries import find_state, is_aggregate, read_state
from ..errors import BadValueError, Report, listing, quote
from ..model import Entry, Placed, ReadOptions
from ._cubes import Cube, Key
from ._eurostat_codes import DATA_SETS, data_set, decode
from ._numbers import Numbers, read_year
from ._returns import stated_source

_SCALES = {"NR": 1, "KM": 1, "THS_TRKM": 1000, "MIO_PKM": 10**6}
_SHAPES: tuple[set[str], ...] = (
    {"accident", "victim", "pers_cat"},
    {"accident"},
    {"train", "vehicle", "mot_nrg"},
    {"train"},
    {"vehicle"},
    {"tra_infr"},
    set(),
)
_HARMS = {"KIL": "killed", "INJ_SRL": "seriously_injured"}
_PERSONS = {
    "PAS": "passengers",
    "EMP": "employees",
    "LV_USR": "level_crossing_users",
    "UA_PER": "unauthorised_persons",
    "OTH": "others",
    "TOTAL": "total",
}
_OWN_COLUMN = {"LVLCROS": "level_crossing_accidents", "RSTK_MOT": "rolling_stock_accidents"}
_WANTED = "rail victims, accidents, train-km, passenger-km or track-km"


def _casualties(codes: dict[str, str], source: Source) -> str | None:
    harm, persons = _HARMS.get(codes["victim"]), codes["pers_cat"]
    if harm and source is Source.ANNEX_H and persons in ("OTH", "UNK"):
        # Annex H's "other" holds level crossing users and trespassers, so it serves only the total.
        return f"total_{harm}#{persons}"
    return f"{_PERSONS[persons]}_{harm}" if harm and persons in _PERSONS else None


@lru_cache(maxsize=4096)
def _meaning(key: Key, source: Source) -> tuple[str, int] | None:
    """The figure and its scale; None for a breakdown or a unit that the method does not use."""
    codes = dict(key)
    unit, frequency = codes.pop("unit", "NR"), codes.pop("freq", "A")
    if set(codes) not in _SHAPES or (unit == "NR" and "accident" not in codes):
        split = listing(codes) or "country alone"
        raise BadValueError(f"it is the wrong data set: figures by {split}, not {_WANTED}")
    figure, parts = None, {name: code for name, code in codes.items() if code != "TOTAL"}
    if unit == "NR" and "accident" in codes:
        figure = _casualties(codes, source) if "victim" in codes else "accidents"
        if figure and (kind := parts.get("accident")):
            figure = (figure == "accidents" and _OWN_COLUMN.get(kind)) or f"{figure}@{kind}"
    elif unit == "THS_TRKM" and "train" in codes and parts in ({}, {"train": "TRN_PAS"}):
        figure = "passenger_train_km" if parts else "train_km"
    elif not parts:
        # Only passenger trains are split by vehicle alone.
        totals = {("THS_TRKM", "vehicle"): "passenger_train_km", ("KM", "tra_infr"): "track_km"}
        figure = (
            "passenger_km"
            if (unit, codes) == ("MIO_PKM", {})
            else totals.get((unit, "".join(codes)))
        )
    return (figure, _SCALES[unit]) if figure and frequency == "A" else None


def _source(cubes: Sequence[Cube], options: ReadOptions, report: Report) -> Source:
    names = {name for cube in cubes if (name := data_set(cube.name))}
    if unknown := names - DATA_SETS.keys():
        raise BadValueError(
            f"it is the wrong data set: {quote(min(unknown))} is none of {', '.join(DATA_SETS)}"
        )
    if len(sources := {DATA_SETS[name] for name in names}) > 1:
        raise BadValueError(
            "its sheets come from different sources; keep each in a file of its own"
        )
    return sources.pop() if sources else stated_source(options, report)


def _state(geo: str, skipped: dict[str, None]) -> str | None:
    if is_aggregate(geo) or find_state(geo) in NO_RAILWAY:
        skipped[geo] = None
        return None
    return read_state(geo)


def read_cubes(cubes: Sequence[Cube], options: ReadOptions, report: Report) -> list[Placed]:
    source, skipped, unused = _source(cubes, options, report), dict[str, None](), set[str]()
    placed = [
        each for cube in cubes for each in _read(cube, source, options, report, skipped, unused)
    ]
    report.check()
    if not placed:
        held = (
            f"it has only {listing(sorted(unused))}" if unused else "it has no value for any state"
        )
        raise BadValueError(
            f"it has no usable total of {_WANTED} (is it the wrong data set?): {held}"
        )
    if skipped:
        report.note("", f"skipped, as no state with a railway: {listing(skipped)}")
    if unused:
        report.note("", f"not used by the method: {listing(sorted(unused))}")
    if flagged := [entry.flag for _, _, entry in placed if entry.flag]:
        report.note(
            "", f"{len(flagged)} values keep Eurostat's flags: {listing(sorted(set(flagged)))}"
        )
    persons = {entry.figure.split("_")[0] for _, _, entry in placed}
    if "others" in persons and not persons & {"level", "unauthorised"}:
        cause = "it has others but no level crossing users or unauthorised persons, as in Annex H, "
        report.note("", f'{cause}whose "other" includes them; if so, give --source annex_h')
    return placed


def _read(
    cube: Cube,
    source: Source,
    options: ReadOptions,
    report: Report,
    skipped: dict[str, None],
    unused: set[str],
) -> Iterator[Placed]:
    # Eurostat writes decimal points, but semicolons show that a spreadsheet has been at the file.
    usual = None if cube.sheet.delimiter == ";" else "."
    cells = ((point.value, False) for point in cube.points)
    numbers = Numbers(cube.sheet, cells, options.decimal, report, usual)
    for point in cube.points:
        codes = dict(decode(*each) for each in reversed(point.key))  # Of two spellings, the first.
        geo, time = codes.pop("geo", None), codes.pop("time", None)
        if geo is None or time is None:
            raise BadValueError("it is the wrong data set: it is not split by country and year")
        if (meaning := _meaning(tuple(sorted(codes.items())), source)) is None:
            unused.add(
                " ".join(
                    code[:30] for _, code in sorted(codes.items()) if code not in ("A", "TOTAL")
                )
            )
            continue
        if point.value in (":", ""):
            continue  # Missing. Unlike an empty cell in a return, it withdraws nothing.
        where = point.where.partition(", column")[0]
        try:
            state, year = _state(geo, skipped), read_year(time.removesuffix("-01-01"))
            where = point.where
            value = numbers.figure(meaning[0], point.value, meaning[1], where) if state else None
        except BadValueError as error:
            report.problem(where, str(error))
            continue
        if state and value is not None:
            entry = Entry(
                meaning[0], value, source, report.file, point.reference, options.network, point.flag
            )
            yield state, year, entry
