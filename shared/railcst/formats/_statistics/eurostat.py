"""Which figure each of Eurostat's observations is."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from railcst.method import Source
from railcst.method.figures import DECLARED
from railcst.method.states import NO_RAILWAY
from railcst.text import listing, quote, say

from .._merge import within_limit
from .._numbers import Numbers, is_missing, is_number, read_year
from .._sheet import Cell
from .._sources import stated_source
from .._states import in_any_language
from .._tables.table import is_total
from ..countries import read_state
from ..errors import BadValueError, Report
from ..model import Entry, Placed, ReadOptions
from .codes import DATA_SETS, data_set, decode
from .cubes import Cube, Key, Point

_SCALES = {"NR": 1, "KM": 1, "THS_TRKM": 1000, "MIO_PKM": 10**6}
_POINT_OR_GROUP = re.compile(r"[1-9]\d{0,2}\.\d{3}(?![\d.,])")
_SHAPES: tuple[set[str], ...] = (
    {"accident", "victim", "pers_cat"},
    {"accident"},
    {"train", "vehicle", "mot_nrg"},
    {"train"},
    {"vehicle"},
    {"tra_infr"},
    {"tra_cov"},
    set(),
)
_FIGURE_OF = {each.eurostat: each.name for each in DECLARED if each.eurostat}
_OF_RAILWAYS = {
    "tra_infr": "TOTAL|RL.*|.*ELC.*|UNK",
    "accident": "TOTAL|COLLIS.*|DERAIL|LVLCROS|RSTK.*|OTH|UNK|DGD.*|SUIC.*",
}


def _casualties(codes: dict[str, str], source: Source) -> str | None:
    harm, persons = codes["victim"], codes["pers_cat"]
    total = _FIGURE_OF.get((harm, "TOTAL"))
    if total and source is Source.ANNEX_H and persons in ("OTH", "UNK"):
        # Annex H's "other" holds level crossing users and trespassers, so it serves only the total.
        return f"{total}#{persons}"
    return _FIGURE_OF.get((harm, persons))


@lru_cache(maxsize=4096)
def _meaning(key: Key, source: Source) -> tuple[str, int] | None:
    """The figure and its scale; None for a breakdown or a unit that the method does not use."""
    codes = dict(key)
    unit, frequency = codes.pop("unit", "NR"), codes.pop("freq", "A")
    if labels := [name for name in codes if not re.fullmatch("[a-z0-9_]+", name)]:
        raise BadValueError(say("formats.unknown_dimension", name=quote(labels[0])))
    for name, known in _OF_RAILWAYS.items():
        if re.fullmatch("[A-Z0-9_]+", codes.get(name, "")) and not re.fullmatch(known, codes[name]):
            raise BadValueError(say("formats.not_of_railways", dimension=name, code=codes[name]))
    if "unit" not in dict(key) and codes.keys() & {"train", "vehicle", "tra_infr", "tra_cov"}:
        raise BadValueError(say("formats.no_unit"))
    is_by_road = unit == "MIO_PKM" and "vehicle" in codes
    if set(codes) not in _SHAPES or is_by_road or (unit == "NR" and "accident" not in codes):
        code = "formats.wrong_split" if codes else "formats.not_split"
        raise BadValueError(say(code, dimensions=listing(codes)))
    figure, parts = None, {name: code for name, code in codes.items() if code != "TOTAL"}
    if unit == "NR" and "accident" in codes:
        figure = _casualties(codes, source) if "victim" in codes else "accidents"
        if figure and (kind := parts.get("accident")):
            own = _FIGURE_OF.get((kind,)) if figure == "accidents" else None
            figure = own or f"{figure}@{kind}"
    elif unit == "THS_TRKM" and "train" in codes and parts in ({}, {"train": "TRN_PAS"}):
        figure = "passenger_train_km" if parts else "train_km"
    elif not parts:
        # Only passenger trains are split by vehicle alone.
        totals = {("THS_TRKM", "vehicle"): "passenger_train_km", ("KM", "tra_infr"): "track_km"}
        figure = totals.get((unit, "".join(codes)))
        if unit == "MIO_PKM" and codes.keys() <= {"tra_cov"}:
            figure = "passenger_km"
    return (figure, _SCALES[unit]) if figure and frequency == "A" else None


def _source(cubes: Sequence[Cube], options: ReadOptions, report: Report) -> Source:
    names = {name for cube in cubes if (name := data_set(cube.name))}
    if unknown := names - DATA_SETS.keys():
        raise BadValueError(
            say("formats.unknown_data_set", name=quote(min(unknown)), known=list(DATA_SETS))
        )
    if len(sources := {DATA_SETS[name] for name in names}) > 1:
        raise BadValueError(say("formats.several_sources"))
    return sources.pop() if sources else stated_source(options, report)


def _decoded(point: Point) -> tuple[str, str, Key]:
    """Its country, its time and its other codes. Of two spellings, the first counts."""
    codes = dict(decode(*each) for each in reversed(point.key))
    geo, time = codes.pop("geo", None), codes.pop("time", None)
    if geo is None or time is None:
        raise BadValueError(say("formats.no_country_and_year"))
    return geo, time, tuple(sorted(codes.items()))


class _Reading:
    """Reads the cubes of one source, and remembers the names and codes that it passed over."""

    def __init__(self, source: Source, options: ReadOptions, report: Report) -> None:
        self._source, self._options, self._report = source, options, report
        self.skipped: dict[str, None] = {}
        self.unused: set[str] = set()

    def _state(self, geo: str) -> str | None:
        state = in_any_language(geo)
        if state in NO_RAILWAY or (state is None and is_total(geo)):
            self.skipped[geo] = None
            return None
        return read_state(state or geo)

    def _pass_over(self, point: Point, key: Key) -> None:
        self.unused.add(" ".join(code[:30] for _, code in key if code not in ("A", "TOTAL")))
        if not self._report.has_skipped_enough and is_number(point.value):
            self._report.skip(point.reference, point.value, say("formats.skipped_breakdown"))

    def _with_figures(self, points: Iterable[Point]) -> Iterator[tuple[Cell, str | None, int]]:
        for point in points:
            if not _POINT_OR_GROUP.match(str(point.value)):
                yield point.value, None, 1
            elif meaning := _meaning(_decoded(point)[2], self._source):
                yield point.value, *meaning

    def _numbers(self, cube: Cube) -> Numbers:
        sheet, decimal = cube.sheet, self._options.decimal
        texts = (each.value for each in cube.points if isinstance(each.value, str))
        if cube.is_for_people and any(map(_POINT_OR_GROUP.match, texts)):
            return Numbers(sheet, self._with_figures(cube.points), decimal, self._report)
        # Eurostat writes decimal points, but semicolons show that a spreadsheet saved the file.
        usual = None if sheet.delimiter == ";" else "."
        cells = ((point.value, None, 1) for point in cube.points)
        return Numbers(sheet, cells, decimal, self._report, usual)

    def read(self, cube: Cube) -> Iterator[Placed]:
        source, network, report = self._source, self._options.network, self._report
        numbers = self._numbers(cube)
        for point in cube.points:
            geo, time, key = _decoded(point)
            if (meaning := _meaning(key, source)) is None:
                self._pass_over(point, key)
                continue
            if point.value == "" or is_missing(point.value):
                continue  # Missing. Unlike an empty cell in a return, it withdraws nothing.
            (figure, scale), cell = meaning, point.reference
            where = point.where.partition(", column")[0]
            try:
                state, year = self._state(geo), read_year(time)
                where = point.where
                value = numbers.figure(figure, point.value, scale, where) if state else None
            except BadValueError as error:
                report.problem(where, error)
                continue
            if not state:
                report.skip(cell, point.value, say("formats.skipped_no_state", text=quote(geo)))
            elif value is not None:
                entry = Entry(figure, value, source, report.file, cell, network, point.flag)
                yield state, year, entry


def read_cubes(cubes: Sequence[Cube], options: ReadOptions, report: Report) -> list[Placed]:
    reading = _Reading(_source(cubes, options, report), options, report)
    placed = within_limit(each for cube in cubes for each in reading.read(cube))
    skipped, unused = reading.skipped, reading.unused
    report.check()
    if not placed:
        code = "formats.only_unused_values" if unused else "formats.no_values"
        raise BadValueError(say(code, codes=listing(sorted(unused))))
    if skipped:
        report.note("", say("formats.not_states", names=listing(skipped)))
    if unused:
        report.note("", say("formats.unused_codes", codes=listing(sorted(unused))))
    if flagged := [entry.flag for _, _, entry in placed if entry.flag]:
        report.note(
            "", say("formats.flags_kept", count=len(flagged), flags=listing(sorted(set(flagged))))
        )
    persons = {entry.figure.split("_")[0] for _, _, entry in placed}
    if "others" in persons and not persons & {"level", "unauthorised"}:
        report.note("", say("formats.looks_like_annex_h"))
    return placed
