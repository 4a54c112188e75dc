"""A workbook's tables, found and ready to be read."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from riskxl.model.limits import MOST_ACTIVITIES, MOST_CALENDARS, MOST_LABOR, MOST_LINKS
from riskxl.model.ranges import Distribution
from riskxl.spreadsheet.cells.dates import is_date
from riskxl.spreadsheet.cells.grid import Grids
from riskxl.spreadsheet.cells.text import cell_text
from riskxl.spreadsheet.cells.values import Notation, find_decimal_mark
from riskxl.workbook import layout
from riskxl.workbook.formats import format_of_sheet
from riskxl.workbook.proposal.columns import weighed
from riskxl.workbook.proposal.register import Proposal
from riskxl.workbook.risks.columns_sheet import ColumnsSheet
from riskxl.workbook.risks.scales import Scales, split_scales
from riskxl.workbook.sheets.calendars import Calendars, add_weather, read_calendars
from riskxl.workbook.sheets.ranges import read_shape
from riskxl.workbook.sheets.settings import (
    SettingValues,
    read_settings,
)
from riskxl.workbook.sheets.times import DateReader, TimeReader
from riskxl.workbook.tables.findings import Findings
from riskxl.workbook.tables.headers.header_row import find_header
from riskxl.workbook.tables.quantities import LARGEST, Quantities
from riskxl.workbook.tables.rows import header_or_implied, read_table
from riskxl.workbook.tables.sheets import Sheets, is_new_input
from riskxl.workbook.tables.table import Table

_MOST_RECORDS = {
    layout.PREDECESSORS: MOST_LINKS,
    layout.LABOR: MOST_LABOR,
    layout.CALENDARS: MOST_CALENDARS,
}


class Inputs:
    """A workbook's tables, and how its numbers, its levels and its register are to be read.

    A table that is missing is empty. The `older` sheets are read by the names of format 1.
    """

    def __init__(
        self, grids: Grids, format_: layout.Format, findings: Findings, older: Collection[str] = ()
    ) -> None:
        self.grids, self.format, self.findings, self._older = grids, format_, findings, older
        sheets = Sheets(grids, findings, format_.newest)
        self.names = sheets.find_all()
        self.values = read_settings(self.names.get(layout.SETTINGS_SHEET), grids, findings, format_)
        self.tables = {layout.SETTINGS_SHEET: self.values.table}
        for sheet in layout.SHEETS:
            if sheet not in (layout.SETTINGS_SHEET, layout.RISK_STATES):
                self.tables[sheet] = self._table(sheet)
        name = self.names.get(layout.RISK_STATES, layout.RISK_STATES.name)
        grid = grids[name] if layout.RISK_STATES in self.names else []
        stated = ColumnsSheet(self.tables[layout.COLUMNS])
        proposal = Proposal(name, grid, stated, findings, self._format_of(name))
        self.tables[layout.RISK_STATES] = table = proposal.table
        # Where a risk hits is no optional extra: with a mere warning, the risk would be dropped.
        if grid and format_.stated is None and is_new_input(name, grids):
            for column in table.headings.keys() & {"Activity", "WBS"}:
                table.headings[column] = replace(table.headings[column], is_new=False)

        self.calendars, self.times = _calendars_and_times(self.values, self.tables)
        self.shape: Distribution = read_shape(self.values) or "PERT"
        add_weather(self.calendars, self.tables[layout.WEATHER], self.times.quantities, self.shape)
        self.scales = Scales(self.tables[layout.SCALES], self.times.quantities, self.shape)
        ids = set(map(cell_text, self.tables[layout.ACTIVITIES].cells("ID")))
        is_found = not grid or sheets.holds(layout.RISK_STATES, name)
        self.columns = proposal.settle(self.scales, self.times.quantities, ids, is_found)

    def _format_of(self, name: str) -> layout.Format:
        if name not in self.grids:
            return self.format
        return format_of_sheet(self.format, name, self.grids, name in self._older)

    def _table(self, sheet: layout.SheetSpec) -> Table:
        if (name := self.names.get(sheet)) is None:
            return Table(sheet.name, self.findings)
        format_, most = self._format_of(name), _MOST_RECORDS.get(sheet, MOST_ACTIVITIES)
        whole, tables = self.grids[name], []
        for grid in split_scales(whole) if sheet is layout.SCALES else [whole]:
            header = None
            if sheet is layout.HOLIDAYS:
                header = header_or_implied(sheet, grid, format_.newest, is_date)
            elif sheet is layout.SCALES and (named := find_header(sheet, grid, format_.newest)):
                header = weighed(named, grid)
            tables.append(read_table(sheet, name, grid, self.findings, most, format_, header))
        tables[0].records += [record for other in tables[1:] for record in other.records]
        return tables[0]


def _calendars_and_times(
    values: SettingValues, tables: dict[layout.SheetSpec, Table]
) -> tuple[Calendars, TimeReader]:
    """The calendars, and a reader of times and numbers that knows how this workbook writes them."""
    typed = list(_typed_figures(tables.values()))
    dates, mark = DateReader(typed), find_decimal_mark(text for text in typed if not is_date(text))
    calendars = read_calendars(values, tables, dates, mark)
    elapsed = bool(calendars.project.start) and values.table.format.newest == layout.FORMAT
    notation = Notation(calendars.project, mark, values.label("Currency"), elapsed=elapsed)
    has_start_date = "Start date" in values.cells
    return calendars, TimeReader(
        Quantities(notation), dates, has_start_date, bool(calendars.others)
    )


def _typed_figures(tables: Iterable[Table]) -> Iterator[str]:
    """The numbers and dates that were typed as text."""
    for table in tables:
        for column, heading in table.headings.items():
            if heading.item.kind in (*LARGEST, "date"):
                yield from {cell for cell in table.cells(column) if isinstance(cell, str)}
