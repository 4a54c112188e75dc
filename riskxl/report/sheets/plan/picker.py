"""The Plan sheet's drop-down, and the formulas by which cells follow it."""

from collections.abc import Sequence
from datetime import date

from xlsxwriter.utility import xl_rowcol_to_cell

from riskxl.report.canvas.cells import Cell, Formula
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.names import plan_role
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.cells.grid import column_name

Value = float | str | date


class Picker:
    """A drop-down of the shown plans, on the row below the current one and over `span` columns.

    Data for all of those plans lies in hidden columns, and formulas index it by the plan picked.
    """

    def __init__(self, sheet: ResultSheet, span: int) -> None:
        solution = sheet.report.solution
        self.numbers = sorted(solution.shown)
        self._sheet = sheet
        self._at_first = self.numbers.index(solution.recommended)
        self._write_drop_down(span)
        cell = xl_rowcol_to_cell(sheet.row + 1, 0, True, True)
        number = f'IF(ISNUMBER({cell}),{cell},VALUE(MID({cell},6,FIND(":",{cell})-6)))'
        numbers = sheet.hidden_data("Shown plans", self.numbers).address
        place = self._at_first + 1
        position = Formula(f"=IFERROR(MATCH({number},{numbers},0),{place})", place)
        self._position = sheet.hidden_data("Picked", [position]).address

    def one(self, title: str, values: Sequence[Value | None]) -> Formula:
        """The picked plan's value, given one for each shown plan."""
        known = ["" if value is None else value for value in values]
        cells = self._sheet.hidden_data(title, known).address
        return Formula(f"=INDEX({cells},{self._position})", known[self._at_first])

    def each(self, title: str, lists: Sequence[Sequence[Value | None]]) -> Sequence[Cell]:
        """The picked plan's list, given one for each shown plan. A lone plan needs no formulas."""
        if len(lists) == 1:
            return lists[0]
        block = self._sheet.hidden_data(title, *lists)
        left, right = column_name(block.first_column), column_name(block.last_column)
        return [
            None
            if value is None
            else Formula(f"=INDEX({left}{row}:{right}{row},{self._position})", value)
            for row, value in enumerate(lists[self._at_first], block.first_row + 1)
        ]

    def _write_drop_down(self, span: int) -> None:
        sheet = self._sheet
        labels = [self._label(number) for number in self.numbers]
        hint = sheet.styles(font_size=9, font_color=palette.GREY, valign="bottom")
        sheet.write(sheet.row, 0, "Click the box, and pick a plan from its list", hint, span)
        look = {"bg_color": palette.PALE_AMBER, "border": 1, "border_color": palette.AMBER}
        box = sheet.styles(font_size=11, bold=True, align="left", indent=1, shrink=True, **look)
        row = sheet.row + 1
        sheet.write(row, 0, labels[self._at_first], box, span)
        rule = {
            "validate": "list",
            "source": "=" + sheet.hidden_data("Drop-down", labels).address,
            "error_title": "Not a shown plan",
            "error_message": "Pick a plan from the list. For more plans, raise Plans shown.",
        }
        sheet.worksheet.data_validation(row, 0, row, 0, rule)
        sheet.worksheet.set_selection(row, 0, row, 0)

    def _label(self, number: int) -> str:
        """The formula that reads the drop-down takes the number between `Plan ` and the colon."""
        solution, units = self._sheet.report.solution, self._sheet.report.units
        time, cost = solution.plan(number).point
        role = plan_role(solution, number).lower()
        basis = f"{units.basis} " if units.simulated else ""
        label = f"Plan {number}: {basis}{units.time(time)}, cost {units.money(cost)}"
        return f"{label} ({role})" if role else label
