"""Which format a workbook is read in, and what to tell where another would read it otherwise."""

import re
from dataclasses import replace

from riskxl.spreadsheet.cells.grid import RUN_LOG, Grids
from riskxl.spreadsheet.cells.text import cell_text, quoted
from riskxl.spreadsheet.cells.values import parse_number
from riskxl.workbook import layout
from riskxl.workbook.layout import FORMAT, Format
from riskxl.workbook.risks.column_map import ColumnMap
from riskxl.workbook.sheets.settings import read_settings
from riskxl.workbook.tables.findings import Findings
from riskxl.workbook.tables.headers.header_row import vocabulary_of
from riskxl.workbook.tables.sheets import Sheets, is_new_input, is_result_sheet
from riskxl.workbook.tables.table import Table

# The newest format that each earlier release knew.
_RELEASES = {"0.1": 1, "0.2": 2}


def format_of(grids: Grids) -> Format:
    """Formats 1 and 2 share their names. Raises `InputError` for a later one than ours."""
    name = Sheets(grids, Findings()).find(layout.SETTINGS_SHEET)
    values = read_settings(name, grids, Findings(), Format(None))
    values.table.findings = Findings()
    number = values.read("Format", parse_number)
    if number is not None and number not in range(1, FORMAT + 1):
        reason = f"this riskxl reads formats up to {FORMAT}. Upgrade it"
        values.error("Format", reason if number > FORMAT else f"it must be {FORMAT}")
    values.table.findings.raise_errors()
    if number is not None:
        return Format(int(number), max(2, int(number)), int(number))
    logs = (g for name, g in grids.items() if name.startswith(RUN_LOG) and is_result_sheet(g))
    text = " ".join(cell_text(cell) for grid in logs for row in grid for cell in row)
    release = re.search(r"Version +riskxl (\d+\.\d+)", text)
    return Format(None, FORMAT, _RELEASES.get(release[1], FORMAT) if release else FORMAT)


def format_of_sheet(format_: Format, name: str, grids: Grids, is_older: bool) -> Format:
    """A sheet that format 1 did not read is not held to its rules. An older one has its names."""
    if format_.stated == 1 and is_new_input(name, grids):
        format_ = replace(format_, stated=None)
    return replace(format_, newest=1) if is_older else format_


def warn_of_other_formats(
    format_: Format,
    grids: Grids,
    names: dict[layout.SheetSpec, str],
    tables: dict[layout.SheetSpec, Table],
    columns: ColumnMap,
) -> None:
    """Name what counts now and did not when the workbook was made, and what waits for Format 3."""
    if format_.known == FORMAT:
        return
    register, findings = columns.table, columns.table.findings
    news = "which is new in Format 2. If it is not that, rename it; else set Format to 2 or 3."
    if format_.stated is None:
        news = "which riskxl did not do when it last solved this workbook. If it is not that, "
        news += "rename it; else set Format to 3."
    is_left = format_.newest < FORMAT
    later = f"is left alone: Format 3 reads it as {{}}. For it to count, set Format to {FORMAT}."

    def tell(what: str, meaning: str, sheet: str, place: tuple[int, int] | None = None) -> None:
        reading = later.format(meaning) if is_left else f"is read as {meaning}, {news}"
        findings.warn(f"{what} {reading}", sheet, place)

    others = Sheets(grids, Findings(), FORMAT if is_left else 2).find_all()
    older, newer = (names, others) if is_left else (others, names)
    for sheet, name in newer.items():
        if older.get(sheet) != name and (is_left or sheet is not layout.COLUMNS):
            tell("This sheet", sheet.name, name)
    for line in columns.lines(""):
        if meaning := columns.added.get((line.place, line.word)):
            what = (
                f"The word {quoted(line.word)}"
                if line.word
                else f"The column {quoted(line.header)}"
            )
            tell(what, meaning, register.name, (columns.header_row, line.place))
    scales = tables[layout.SCALES]
    for text in scales.other_headers if is_left else [h.text for h in scales.headings.values()]:
        then, now = (vocabulary_of(layout.SCALES, newest).matches(text) for newest in (2, FORMAT))
        if now and not then:
            tell(f"The column {quoted(text)}", now[0].item.name, scales.name)
    for table in tables.values() if format_.known == 1 else ():
        if table.records and is_new_input(table.name, grids):
            if table is register:
                message = f"This sheet is read as {layout.RISK_STATES.name}, {news}"
                findings.warn(message, table.name)
            continue
        for heading in (*table.headings.values(), *table.joined):
            name = heading.item.name
            if heading.is_new and table.has(name) and heading.item.kind != "text":
                findings.warn(
                    f"{quoted(heading.text)} is read as {name}, {news}", table.name, heading.place
                )
            elif table is register and name in columns.in_levels:
                table.warn(name, f"{name} is read as levels of Scales, {news}")
