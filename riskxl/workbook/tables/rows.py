"""A sheet as a table: the rows under its header, without totals, notes and empty rows."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice

from riskxl.spreadsheet.cells.grid import Cell, Grid, MergedGrid, cell_at
from riskxl.spreadsheet.cells.text import cell_text, is_blank, is_error, says_nothing
from riskxl.workbook import layout
from riskxl.workbook.tables.findings import Findings
from riskxl.workbook.tables.headers.column_names import missing_column, read_headings
from riskxl.workbook.tables.headers.header_row import Header, filled_rows, find_header
from riskxl.workbook.tables.ignored_cells import warn_of_unread_cells
from riskxl.workbook.tables.link_columns import join_link_columns
from riskxl.workbook.tables.table import Record, Table
from riskxl.workbook.tables.totals import drop_totals


def read_table(
    sheet: layout.SheetSpec,
    name: str,
    grid: Grid,
    findings: Findings,
    most_records: int,
    format_: layout.Format = layout.NEWEST,
    header: Header | None = None,
) -> Table:
    """The table on a sheet, under `header` if the caller has found that."""
    table = Table(name, findings, format=format_)
    header = header or find_header(sheet, grid, format_.newest)
    if header is None:
        _report_no_header(sheet, table, grid)
        return table
    table.headings = read_headings(header, name, findings)
    rows, merged = _unmerged(table, grid, header.last_row)
    table.rows, table.merges = rows, getattr(grid, "merges", ())
    # A column of format 2 makes no record of a total or a note. A register may have no others.
    extras = [c for c, h in table.headings.items() if h.is_new and sheet is not layout.RISK_STATES]
    records = _filled_records(table, rows, header, table.headings.keys() - extras)
    table.records = list(islice(records, most_records + 1))
    if len(table.records) > most_records:
        message = f"This sheet is past the limit of {most_records:,} rows. Split the project."
        findings.error(message, name, (table.records[-1].row, 0))
        findings.raise_errors()
    for record in table.records if merged else ():
        record.inherited |= merged.get(record.row, set())
    if sheet not in (layout.SETTINGS_SHEET, layout.COLUMNS, layout.CALENDARS):
        drop_totals(table, rows)
        _drop_notes(table)
    places = _places(table, extras)
    for record in table.records if places else ():
        record.cells |= _filled_cells(rows[record.row], places)
    if (table.records or sheet is layout.ACTIVITIES) and sheet is not layout.RISK_STATES:
        for message, place in (missing_column(header, column) for column in header.missing):
            findings.error(message, name, place)
    read = {heading.place[1] for heading in table.headings.values()}
    read |= join_link_columns(table, header) if header.newest > 1 else set()
    others = ((at, cell_text(text)) for at, text in enumerate(header.texts) if at not in read)
    table.own = {at: text for at, text in others if text not in ("", layout.MORE_COLUMNS)}
    table.other_headers = [*table.own.values()]
    warn_of_unread_cells(table, header, read)
    return table


def header_or_implied(
    sheet: layout.SheetSpec, grid: Grid, newest: int, starts_record: Callable[[Cell], object]
) -> Header | None:
    """The header of a table that needs none. `starts_record` knows a cell of its first column."""
    header = find_header(sheet, grid, newest)
    for row in filled_rows(grid) if header is None or header.missing else ():
        for index, cell in enumerate(grid[row][:50]):
            if starts_record(cell):
                names = [column.name for column in sheet.columns if column.since == 1]
                return Header(sheet, row, row - 1, [*[None] * index, *names])
    return header


def _report_no_header(sheet: layout.SheetSpec, table: Table, grid: Grid) -> None:
    """Report a missing header, unless the sheet holds no more than a remark."""
    filled = sum(not is_blank(cell) for row in filled_rows(grid) for cell in grid[row])
    if filled > 1 or sheet is layout.ACTIVITIES:
        names = ", ".join(column.name for column in sheet.columns if column.required)
        message = f"No header row was found. Add one above the table, with: {names}."
        table.findings.error(message, table.name, (next(filled_rows(grid), 0), 0))


def _unmerged(table: Table, grid: Grid, header_row: int) -> tuple[Grid, dict[int, set[str]]]:
    """The grid with each merged cell's value on all of its rows, and by row the columns filled."""
    merged: dict[int, set[str]] = {}
    if not isinstance(grid, MergedGrid) or not grid.merges:
        return grid, merged
    names = dict(_places(table, table.headings))
    rows = list(grid)
    reached: dict[int, int] = {}
    for column, first, last in sorted(grid.merges):
        if column not in names or not max(header_row, reached.get(column, -1)) < first < len(rows):
            continue
        reached[column] = last
        value = cell_at(rows[first], column)
        if (name := names[column]) in ("Fixed cost", "Penalty") and value:
            message = f"{name} is merged over several rows. Give each activity its own share."
            table.findings.error(message, table.name, (first, column), "merged")
        for row in range(first + 1, min(last + 1, len(rows))):
            if not all(map(is_blank, grid[row])):
                cells = [*rows[row], *[None] * (column + 1 - len(rows[row]))]
                cells[column] = value
                rows[row] = cells
                merged.setdefault(row, set()).add(names[column])
    return rows, merged


def _places(table: Table, columns: Iterable[str]) -> list[tuple[int, str]]:
    return sorted((table.headings[name].place[1], name) for name in columns)


def _filled_cells(row: Sequence[Cell], places: Sequence[tuple[int, str]]) -> dict[str, Cell]:
    width = len(row)
    return {
        name: cell
        for index, name in places
        if index < width and (type(cell := row[index]) is float or not is_blank(cell))
    }


def _filled_records(
    table: Table, grid: Grid, header: Header, columns: Iterable[str]
) -> Iterator[Record]:
    places = _places(table, columns)
    titles = [_filled_cells(grid[row], places) for row in range(header.row, header.last_row + 1)]
    for row in range(header.last_row + 1, len(grid)):
        cells = _filled_cells(grid[row], places) if grid[row] else {}
        if cells and cells not in titles and not all(map(says_nothing, cells.values())):
            yield Record(table, row, cells)


def _drop_notes(table: Table) -> None:
    """Drop headings and remarks: text alone in its row, wordier than any ID of its column."""

    @cache
    def most_words(column: str) -> int:
        kind = table.headings[column].item.kind
        cells = (record.cells.get(column) for record in table.records if len(record.cells) > 1)
        if kind == "ids":
            return max([1, *(len(cell_text(cell).split()) for cell in cells)])
        return {"text": 0, "date": 4}.get(kind, 2)

    kept: list[Record] = []
    follows_note = False
    for record in table.records:
        column, cell = next(iter(record.cells.items()))
        alone = len(record.cells) == 1 and isinstance(cell, str) and not is_error(cell)
        if alone and len(cell_text(cell).split()) > most_words(column):
            record.warn(column, "the rest of its row is empty, so it is taken as a note", "note")
            follows_note = True
        else:
            record.follows_note, follows_note = follows_note, False
            kept.append(record)
    table.records = kept
