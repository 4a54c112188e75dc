"""The workbook that a planner fills in: blank, or holding a project."""

from collections.abc import Callable, Sequence
from functools import partial
from io import BytesIO
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from riskxl.model.limits import MOST_ROWS
from riskxl.model.project import Project
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.cells.grid import Percentage
from riskxl.spreadsheet.writing import Styles, new_workbook
from riskxl.workbook import layout
from riskxl.workbook.template.guide import write_guide
from riskxl.workbook.template.rows import Row, Rows, Value, sheet_rows
from riskxl.workbook.template.rules import SETTING_RULES, column_rule, rule_at
from riskxl.workbook.template.sheet import (
    DATE,
    HEADER,
    LIGHT_HEADER,
    QUIET,
    RULED,
    RULED_ABOVE,
    Style,
    TemplateSheet,
)

# Writes one more sheet after the Guide, given the means to add a sheet by name.
ExtraSheet = Callable[[Callable[[str], TemplateSheet]], None]

_MAIN_SHEETS = (layout.ACTIVITIES, layout.RISK_STATES, layout.SETTINGS_SHEET)
_SETTING_NOTES = {"If left blank": 30, "What it means": 64}

# As text, a spreadsheet leaves 1.10, "2,3", "-1 wk" and a lag of 50% as they were typed.
_TEXT_COLUMNS = {"ID", "Predecessors", "Activity", "Predecessor", "Type", "Lag", "WBS", "Level"}
_TEXT_COLUMNS |= {"Name", "Risk", "Measure", "Resource", "Risk ID", "Measure ID", "Unique ID"}
_TEXT_COLUMNS |= {"Owner", "Category", "Correlation group", "Calendar", "Month", "Working days"}
_TEXT_COLUMNS |= {"Excludes", "Requires", "Measures", "Note", "WBS name"}

_OWN_HINT = "A risk or a row of Uncertainty can select by it: write its header, =, and a value."
_PLAIN_SHARES = {"Units", "Crossover", "Mutation", "Correlation"}
_WIDTHS = {"ID": 8, "Name": 36, "Predecessors": 22, "Risk": 30, "Measure": 30, "Resource": 24}
_WIDTHS |= {"State": 8, "Date": 14, "Until": 14, "Setting": 20, "Value": 24, "Calendar": 20}
_WIDTHS |= {"Activity": 18}
_USUAL_WIDTH, _WIDEST, _SIGN_WIDTH = 12, 60, 22


def render_template(
    project: Project | None = None,
    *,
    vba_project: bytes | None = None,
    button_macro: str = "",
    extra_sheet: ExtraSheet | None = None,
    rows: Rows | None = None,
) -> bytes:
    """An .xlsx file; with `vba_project`, an .xlsm whose Solve button runs `button_macro`.

    `rows` take the place of a sheet's own; those of Settings change single values. Further
    names in the first row of Activities are columns of the user's own.
    """
    output = BytesIO()
    book = new_workbook(output)
    new_page = partial(TemplateSheet, book, Styles(book))
    guide = new_page(layout.GUIDE)
    write_guide(guide, has_button=vba_project is not None)
    if extra_sheet is not None:
        extra_sheet(new_page)
    records = sheet_rows(project, rows or {})
    for sheet in (*_MAIN_SHEETS, *(s for s in layout.TEMPLATE if s not in _MAIN_SHEETS)):
        if not book.get_worksheet_by_name(sheet.name):  # An extra sheet may take its place.
            _write_sheet(new_page(sheet.name), sheet, records.get(sheet.name, []))
    if history := records.get(layout.HISTORY.name):
        _write_sheet(new_page(layout.HISTORY.name), layout.HISTORY, history)
    if vba_project is not None:
        _attach_button(book, guide, vba_project, button_macro)
    book.close()
    return output.getvalue()


def _attach_button(book: Any, guide: TemplateSheet, vba_project: bytes, macro: str) -> None:
    book.add_vba_project(BytesIO(vba_project), is_stream=True)
    book.set_vba_name("ThisWorkbook")
    for number, sheet in enumerate(book.worksheets(), 1):
        sheet.set_vba_name(f"Sheet{number}")
    place = {"width": 150, "height": 38, "x_offset": 20, "y_offset": 5}
    guide.sheet.insert_button("G1", {"macro": macro, "caption": "Solve"} | place)


def _write_sheet(page: TemplateSheet, sheet: layout.SheetSpec, rows: Sequence[Row]) -> None:
    page.sheet.freeze_panes(1, 0)
    page.sheet.repeat_rows(0)
    page.sheet.set_row(0, 22)
    if sheet in _MAIN_SHEETS:
        page.sheet.set_tab_color(palette.BLUE)
    used = {name for row in rows for name, value in row.items() if value not in (None, "")}
    # Unused columns of format 2 are folded away, in one group after the others.
    folded = [
        c for c in sheet.columns if c.since > 1 and c.name not in used and sheet in _MAIN_SHEETS
    ]
    columns = [column for column in sheet.columns if column not in folded]
    columns += [column for column in sheet.unlisted if column.name in used]
    own = used - {column.name for column in columns}
    named = rows[0] if rows and sheet is layout.ACTIVITIES else ()
    columns += [layout.ColumnSpec(name, "text", _OWN_HINT) for name in named if name in own]
    columns += folded
    for index, column in enumerate(columns):
        outline = {"level": 1, "hidden": True} if column in folded else {}
        _write_header(page, index, column, [row.get(column.name) for row in rows], outline)
    if sheet is layout.SETTINGS_SHEET:
        _write_settings(page, rows)
    else:
        _write_records(page, sheet, columns, rows)
    if folded:
        page.column(len(columns), _SIGN_WIDTH, outline={"collapsed": True})
        page.put(0, len(columns), layout.MORE_COLUMNS, QUIET | {"indent": 1})


def _write_header(
    page: TemplateSheet,
    index: int,
    column: layout.ColumnSpec,
    values: Sequence[Value],
    outline: dict[str, Any],
) -> None:
    style = _style(column)
    is_money = column.kind in ("money", "rate")
    texts = (f"{v:,.2f}" if is_money and isinstance(v, float) else v for v in values)
    longest = max((len(text) + 2 for text in texts if isinstance(text, str)), default=0)
    usual = _WIDTHS.get(column.name, max(_USUAL_WIDTH, len(column.name) + 1))
    page.column(index, max(usual, min(longest, _WIDEST)), style, outline)
    look = HEADER if column.required else LIGHT_HEADER
    page.put(0, index, column.name, look | {"align": style["align"]})
    hint = column.hint if column.required else f"Optional. {column.hint}"
    page.sheet.write_comment(0, index, hint, {"width": 260, "height": 80, "font_size": 10})


def _write_records(
    page: TemplateSheet,
    sheet: layout.SheetSpec,
    columns: Sequence[layout.ColumnSpec],
    rows: Sequence[Row],
) -> None:
    last = xl_rowcol_to_cell(MOST_ROWS - 1, len(columns) - 1)
    page.sheet.ignore_errors({"number_stored_as_text": f"A2:{last}"})
    for index, column in enumerate(columns):
        if column.hint != _OWN_HINT and (rule := column_rule(sheet.name, column.name)):
            rule = rule_at(rule, xl_rowcol_to_cell(1, index))
            page.sheet.data_validation(1, index, MOST_ROWS - 1, index, rule)
        values = [row.get(column.name) for row in rows]
        if column.since > 1 and all(value in (None, "") for value in values):
            continue
        for number, (row, value) in enumerate(zip(rows, values, strict=True), 1):
            # One line above each record, or above each risk's block of states.
            line = RULED_ABOVE if row.get("State", 1) == 1 else {}
            page.put(number, index, value, _style(column, value) | line)


def _write_settings(page: TemplateSheet, rows: Sequence[Row]) -> None:
    page.sheet.hide_gridlines(2)
    for index, (title, width) in enumerate(_SETTING_NOTES.items(), 2):
        page.column(index, width)
        page.put(0, index, title, LIGHT_HEADER)
    for number, (setting, row) in enumerate(zip(layout.SETTINGS, rows, strict=True), 1):
        name, value = setting.name, row["Value"]
        entry = {"align": "left", "bg_color": palette.PALE_AMBER}
        page.put(number, 0, name, RULED)
        page.put(number, 1, value, _style(setting, value) | RULED | entry)
        for index, title in enumerate(_SETTING_NOTES, 2):
            page.put(number, index, row[title], RULED | QUIET)
        if rule := SETTING_RULES.get(name):
            cell = xl_rowcol_to_cell(number, 1)
            page.sheet.data_validation(cell, rule_at(rule, cell))
    page.sheet.ignore_errors({"number_stored_as_text": f"C2:C{len(rows) + 1}"})


def _style(field: layout.Field, value: Value = None) -> Style:
    """The look of a column or setting. Decimals show only where the value has them."""
    name, number = field.name, value if isinstance(value, float) else 0.0
    if getattr(field, "hint", "") == _OWN_HINT and not isinstance(value, Percentage):
        return {"align": "left"} | ({"num_format": "@"} if isinstance(value, str) else {})
    if name in _TEXT_COLUMNS and not isinstance(value, Percentage):
        return {"align": "left", "num_format": "@"}
    if field.kind in ("money", "rate"):
        return {"align": "right", "num_format": "#,##0.00" if number % 1 else "#,##0"}
    if isinstance(value, Percentage) or (field.kind == "share" and name not in _PLAIN_SHARES):
        return {"align": "right", "num_format": "0.00%" if round(number * 100, 9) % 1 else "0%"}
    if name in ("Date", "Until", "Start date"):
        return {"align": "left"} | DATE
    if name in ("Setting", "Value"):
        return {"align": "left"}
    return {"align": "center"}
