"""xlsx, xls and ods workbooks, from bytes to cells."""

import datetime
import io
import zipfile
from decimal import Decimal

from railcst.text import say

from .._sheet import Cell, Rescaled, Sheet, cell_at, clean
from ..errors import BadValueError, InputError, Report, verbatim
from ..limits import check_extent
from .ods import ods_cells
from .other_formats import refuse_old_office
from .seen import PLAIN, Extras, Filled, strike_out, without_hidden
from .xlsx import xlsx_cells


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return bool({"xl/workbook.xml", "content.xml"}.intersection(archive.namelist()))


def _cell(value: object) -> Cell:
    if isinstance(value, datetime.datetime):
        return value.date()
    if isinstance(value, datetime.date):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A spreadsheet holds 15 digits; any more are noise from binary floats.
        return Decimal(f"{value:.15g}")
    return clean(str(value))


def _scan(archive: zipfile.ZipFile, extras: dict[str, Extras]) -> dict[str, list[Filled]]:
    """For each sheet that holds anything, its cells that calamine would get wrong."""
    extents: dict[str, tuple[int, int]] = {}
    special: dict[str, list[Filled]] = {}
    all_rows = all_cells = 0
    cells_of = xlsx_cells if "xl/workbook.xml" in archive.namelist() else ods_cells
    for cell in cells_of(archive, extras):
        height, width = extents.get(cell.sheet, (0, 0))
        extents[cell.sheet] = grown = max(height, cell.row + 1), max(width, cell.column + 1)
        all_rows += grown[0] - height
        all_cells += grown[0] * grown[1] - height * width
        check_extent(all_rows, all_cells)
        found = special.setdefault(cell.sheet, [])
        if cell.text or cell.span != (1, 1) or cell.look is not PLAIN:
            found.append(cell)
    return special


def _put(rows: list[list[Cell]], cell: Filled) -> None:
    rows.extend([] for _ in range(cell.row + 1 - len(rows)))
    rows[cell.row].extend([""] * (cell.column + 1 - len(rows[cell.row])))
    rows[cell.row][cell.column] = clean(cell.text)


def _as_seen(sheet: Sheet, cells: list[Filled], extras: Extras, report: Report) -> Sheet:
    for cell in (each for each in cells if each.row < len(sheet.rows)):
        value = cell_at(sheet.rows[cell.row], cell.column)
        if cell.is_corrected and not cell.look.struck:
            report.note(sheet.where(cell.row, cell.column), say("formats.struck_out"))
        if isinstance(value, Decimal) and cell.look.remark:
            comment = sheet.comments.get((cell.row, cell.column), "")
            sheet.comments[cell.row, cell.column] = f"{cell.look.remark} {comment}".strip()
        if isinstance(value, Decimal) and cell.look.hidden:
            reason = say("formats.hidden_cells")
            report.note(sheet.where(cell.row, cell.column), reason)
            report.skip(sheet.reference(cell.row, cell.column), value, reason)
            sheet.rows[cell.row][cell.column] = ""
        elif isinstance(value, Decimal) and cell.look.divisor != 1:
            sheet.rows[cell.row][cell.column] = rescaled = Rescaled(value)
            rescaled.divisor = cell.look.divisor
    strike_out(sheet, ((each.row, each.column) for each in cells if each.look.struck), report)
    return without_hidden(sheet, extras, report)


def _read(content: bytes, archive: zipfile.ZipFile | None, report: Report) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    extras: dict[str, Extras] = {}
    special = _scan(archive, extras) if archive else None
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    all_rows = all_cells = 0
    for about in (each for each in book.sheets_metadata if special is None or each.name in special):
        source, cells = book.get_sheet_by_name(about.name), (special or {}).get(about.name, [])
        height, width = (each + 1 for each in source.end or (-1, -1))
        all_rows, all_cells = all_rows + height, all_cells + height * width
        check_extent(all_rows, all_cells)
        rows = [[_cell(value) for value in row] for row in source.to_python(skip_empty_area=False)]
        for cell in (each for each in cells if each.text):
            _put(rows, cell)
        merged = [(*first, *last) for first, last in source.merged_cell_ranges or ()]
        merged += (
            (c.row, c.column, c.row + c.span[0] - 1, c.column + c.span[1] - 1) for c in cells
        )
        extra = extras.get(about.name, Extras())
        sheet = Sheet(
            about.name,
            rows,
            merged=tuple(each for each in merged if each[:2] != each[2:]),
            hidden=about.visible != SheetVisibleEnum.Visible,
            hides_raised_text=archive is None,
            comments={place: text for place, text in extra.comments.items() if text},
            loose_text=[(f"sheet {about.name!r}, a text box", box) for box in extra.boxes if box],
        )
        sheets.append(sheet if sheet.hidden else _as_seen(sheet, cells, extra, report))
    for name, extra in extras.items():
        if name not in (special or {}) and any(extra.boxes):
            boxes = [(f"sheet {name!r}, a text box", box) for box in extra.boxes if box]
            sheets.append(Sheet(name, [], loose_text=boxes))
    return sheets


def workbook_sheets(content: bytes, archive: zipfile.ZipFile | None, report: Report) -> list[Sheet]:
    """With no archive, it is an old xls."""
    try:
        return _read(content, archive, report)
    except (BadValueError, InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust is no Exception.
        if archive is None:
            refuse_old_office(content)
        code = "formats.damaged_workbook" if archive else "formats.damaged_old_workbook"
        raise BadValueError(say(code, detail=verbatim(clean(str(error))))) from error
