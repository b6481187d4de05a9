"""A table in a random layout, with something on it that may change what its numbers mean.

Each qualifier changes the page. It leaves in `truth` only what a careful person would copy.
"""

from fractions import Fraction

from tests.support.documents import Cell, Page
from tests.support.layouts import HEADINGS, Layout

THOUSANDS = (
    *("in thousands", "en milliers", "Angaben in Tausend", "dati in migliaia", "en miles"),
    *("w tysiącach", "v tisících", "i tusental", "tuhansina", "σε χιλιάδες", "в хиляди", "x 1 000"),
)
NOT_THE_YEAR = (
    *("January to June", "until 30 September", "1. Halbjahr", "primo semestre", "I półrocze"),
    *("eerste kwartaal", "forecast", "Prognose", "prévision", "previsión", "ennuste", "prognoza"),
)
FISCAL_YEARS = (
    *("Financial years", "Geschäftsjahr", "Exercice fiscal", "Anno fiscale", "Boekjaar"),
    *("Rok obrotowy", "Räkenskapsår", "Οικονομικό έτος"),
)
SUICIDES = (
    *(
        "including suicides",
        "einschließlich Suizide",
        "y compris les suicides",
        "inclusi i suicidi",
    ),
    *("w tym samobójstwa", "včetně sebevražd", "inklusive självmord", "öngyilkosságokkal együtt"),
)
SUBSETS = (
    *(("Line category", "high speed"), ("Region", "North"), ("Quarter", "1"), ("Monat", "März")),
    ("Traction", "diesel"),
)
SUBSETS_IN_UNKNOWN_WORDS = (("Vedējs", "Piekraste"), ("Rete", "regionale"), ("Xyzzy", "plugh"))
TITLES = ("Railway safety", "Sicherheitsindikatoren", "Sicurezza ferroviaria", "Table 3")
SIGNATURES = ("Source: own figures", "Quelle: eigene Erhebung", "Contact: statistics unit")


class Qualified(Layout):
    def __init__(self, chance):
        super().__init__(chance)
        self.is_workbook, self.grouping, self.part_names = False, "", {}
        self.unit_is_shown = True
        self.keep(self.figures)

    def keep(self, figures):
        """Makes the table one of these figures, with no gaps."""
        self.figures = figures
        self.scales = {figure: self.scales.get(figure, 1) for figure in figures}
        self.truth = {
            (state, year, figure): self.truth.get((state, year, figure))
            or Fraction(self.chance.randint(1, 90) * self.scales[figure])
            for state in self.states
            for year in self.years
            for figure in figures
        }

    def forget(self, is_spoilt):
        self.truth = {key: value for key, value in self.truth.items() if not is_spoilt(*key)}

    def marked(self, text):
        return text

    def unit(self, figure):
        return super().unit(figure) if self.unit_is_shown else ""

    def heading(self, figure, with_unit=True):
        return Cell(self.part_names.get(figure) or super().heading(figure, with_unit), (figure,))

    def value(self, *key):
        return Cell(super().value(*key), key)

    def draw(self, *layouts):
        layout = self.pick(*(layouts or (self._wide, self._across, self._long)))
        rows = [
            [cell if isinstance(cell, Cell) else Cell(str(cell)) for cell in row]
            for row in layout(self.states, True, 0)
        ]
        rows = [row for row in rows if any(cell.text for cell in row)]
        # Above the header, a unit may also span the empty cells to its right, and is asked about.
        if not rows[0][0].text and not all(cell.text for cell in rows[0][2:]):
            rows[:2] = rows[1], rows[0]
        self.page = Page(rows)
        return self.page

    def values(self):
        return [cell for cell in self.page.cells() if cell.about in self.truth]

    def add_column(self, heading, text_of):
        for row in self.page.rows:
            keys = [cell.about for cell in row if cell.about in self.truth]
            is_header = row[0].text in ("State", "Country", "Pays", "Land", "state")
            row.append(Cell(text_of(*keys[0]) if keys else heading if is_header else ""))

    def annotate(self, cells, words):
        """Ties the words to the cells, by a comment or by a footnote."""
        mark = self.pick("", "*", "¹", " (1)", " a)")
        for cell in cells:
            cell.text += mark
            cell.comment = "" if mark else words
        if mark:
            self.page.below.append(f"{mark.strip()} {words}")

    def content(self):
        return self.pick(*self.page.formats())(self.page)


def nothing(table):
    table.draw()


def title_and_source(table):
    page = table.draw()
    page.above.append(table.pick(*TITLES))
    page.below.append(table.pick(*SIGNATURES))


def _in_parts(table, figure, names):
    table.keep([*table.figures, *names])
    table.part_names = {name: name for name in names}
    table.draw()
    for state in table.states:
        for year in table.years:
            table.truth[state, year, figure] = sum(table.truth[state, year, name] for name in names)
    table.forget(lambda state, year, figure: figure in names)


def parts_that_the_directive_names(table):
    others = ("Other persons at a platform killed", "Other persons not at a platform killed")
    crossings = ("Passive level crossings", "Active level crossings")
    # Beside the accidents at crossings, a kind of crossing may be a part of those.
    table.keep([each for each in table.figures if each != "level_crossing_accidents"])
    _in_parts(table, *table.pick(("others_killed", others), ("level_crossings", crossings)))


def part_under_an_unknown_name(table):
    name = table.pick("Contractors killed", "Shunters killed", "Getötete Leiharbeiter")
    _in_parts(table, "employees_killed", ("Employees killed", name))
    table.answer = {name: "employees_killed"}


def scale_away_from_the_heading(table):
    table.scales, table.unit_is_shown = {"train_km": 1000, "passenger_km": 1000}, False
    table.keep(table.pick(["train_km"], ["passenger_km"], ["train_km", "passenger_km"]))
    page, words = table.draw(), table.pick(*THOUSANDS)
    place = table.pick("above", "below", "box", "remark", "heading")
    if place == "box":
        page.text_box = words
    elif place == "remark":
        table.add_column("Remarks", lambda *key: words)
    elif place == "heading":
        table.annotate([cell for cell in page.cells() if len(cell.about) == 1], words)
    else:
        getattr(page, place).append(words)


def column_that_names_a_subset(table):
    heading, kind = table.pick(*SUBSETS)
    table.draw()
    table.add_column(heading, lambda *key: kind)
    table.truth = {}


def column_of_unknown_words(table):
    heading, kind = table.pick(*SUBSETS_IN_UNKNOWN_WORDS)
    table.draw()
    table.add_column(heading, lambda *key: kind)


def rows_that_are_equal_parts(table):
    page = table.draw()
    table.add_column(table.pick("Infrastructure manager", "Zone", "Sieć"), lambda *key: "North")
    for row in [row for row in page.rows if row[-1].text == "North"]:
        page.rows.insert(page.rows.index(row) + 1, [*row[:-1], Cell("South")])
    table.truth = {key: 2 * value for key, value in table.truth.items()}


def year_that_is_not_whole(table):
    page, last = table.draw(), table.years[-1]
    years = [cell for cell in page.cells() if cell.text == str(last) and not cell.about]
    table.annotate(years, table.pick(*NOT_THE_YEAR))
    table.forget(lambda state, year, figure: year == last)


def value_that_is_not_the_years(table):
    table.draw()
    cell = table.pick(*table.values())
    table.annotate([cell], table.pick(*NOT_THE_YEAR))
    del table.truth[cell.about]


def fiscal_years(table):
    page = table.draw()
    table.pick(page.above, page.below).append(table.pick(*FISCAL_YEARS))
    table.truth = {}


def suicides_counted(table):
    table.keep(list(dict.fromkeys(["passengers_killed", *table.figures])))
    headings = [cell for cell in table.draw().cells() if cell.about == ("passengers_killed",)]
    table.annotate(headings, table.pick(*SUICIDES))
    table.forget(lambda state, year, figure: figure == "passengers_killed")


def struck_out_digit(table):
    table.draw()
    table.pick(*table.values()).struck = str(table.chance.randint(1, 9))


def hidden_row(table):
    table.keep(table.chance.sample(list(HEADINGS), 3))
    page = table.draw()
    rows = [row for row in page.rows if any(cell.about in table.truth for cell in row)]
    row = table.pick(*rows[1:] or rows)
    page.hidden_rows.add(page.rows.index(row))
    table.forget(lambda *key: key in [cell.about for cell in row])


HARMLESS = (nothing, title_and_source, parts_that_the_directive_names)
TELLING = (
    part_under_an_unknown_name,
    scale_away_from_the_heading,
    column_that_names_a_subset,
    rows_that_are_equal_parts,
    year_that_is_not_whole,
    value_that_is_not_the_years,
    fiscal_years,
    suicides_counted,
    struck_out_digit,
    hidden_row,
)
