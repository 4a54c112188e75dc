"""Warnings about cells that are not read, though a planner would expect them to count."""

import re

from riskxl.spreadsheet.cells.dates import is_date
from riskxl.spreadsheet.cells.grid import cell_at
from riskxl.spreadsheet.cells.text import cell_text, is_blank, name_key, quoted
from riskxl.workbook import layout
from riskxl.workbook.tables.headers.header_row import Header, filled_rows
from riskxl.workbook.tables.table import Table

_OUTLINE_HEADERS = frozenset(("outlinelevel", "summary"))
_SECTION = re.compile(r"(?i)\W*((?P<Type>opportunities)|(closed|retired)( risks)?)\W*")
_UNIT_NOTES = {
    "time": re.compile(r"(?i)(?:\bin |\()(hours|weeks|wks|months|calendar days)\b"),
    "money": re.compile(
        r"(?i)(?:\bin |\()([$€£] ?(?:[km]|'?000s?)\b|[km][$€£]|thousands|millions)"
    ),
}


def warn_of_unread_cells(table: Table, header: Header, read: set[int]) -> None:
    if header.sheet is layout.RISK_STATES:
        _warn_of_sections(table, header)
        _warn_of_units_above(table, header)
    elif table.headings:
        _warn_of_unheaded(table, header, read)
    if header.sheet is layout.ACTIVITIES:
        _warn_of_outline(table, header)
    elif header.sheet is layout.HOLIDAYS:
        _warn_of_date_ranges(table)


def _warn_of_unheaded(table: Table, header: Header, read: set[int]) -> None:
    """Warn of numbers amid the table under no header: a column that lost its name."""
    for index in sorted(set(range(min(read), max(read))) - read):
        numbers = (cell for cell in table.column(index) if isinstance(cell, int | float))
        if is_blank(cell_at(header.texts, index)) and any(map(cell_text, numbers)):
            message = "This column has numbers but no header, so it is not read."
            table.findings.warn(message, table.name, (header.row, index), "no header")


def _warn_of_outline(table: Table, header: Header) -> None:
    for index, title in enumerate(header.texts):
        is_outline = name_key(cell_text(title)) in _OUTLINE_HEADERS
        if is_outline and len(set(map(cell_text, table.column(index)))) > 1:
            message = (
                f"The column {quoted(title)} is not read, so any summary rows count as "
                "activities. Delete them, or let `riskxl import` make the workbook."
            )
            table.findings.warn(message, table.name, (header.row, index))


def _warn_of_sections(table: Table, header: Header) -> None:
    """Warn of a heading over closed risks or over opportunities."""
    grid = table.rows
    for row in filled_rows(grid, header.last_row + 1):
        first, *others = (index for index, cell in enumerate(grid[row]) if not is_blank(cell))
        heading = None if others else _SECTION.fullmatch(cell_text(grid[row][first]))
        if heading and not table.has(column := "Type" if heading["Type"] else "Status"):
            message = (
                f"The heading {quoted(heading[0])} changes nothing. Say so on each row under it"
            )
            table.findings.warn(f"{message}, in a column named {column}.", table.name, (row, first))


def _warn_of_units_above(table: Table, header: Header) -> None:
    """Warn of a note such as "All costs in $k", if a column that it may mean names no unit."""
    for kind, pattern in _UNIT_NOTES.items():
        alike = [heading for heading in table.headings.values() if heading.item.kind == kind]
        for row in range(header.row) if alike and not any(h.unit for h in alike) else ():
            for index, cell in enumerate(table.rows[row]):
                if isinstance(cell, str) and (unit := pattern.search(cell)):
                    message = f"The unit {quoted(unit[1])} is not read here. Put it in brackets in"
                    message += f" each header that it is for, such as {quoted(alike[0].text)}."
                    table.findings.warn(message, table.name, (row, index))


def _warn_of_date_ranges(table: Table) -> None:
    for record in table.records:
        days = record.cells.get("Date"), record.cells.get("Until")
        if any(is_date(cell) and cell not in days for cell in table.rows[record.row][:50]):
            reason = "the other date in its row is not read. Put a last day off under Until"
            record.warn("Date", reason, "range")
