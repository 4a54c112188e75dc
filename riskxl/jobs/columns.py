"""A workbook's Columns sheet, filled in: for a copy of its file, or for the open workbook."""

from collections.abc import Callable
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any

from riskxl.model.wording import counted
from riskxl.new_workbook import check_new
from riskxl.spreadsheet.cells.grid import Grid, Grids
from riskxl.spreadsheet.graft.file import write_results
from riskxl.spreadsheet.read.files import read_grids
from riskxl.spreadsheet.writing import Styles, free_sheet_name, new_workbook
from riskxl.workbook import layout
from riskxl.workbook.read import Reading, inputs_as_read
from riskxl.workbook.tables.findings import Findings
from riskxl.workbook.tables.sheets import Sheets, may_hold_input
from riskxl.workbook.template.columns import filled_in, write_columns
from riskxl.workbook.template.sheet import TemplateSheet


@dataclass(frozen=True)
class FilledColumns:
    """The sheet's name and cells. It `replaces` the workbook's own, if there is one.

    It `is_needed` if it gains a row or a reading, and the risks are not in the template's own
    columns. `blanks` counts the rows that are left for the user.
    """

    name: str
    rows: Grid
    replaces: list[str]
    is_needed: bool
    blanks: int

    @property
    def advice(self) -> str:
        if len(self.rows) == 1:
            return "It is empty, since no risks were found"
        if self.blanks:
            return f"Fill in Read as where it is amber, on {counted(self.blanks, 'row')}"
        return "It says how your risks are read; change what is wrong there"

    def write(self, workbook: Any) -> None:
        write_columns(TemplateSheet(workbook, Styles(workbook), self.name), self.rows)


def fill_columns(grids: Grids, reading: Reading | None = None) -> FilledColumns:
    """This works on a workbook that is refused too, since Columns may be what mends it."""
    inputs = inputs_as_read(grids, reading)
    lines = list(inputs.columns.lines(inputs.times.quantities.notation.calendar.time_unit))
    name = Sheets(grids, Findings()).find(layout.COLUMNS)
    old = grids[name] if name else []
    rows, before = filled_in(old, lines), filled_in(old, [])
    is_own = inputs.columns.table.name == layout.RISK_STATES.name and all(
        line.read_as.startswith(line.header) or (line.word and line.read_as) for line in lines
    )
    return FilledColumns(
        name or free_sheet_name(layout.COLUMNS.name, grids),
        rows,
        [name] if name else [],
        rows != before and not is_own,
        sum(not (line.read_as and line.is_firm) for line in lines),
    )


def copy_with_columns(book: Path, target: Path) -> FilledColumns:
    """Save the workbook with its Columns sheet as `target`: a new file, or the workbook itself."""
    columns = fill_columns(read_grids(book, may_hold_input))
    if not (target.exists() and target.samefile(book)):
        check_new(target)
    write_results(book, target, lambda *_: rendered(columns.write), columns.replaces)
    return columns


def rendered(*writers: Callable[[Any], None]) -> bytes:
    """An .xlsx of the sheets that these add to a workbook."""
    target = BytesIO()
    workbook = new_workbook(target)
    for write in writers:
        write(workbook)
    workbook.close()
    return target.getvalue()
