"""Which format a workbook is read in, and what to tell where another would read it otherwise."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from riskxl.spreadsheet.cells.grid import RUN_LOG, Grids
from riskxl.spreadsheet.cells.text import cell_text, quoted, says_nothing
from riskxl.spreadsheet.cells.values import parse_number
from riskxl.workbook import layout
from riskxl.workbook.layout import FORMAT, Format
from riskxl.workbook.risks.column_map import ColumnMap
from riskxl.workbook.sheets.settings import read_settings
from riskxl.workbook.tables.findings import Findings, Place
from riskxl.workbook.tables.headers.header_row import vocabulary_of
from riskxl.workbook.tables.sheets import Sheets, is_new_input, is_result_sheet, is_table
from riskxl.workbook.tables.table import Table

Tables = Mapping[layout.SheetSpec, Table]

# A sheet, a column or a word; what it is read as; and where it stands.
News = tuple[str, str, str, Place | None]

# The newest format that each earlier release knew.
_RELEASES = {"0.1": 1, "0.2": 2}


def format_of(grids: Grids) -> Format:
    """Formats 1 and 2 share their names. Raises `InputError` for a later one than ours."""
    name = Sheets(grids, Findings()).find(layout.SETTINGS_SHEET)
    values = read_settings(name, grids, Findings(), Format(None))
    values.table.findings = Findings()
    number = values.read("Format", parse_number)
    if number is not None and number not in range(1, FORMAT + 1):
        reason = f"this riskxl reads formats up to {FORMAT}. Upgrade it as its manual says"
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
    format_: Format, grids: Grids, tables: Tables, columns: ColumnMap
) -> None:
    """Name what counts now and did not when the workbook was made, and what waits for Format 3."""
    findings = columns.table.findings
    counts = "{} is read as {}, which is new in Format 2. {}; else set Format to 2 or 3."
    if format_.stated is None:
        counts = "{} is read as {}, unlike when riskxl last solved it. {}; else set Format to 3."
    waits = "{} is left alone: Format 3 reads it as {}. For it to count, set Format to 3."
    is_left = format_.newest < FORMAT
    for since, message, news in (
        (2, counts, _of_format_2(grids, tables, columns)),
        (3, waits if is_left else counts, _of_format_3(grids, tables, columns, is_left)),
    ):
        for what, meaning, sheet, place in news if since > format_.known else ():
            advice = "If it is not that, rename it"
            findings.warn(message.format(what, meaning, advice), sheet, place)


def _of_format_2(grids: Grids, tables: Tables, columns: ColumnMap) -> Iterator[News]:
    for sheet, table in tables.items():
        if table.records and is_new_input(table.name, grids):
            yield from [("This sheet", sheet.name, table.name, None)] * (table is columns.table)
            continue
        for heading in (*table.headings.values(), *table.joined):
            name = heading.item.name
            if heading.item.since == FORMAT:
                continue
            if heading.is_new and table.has(name) and heading.item.kind != "text":
                yield quoted(heading.text), name, table.name, heading.place
            elif table is columns.table and name in columns.in_levels:
                yield name, "levels of Scales", table.name, heading.place


def _of_format_3(grids: Grids, tables: Tables, columns: ColumnMap, is_left: bool) -> Iterator[News]:
    then, now = (Sheets(grids, Findings(), newest) for newest in (2, FORMAT))
    sheets = layout.RISK_STATES, layout.SCALES, layout.CALENDARS, layout.WEATHER, layout.HISTORY
    for sheet in (*sheets, layout.UNCERTAINTY, *[layout.COLUMNS] * is_left):
        if (name := now.find(sheet)) and name != then.find(sheet) and is_table(grids[name], 1):
            yield "This sheet", sheet.name, name, None
    for (index, word), meaning in columns.added.items():
        if index in columns.filled:
            what = quoted(word or columns.filled[index][0])
            yield what, meaning, columns.table.name, (columns.header_row, index)
    for sheet in (layout.ACTIVITIES, layout.HOLIDAYS, layout.SCALES):
        table = tables[sheet]
        for text in table.other_headers if is_left else [h.text for h in table.headings.values()]:
            old, new = (vocabulary_of(sheet, newest).matches(text) for newest in (2, FORMAT))
            if new and not old and _is_filled(table, text):
                yield quoted(text), new[0].item.name, table.name, None


def _is_filled(table: Table, header: str) -> bool:
    """Whether any record says something under this header, be it read or not."""
    above = table.rows[: table.records[0].row] if table.records else []
    places = (at for row in above for at, cell in enumerate(row) if cell_text(cell) == header)
    return not all(says_nothing(cell) for at in places for cell in table.column(at))
