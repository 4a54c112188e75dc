"""What goes into an imported workbook beside its project: identities, and the user's own cells."""

from collections.abc import Callable, Iterator

from riskxl.importers.check.sheet import write_import_check
from riskxl.importers.read import ImportedSchedule
from riskxl.importers.risks.file import REGISTER
from riskxl.spreadsheet.cells.grid import Cell, Grid, Measured, Padded, Percentage
from riskxl.spreadsheet.cells.text import cell_text, is_blank
from riskxl.workbook import layout
from riskxl.workbook.proposal.header import register_header
from riskxl.workbook.tables.headers.header_row import find_header
from riskxl.workbook.template.columns import write_columns
from riskxl.workbook.template.rows import Row, Rows, Value, calendar_rows, sheet_rows
from riskxl.workbook.template.sheet import LIGHT_HEADER, Style, TemplateSheet

# A sheet in the user's own layout is copied beside the template's, and is read in its place.
_COPIES = {layout.RISK_STATES: REGISTER, layout.SCALES: "Risk Scales"}
_NARROWEST, _WIDEST = 10, 45


def ready_rows(schedule: ImportedSchedule) -> Rows:
    """The rows that take the place of those which the project alone would give."""
    project, shape = schedule.project, schedule.risks.shape
    activities = sheet_rows(project, {})[layout.ACTIVITIES.name]
    for row, activity in zip(activities, project.activities, strict=True):
        row["Distribution"] = None  # A typed one is among the cells.
        for header, cells in schedule.risks.cells.items():
            row[header] = _value(cells[activity.id]) if activity.id in cells else row.get(header)
    return {
        **calendar_rows(project, shape or "PERT", schedule.risks.typed),
        layout.ACTIVITIES.name: activities,
        layout.SETTINGS_SHEET.name: [{"Setting": "Distribution", "Value": shape}],
        **{
            sheet.name: list(_template_rows(sheet, grid))
            for sheet, grid in schedule.risks.sheets.items()
            if _fits_template(sheet, grid, schedule)
        },
    }


def write_extra_sheets(
    schedule: ImportedSchedule, new_sheet: Callable[[str], TemplateSheet]
) -> None:
    """Import Check and Import Record, and the sheets that the template has no columns for."""
    write_import_check(schedule.check, new_sheet)
    for sheet, grid in schedule.risks.sheets.items():
        if sheet is layout.COLUMNS:
            write_columns(new_sheet(sheet.name), grid)
        elif not _fits_template(sheet, grid, schedule):
            _copy(sheet, grid, new_sheet(_COPIES.get(sheet, sheet.name)))
    page = new_sheet(layout.IMPORT_RECORD)
    page.sheet.hide()
    for row, text in enumerate(schedule.record):
        page.put(row, 0, text, {})


def _columns(sheet: layout.SheetSpec, grid: Grid) -> dict[int, layout.ColumnSpec]:
    """The template's columns that the first row names exactly, each once."""
    named = {column.name: column for column in (*sheet.columns, *sheet.unlisted)}
    return {at: named.pop(str(cell)) for at, cell in enumerate(grid[0]) if cell in named}


def _fits_template(sheet: layout.SheetSpec, grid: Grid, schedule: ImportedSchedule) -> bool:
    """Whether the template's sheet can hold every cell, and would read it the same."""
    keeps_layout = sheet is layout.RISK_STATES and schedule.risks.keeps_layout
    if not grid or getattr(grid, "merges", None) or keeps_layout:
        return False
    columns = _columns(sheet, grid)
    names = {column.name for column in columns.values()}
    needed = {layout.RISK_STATES: {"Activity", "Measure"}, layout.UNCERTAINTY: {"Activity"}}
    return names >= needed.get(sheet, {"Level"}) and all(
        at in columns or is_blank(cell) for row in grid[1:] for at, cell in enumerate(row)
    )


def _template_rows(sheet: layout.SheetSpec, grid: Grid) -> Iterator[Row]:
    columns = _columns(sheet, grid)
    for cells in grid[1:]:
        filled = ((columns[at], cell) for at, cell in enumerate(cells) if not is_blank(cell))
        yield {column.name: _value(cell, column.kind == "share") for column, cell in filled}


def _value(cell: Cell, shown_as_percent: bool = False) -> Value:
    """A cell to write. As text, a score stays a score in a column that shows percentages."""
    if isinstance(cell, Measured):
        return f"{cell_text(cell)} {cell.unit}"
    if isinstance(cell, bool | Padded) or not isinstance(cell, Value | int):
        return cell_text(cell)
    is_bare = isinstance(cell, int | float) and not isinstance(cell, Percentage) and abs(cell) >= 1
    return cell_text(cell) if shown_as_percent and is_bare else cell


def _copy(sheet: layout.SheetSpec, grid: Grid, page: TemplateSheet) -> None:
    """Every cell in its own place, so that the user finds the sheet as it was."""
    header = register_header(grid) if sheet is layout.RISK_STATES else find_header(sheet, grid)
    header_rows = range(header.row, header.last_row + 1) if header else range(0)
    page.sheet.freeze_panes(header_rows.stop, 0)
    page.sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{len(grid)}"})
    widths: dict[int, int] = {}
    reached: dict[int, int] = {}
    for column, first, last in sorted(getattr(grid, "merges", ())):
        if reached.get(column, -1) < first < last < len(grid):
            page.sheet.merge_range(first, column, last, column, "")
            reached[column] = last
    for row, cells in enumerate(grid):
        for column, cell in enumerate(cells):
            if cell is None and row not in header_rows:
                continue
            style: Style = {"align": "left", "valign": "top", "text_wrap": row >= header_rows.start}
            if isinstance(cell, str | Padded):
                style["num_format"] = "@"
            elif isinstance(cell, Percentage):
                style["num_format"] = "0.00%" if round(cell * 100, 9) % 1 else "0%"
            page.put(
                row, column, _value(cell), style | LIGHT_HEADER if row in header_rows else style
            )
            if row >= header_rows.start:
                widths[column] = max(widths.get(column, _NARROWEST), len(cell_text(cell)) + 2)
    for column, width in widths.items():
        page.column(column, min(width, _WIDEST))
