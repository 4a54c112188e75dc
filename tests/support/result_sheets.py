"""Reading result sheets back, as a reader sees them."""

from io import BytesIO

import openpyxl
from openpyxl.utils import range_boundaries

from riskxl.report.workbook import render_results

RESULTS = [
    "Summary",
    "Front",
    "Plan",
    "Schedules",
    "Measures",
    "Worth",
    "Budget Steps",
    "Risk Analysis",
    "Activity Dates",
    "Schedule Check",
    "Run Log",
]
BLANKS = (None, "", " ")


def rendered(solution, taken=(), **options):
    """The result sheets with their cached values."""
    return openpyxl.load_workbook(
        BytesIO(render_results(solution, taken, **options)), data_only=True
    )


def printed_cells(sheet):
    """The rows of the print area."""
    left, top, right, bottom = range_boundaries(sheet.print_area.rpartition("!")[2])
    return list(sheet.iter_rows(min_row=top, max_row=bottom, min_col=left, max_col=right))


def printed_rows(sheet):
    """The values of each printed row that holds any, without its blanks."""
    rows = ([c.value for c in row if c.value not in BLANKS] for row in printed_cells(sheet))
    return [row for row in rows if row]


def printed_text(sheet):
    text = "\n".join(" | ".join(map(str, row)) for row in printed_rows(sheet))
    return text.replace("\u00a0", " ")


def row_of(sheet, label):
    """The values that follow the first cell of the row that starts with this label."""
    return next(row[1:] for row in printed_rows(sheet) if row[0] == label)


def table(sheet, first_title):
    """The table whose header starts with this title, by column title, down to a blank row."""
    rows = [[cell.value for cell in row] for row in printed_cells(sheet)]
    start = next(index for index, row in enumerate(rows) if row[0] == first_title)
    body = []
    for row in rows[start + 1 :]:
        if all(value in BLANKS for value in row):
            break
        body.append(row)
    titles = enumerate(rows[start])
    return {title: [row[at] for row in body] for at, title in titles if title is not None}
