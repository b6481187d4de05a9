"""One true table, laid out at random as officials do."""

import io
import zipfile
from fractions import Fraction

import xlsxwriter

from tests.support.saving import delimited

HEADINGS = {
    "passengers_killed": [
        "Passengers killed",
        "Killed (passengers)",
        "Voyageurs tués",
        "Getötete Fahrgäste",
    ],
    "employees_seriously_injured": [
        "Employees seriously injured",
        "Serious injuries: staff",
        "Personnel grièvement blessé",
        "Schwerverletzte Bedienstete",
    ],
    "accidents": [
        "Significant accidents",
        "Total accidents",
        "Nombre d'accidents",
        "Unfälle insgesamt",
    ],
    "level_crossing_accidents": [
        "Level crossing accidents",
        "Accidents aux passages à niveau",
        "Unfälle an Bahnübergängen",
    ],
    "rolling_stock_accidents": [
        "Accidents to persons",
        "Accidents de personnes",
        "Personenunfälle",
    ],
    "train_km": ["Train-km", "Train kilometres", "Trains-km", "Zugkilometer"],
    "passenger_train_km": ["Passenger train-km", "Train-km (passenger)", "Personenzugkilometer"],
    "passenger_km": ["Passenger-km", "Voyageurs-km", "Personenkilometer"],
    "track_km": ["Track-km", "Length of tracks (km)", "Gleiskilometer"],
}
_SIZES = {"train_km": 10**5, "passenger_train_km": 10**5, "passenger_km": 10**6, "track_km": 7}
_UNITS = {10**6: ["million", "millions", "Mio.", "10^6"], 1000: ["thousand", "1 000", "Tsd."]}
_NAMES = {"state": ["State", "Country", "Pays", "Land"], "year": ["Year", "Année", "Jahr"]}


class Layout:
    def __init__(self, chance):
        self.chance, self.merged, self.options = chance, [], {}
        self.states = chance.sample(["QM", "QN", "QO"], self.pick(1, 1, 2))
        self.years = list(range(2021, 2021 + self.pick(1, 2, 3)))
        self.figures = chance.sample(list(HEADINGS), self.pick(2, 3, 5))
        self.truth = {
            (state, year, figure): None
            if self.now_and_then(0.05)
            else Fraction(
                chance.randint(100, 3000) * _SIZES[figure]
                if figure in _SIZES
                else chance.randint(0, 130)
            )
            for state in self.states
            for year in self.years
            for figure in self.figures
        }
        self.scales = {
            f: self.pick(1, 1000, 10**6) if _SIZES.get(f, 0) > 7 else 1 for f in self.figures
        }
        self.is_workbook, self.decimal = self.now_and_then(0.4), self.pick(".", ",")
        self.grouping = self.pick("", "", " ", {".": ",", ",": "."}[self.decimal])

    def pick(self, *choices):
        return self.chance.choice(choices)

    def now_and_then(self, share=0.15):
        return self.chance.random() < share

    def marked(self, text):
        return (
            f"{text}{self.pick('¹', '*', ' (1)', '²⁾', ' a)')}" if self.now_and_then(0.1) else text
        )

    def unit(self, figure):
        return self.pick(*_UNITS.get(self.scales[figure], [""]))

    def heading(self, figure, with_unit=True):
        unit = self.unit(figure) * with_unit
        return self.marked(self.pick(*HEADINGS[figure]) + f" ({unit})" * bool(unit))

    def value(self, state, year, figure):
        if (true := self.truth[state, year, figure]) is None:
            return self.pick("", ":", "n.d.", "-", "..", "x")
        value = float(true / self.scales[figure])
        if self.is_workbook and not self.now_and_then():
            return value
        text = f"{value:_.6f}".rstrip("0").rstrip(".")
        return self.marked(text.replace(".", self.decimal).replace("_", self.grouping))

    def _wide(self, states, named, top):
        figures, unit_row = (
            self.chance.sample(self.figures, len(self.figures)),
            self.now_and_then(0.3),
        )
        start = [self.pick(*_NAMES["state"])] * named + [self.pick(*_NAMES["year"])]
        rows = [start + [self.heading(figure, not unit_row) for figure in figures]]
        if unit_row:
            units = [""] * len(start) + [self.unit(figure) for figure in figures]
            rows.insert(self.pick(0, 1), units)
        for state in states:
            if named and self.is_workbook and len(self.years) > 1 and self.now_and_then(0.5):
                self.merged.append(
                    (top + len(rows), 0, top + len(rows) + len(self.years) - 1, 0, state)
                )
            for year in self.years:
                rows.append(
                    [state] * named
                    + [self.marked(year)]
                    + [self.value(state, year, f) for f in figures]
                )
            if self.now_and_then():
                rows.append(
                    [state] * named
                    + [self.pick("Total", "Average", "Moyenne")]
                    + [777] * len(figures)
                )
            rows += [[]] * self.now_and_then()
        if named and self.now_and_then():
            rows.append(["EU-27", self.years[-1]] + [777] * len(figures))
        return rows

    def _across(self, states, named, top):
        extra = [self.pick("Total", "Average")] * self.now_and_then()
        corner = ["State"] * named + [self.pick("Indicator", "", "Kennzahl")]
        rows = [corner + [self.marked(year) for year in self.years] + extra]
        for state in states:
            for figure in self.figures:
                values = [self.value(state, year, figure) for year in self.years]
                rows.append([state] * named + [self.heading(figure)] + values + [777] * len(extra))
        return rows

    def _long(self, states, named, top):
        has_unit = self.now_and_then(0.5)
        rows = [["state"] * named + ["year", "figure", *["unit"] * has_unit, "value"]]
        for state, year, figure in (key for key in self.truth if key[0] in states):
            what = [self.heading(figure, not has_unit), *[self.unit(figure)] * has_unit]
            rows.append([state] * named + [year, *what, self.value(state, year, figure)])
        return rows

    def sheets(self):
        where = self.pick("column", "column", "title", *["sheet"] * self.is_workbook)
        if len(self.states) == 1 and self.now_and_then():
            where, self.options = "sender", {"state": self.states[0]}
        together = where == "column" and self.now_and_then(0.7)
        rows, sheets = [["Annual safety report"], []] * self.now_and_then(0.3), {}
        for states in [self.states] if together else [[each] for each in self.states]:
            if where == "title":
                rows += [[f"Safety indicators: {states[0]}"], *[[]] * self.now_and_then(0.5)]
            rows += self.pick(self._wide, self._across, self._long)(
                states, where == "column", len(rows)
            )
            rows += [[], ["¹ provisional"], ["Source: own figures"], []][: self.pick(1, 1, 4)]
            if where == "sheet":
                sheets[states[0]], rows = rows, []
        return sheets or {"Data": rows}

    def content(self):
        sheets, out = self.sheets(), io.BytesIO()
        if not self.is_workbook:
            delimiter = self.pick(";", "\t", "," if self.decimal == "." else ";")
            content = delimited(sheets["Data"], delimiter, self.pick("utf-8", "utf-16"))
        else:
            with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
                for name, rows in sheets.items():
                    self._write(book, book.add_worksheet(name), rows)
                if self.now_and_then():
                    draft = book.add_worksheet("Draft")
                    draft.write_row(0, 0, ["State", "Year", "Accidents"])
                    draft.write_row(1, 0, ["QM", 2019, 777])
                    draft.hide()
            content = out.getvalue()
        if self.now_and_then(0.1):
            with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
                archive.writestr("folder/return", content)
            return packed.getvalue()
        return content

    def _write(self, book, sheet, rows):
        raised = book.add_format({"font_script": 1})
        for *extent, text in self.merged:
            sheet.merge_range(*extent, text)
        covered = {(r, 0) for top, _, bottom, _, _ in self.merged for r in range(top, bottom + 1)}
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if isinstance(cell, str) and cell.endswith("¹") and cell[:-1]:
                    sheet.write_rich_string(number, column, cell[:-1], raised, "1")
                elif (number, column) not in covered:
                    sheet.write(number, column, cell)
