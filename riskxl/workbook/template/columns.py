"""The Columns sheet, filled in with how a register is read, and with lists to pick from."""

from collections.abc import Iterable, Iterator

from xlsxwriter.utility import xl_range_abs

from riskxl.spreadsheet import palette
from riskxl.spreadsheet.cells.grid import Cell, Grid, cell_at
from riskxl.spreadsheet.cells.text import cell_text, is_blank
from riskxl.spreadsheet.writing import shortened
from riskxl.workbook import layout
from riskxl.workbook.risks.column_map import NOTES, Line
from riskxl.workbook.risks.columns_sheet import IGNORE, MEANINGS, key_of
from riskxl.workbook.tables.headers.header_row import find_header
from riskxl.workbook.template.sheet import HEADER, LIGHT_HEADER, QUIET, RULED, TemplateSheet

_WIDTHS = {"Header": 32, "Word": 16, "Read as": 28, "For example": 34, "Note": 64}
_LONGEST_SAMPLE = 36
_UNITS = {
    "Probability": ("fraction", "%", "level"),
    "Impact": ("share", "%", "level"),
    "Delay": ("days", "weeks", "months", "calendar days", "level"),
    "Loss": ("money", "thousands", "level"),
}


def filled_in(grid: Grid, lines: Iterable[Line]) -> list[list[Cell]]:
    """The sheet's cells with a row for each line. All that the user typed stays in its place."""
    rows = [list(row) for row in grid] or [[]]
    header = find_header(layout.COLUMNS, grid)
    top = header.row if header else 0
    if IGNORE in rows[top]:
        first, picks = rows[top].index(IGNORE), set(choices())
        rows[top][first:] = [None if cell in picks else cell for cell in rows[top][first:]]
    while rows[top] and rows[top][-1] is None:
        rows[top].pop()
    places = {name: index for name, (index, _) in header.columns.items()} if header else {}
    for title in (title for title in _WIDTHS if title not in places):
        if title not in rows[top]:
            rows[top] += [*[None] * (max(map(len, rows)) - len(rows[top])), title]
        places[title] = rows[top].index(title)
    width = max(map(len, rows))
    rows = [[cell_at(row, index) for index in range(width)] for row in rows]
    listed = {(key_of(r[places["Header"]]), key_of(r[places["Word"]])): r for r in rows[top + 1 :]}
    for line in lines:
        if (key := (key_of(line.header), key_of(line.word))) not in listed:
            rows.append(listed.setdefault(key, [None] * width))
        row = listed[key]
        if row[places["Note"]] in NOTES:
            row[places["Note"]] = None
        if is_blank(row[places["Read as"]]):
            read_as = line.read_as * line.is_firm
            cells = (
                line.header,
                line.word,
                read_as,
                shortened(line.sample, _LONGEST_SAMPLE),
                line.note,
            )
            for title, cell in zip(_WIDTHS, cells, strict=True):
                row[places[title]] = row[places[title]] or cell or None
    return rows


def write_columns(page: TemplateSheet, rows: Grid) -> None:
    """Write what `filled_in` gave. A list in a rule holds 255 characters, so ours has cells."""
    header = find_header(layout.COLUMNS, rows)
    top, places = (header.row, header.columns) if header else (0, {})
    word, read_as = (places[name][0] for name in ("Word", "Read as"))
    titles = [cell_text(cell) for cell in rows[top]]
    picks, first = list(choices()), len(titles) + 1
    page.sheet.freeze_panes(top + 1, 0)
    page.sheet.set_column(first, first + len(picks) - 1, None, None, {"hidden": True})
    page.sheet.write_row(top, first, picks)
    page.sheet.print_area(0, 0, len(rows) - 1, len(titles) - 1)
    page.sheet.ignore_errors({"number_stored_as_text": f"A1:Z{len(rows)}"})
    for index, title in enumerate(titles):
        page.column(index, _WIDTHS.get(title, 24))
        page.put(top, index, title, HEADER if title in ("Header", "Read as") else LIGHT_HEADER)
    of_columns = f"={xl_range_abs(top, first, top, first + len(picks) - 1)}"
    for row, cells in (each for each in enumerate(rows) if each[0] != top):
        for index, cell in enumerate(cells):
            style = RULED | {"num_format": "@"} | (QUIET if titles[index] in [*_WIDTHS][3:] else {})
            if index == read_as and is_blank(cell) and row > top and any(cells):
                style |= {"bg_color": palette.PALE_AMBER}
            page.paragraph(
                row, index, index, cell if isinstance(cell, str) else cell_text(cell), style
            )
        source = of_columns if is_blank(cells[word]) else list(MEANINGS)
        rule = {"validate": "list", "source": source, "show_error": False}
        page.sheet.data_validation(row, read_as, row, read_as, rule)


def choices() -> Iterator[str]:
    """What the list offers for a column."""
    yield IGNORE
    for column in layout.RISK_STATES.columns:
        units = _UNITS.get(layout.figure_of(column.name), ("",))
        for unit in units[:1] if column.name.endswith((" min", " max")) else units:
            yield f"{column.name} ({unit})" if unit else column.name
