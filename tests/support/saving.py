"""A table, saved in the ways that people save one."""

import csv
import gzip
import io
import json

import xlsxwriter
from odf import opendocument, table, text


def grid(content):
    return list(csv.reader(io.StringIO(content)))


def delimited(rows, delimiter=",", encoding="utf-8", **options):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, **options).writerows(rows)
    return out.getvalue().encode(encoding)


def typed(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


def xlsx(*sheets, **named):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for name, rows in (*((None, each) for each in sheets), *named.items()):
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, [typed(cell) for cell in row])
    return out.getvalue()


def ods(rows):
    book, sheet, out = (
        opendocument.OpenDocumentSpreadsheet(),
        table.Table(name="Data"),
        io.BytesIO(),
    )
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for cell in row:
            kind = (
                {"valuetype": "float", "value": cell}
                if typed(cell) != cell
                else {"valuetype": "string"}
            )
            line.addElement(element := table.TableCell(**kind))
            element.addElement(text.P(text=cell))
    book.spreadsheet.addElement(sheet)
    book.write(out)
    return out.getvalue()


def each_cell(rows, change):
    return [
        rows[0],
        *(
            [change(name, cell) for name, cell in zip(rows[0], row, strict=True)]
            for row in rows[1:]
        ),
    ]


def grouped(rows, mark):
    big = lambda name, cell: name.endswith("_km") and cell  # noqa: E731
    return each_cell(rows, lambda n, c: f"{int(c):,}".replace(",", mark) if big(n, c) else c)


def continental(rows):
    return each_cell(
        grouped(rows, "_"),
        lambda n, c: c.replace(".", ",").replace("_", ".") if c[:1].isdigit() else c,
    )


WAYS = {
    "tsv": lambda rows: delimited(rows, "\t"),
    "bom": lambda rows: delimited(rows, encoding="utf-8-sig"),
    "utf-16": lambda rows: delimited(rows, "\t", "utf-16"),
    "cp1252": lambda rows: delimited([["Sécurité"], *rows], encoding="cp1252"),
    "all quoted": lambda rows: delimited(rows, quoting=csv.QUOTE_ALL),
    "old mac": lambda rows: delimited(rows, lineterminator="\r"),
    "gzip": lambda rows: gzip.compress(delimited(rows)),
    "continental": lambda rows: delimited(continental(rows), ";"),
    "thousands": lambda rows: delimited(grouped(rows, ",")),
    "thin spaces": lambda rows: delimited(grouped(rows, "\u202f")),
    "shouting": lambda rows: delimited(
        [[f" {c.upper().replace('_', ' ')} " for c in rows[0]], *rows[1:]]
    ),
    "reversed": lambda rows: delimited([row[::-1] for row in rows]),
    "framed": lambda rows: delimited(
        [["Annual report"], [], rows[0], [], *rows[1:], [], ["Source: own"]]
    ),
    "json": lambda rows: json.dumps(
        [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    ).encode(),
    "xlsx": lambda rows: xlsx([["Cover"]], [["Annual report"], [], *rows]),
    "ods": ods,
}
