"""The Import Check sheet is no input, but each solve repeats its warning of a different finish."""

from riskxl.spreadsheet.cells.grid import Grids, cell_at
from riskxl.spreadsheet.cells.text import cell_text
from riskxl.workbook.layout import IMPORT_CHECK
from riskxl.workbook.tables.findings import Findings

FINISHES_DIFFER = "The finishes differ"

_TOP_ROWS = 10


def warn_of_different_finish(grids: Grids, findings: Findings) -> None:
    for row, cells in enumerate(grids.get(IMPORT_CHECK, ())[:_TOP_ROWS]):
        if (text := cell_text(cell_at(cells, 0))).startswith(FINISHES_DIFFER):
            advice = "That was at import, and this sheet says why. Delete it to end this warning."
            findings.warn(f"{text} {advice}", IMPORT_CHECK, (row, 0))
