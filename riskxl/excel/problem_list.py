"""The Problems sheet: each problem of the input, with a link to its cell."""

from collections.abc import Collection, Sequence

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from riskxl.model.errors import Problem
from riskxl.model.wording import counted
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.cells.grid import RESULT_MARK
from riskxl.spreadsheet.writing import (
    Styles,
    free_sheet_name,
    one_line,
    wrapped_lines,
)

PROBLEMS = "Problems"

_WHERE_PIXELS, _WHAT_PIXELS = 190, 760
_HEADER_ROW = 4


def write_problems(
    problems: Sequence[Problem], taken: Collection[str], refused: bool, workbook: Workbook
) -> None:
    """Add the sheet. Unless the input is `refused`, the problems are warnings."""
    styles = Styles(workbook)
    sheet = workbook.add_worksheet(free_sheet_name(PROBLEMS, taken))
    sheet.hide_gridlines(2)
    sheet.set_tab_color(palette.RED if refused else palette.AMBER)
    sheet.set_column_pixels(0, 0, _WHERE_PIXELS)
    sheet.set_column_pixels(1, 1, _WHAT_PIXELS)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    _write_heading(sheet, styles, len(problems), refused)
    for row, problem in enumerate(problems, _HEADER_ROW + 1):
        _write_problem(sheet, styles, row, problem)


def _write_heading(sheet: Worksheet, styles: Styles, count: int, refused: bool) -> None:
    if refused:
        title = f"{counted(count, 'problem')} to mend"
        advice = "Click a cell's name to go to it. Mend each, then click Solve again."
    else:
        title = counted(count, "warning")
        advice = "Click a cell's name to go to it. If all is as you meant it, click Solve."
    sheet.write_string(0, 0, RESULT_MARK, styles(font_size=8, font_color=palette.GREY))
    sheet.write_string(1, 0, title, styles(font_size=18, bold=True, font_color=palette.NAVY))
    sheet.set_row_pixels(1, 36)
    sheet.write_string(2, 0, advice, styles(font_color=palette.GREY))
    header = styles(bold=True, font_color=palette.WHITE, bg_color=palette.NAVY)
    sheet.write_row(_HEADER_ROW, 0, ("Where", "What is wrong" if refused else "Warning"), header)
    sheet.set_row_pixels(_HEADER_ROW, 24)
    sheet.freeze_panes(_HEADER_ROW + 1, 0)


def _write_problem(sheet: Worksheet, styles: Styles, row: int, problem: Problem) -> None:
    plain = styles(text_wrap=True, bottom=1, bottom_color=palette.LIGHT_GREY)
    where, where_style = "", plain
    if problem.sheet is not None:
        where = f"{problem.sheet}, {problem.cell}" if problem.cell else problem.sheet
        where_style = styles.changed(plain, font_color=palette.BLUE, underline=1)
        quoted = problem.sheet.replace("'", "''")
        sheet.write_url(row, 0, f"internal:'{quoted}'!{problem.cell or 'A1'}")
    where, what = one_line(where), one_line(problem.message)
    styles.write_text(sheet, row, 0, where, where_style)
    styles.write_text(sheet, row, 1, what, plain)
    lines = max(wrapped_lines(where, _WHERE_PIXELS - 12), wrapped_lines(what, _WHAT_PIXELS - 12))
    sheet.set_row_pixels(row, min(17 * lines + 7, 500))
