"""Charts that Word draws itself, each with the workbook in which its data can be edited."""

import io
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache
from math import floor, log10

import xlsxwriter
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml.ns import nsdecls, nsmap
from docx.shared import Cm
from jinja2 import Environment, PackageLoader, Template
from xlsxwriter.utility import xl_col_to_name

from railcst.explain import svg
from railcst.explain.plot import Look, Plot
from railcst.explain.words import Chart

from . import markup

_AMBER = "#c98a2b"


@dataclass(frozen=True)
class _Pen:
    colour: str
    marker: str = ""
    dash: str = ""
    """Without one, no line joins the values."""


_PENS = {
    Look.DOTS: _Pen(svg.BLUE, marker="circle"),
    Look.OTHER_DOTS: _Pen(svg.RED, marker="diamond"),
    Look.TICKS: _Pen(svg.INK, marker="dash"),
    Look.OTHER_TICKS: _Pen(_AMBER, marker="diamond"),
    Look.LIMIT: _Pen(svg.INK, dash="solid"),
    Look.TOLERANCE: _Pen(_AMBER, dash="dashDot"),
    Look.DASHED: _Pen(svg.RED, dash="dash"),
    Look.DOTTED: _Pen(svg.RED, dash="sysDot"),
}


@cache
def _template() -> Template:
    templates = Environment(loader=PackageLoader(__package__, "."), autoescape=True)
    templates.globals |= {"pens": _PENS, "grid": svg.GRID, "letter": xl_col_to_name}
    return templates.get_template("chart.xml")


def _legible(plot: Plot) -> Plot:
    return replace(
        plot,
        measure=markup.legible(plot.measure),
        places=tuple(map(markup.legible, plot.places)),
        curves=tuple(replace(each, label=markup.legible(each.label)) for each in plot.curves),
    )


def _workbook(plot: Plot, made: datetime) -> bytes:
    stream = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(stream, options) as book:
        book.set_properties({"created": made})
        sheet = book.add_worksheet("Data")
        sheet.set_column(0, len(plot.curves), 24)
        sheet.write_column(0, 0, (plot.measure, *plot.places))
        for column, curve in enumerate(plot.curves, 1):
            sheet.write_column(0, column, (curve.label, *curve.values))
    return stream.getvalue()


def _axis_start(plot: Plot) -> float:
    """Left to itself, LibreOffice starts a logarithmic axis at 1 if any value is zero."""
    if not plot.logarithmic:
        return 0
    lowest = min((value for each in plot.curves for value in each.values if value), default=1)
    return float(f"1e{floor(log10(lowest))}")


def _embed(plot: Plot, document: Part, number: int, made: datetime) -> str:
    """Gives the id by which the document refers to the chart."""
    address = PackURI(f"/word/embeddings/chart{number}.xlsx")
    book = Part(address, CONTENT_TYPE.SML_SHEET, _workbook(plot, made))
    content = _template().render(plot=plot, start=_axis_start(plot), workbook="rId1").encode()
    drawn = Part(PackURI(f"/word/charts/chart{number}.xml"), CONTENT_TYPE.DML_CHART, content)
    drawn.load_rel(RELATIONSHIP_TYPE.PACKAGE, book, "rId1")
    return document.relate_to(drawn, RELATIONSHIP_TYPE.CHART)


def figure(chart: Chart, document: Part, number: int, made: datetime) -> str:
    """Adds the chart's parts to the document, and gives its caption and its paragraph."""
    relation = _embed(_legible(chart.plot), document, number, made)
    height = Cm(9 if chart.plot.logarithmic else 6.5)
    name, description = markup.escaped(chart.title), markup.escaped(chart.description)
    drawing = (
        f"<w:r><w:drawing><wp:inline {nsdecls('wp', 'a', 'c', 'r')}>"
        f'<wp:extent cx="{Cm(16.9)}" cy="{height}"/>'
        f'<wp:docPr id="{number}" name="{name}" descr="{description}"/>'
        f'<a:graphic><a:graphicData uri="{nsmap["c"]}"><c:chart r:id="{relation}"/>'
        "</a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
    )
    return markup.caption("Figure", chart.title) + markup.paragraph("Figure", drawing)
