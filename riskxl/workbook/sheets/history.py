"""The History sheet: a row for each earlier update, the oldest first."""

from riskxl.model.history import Update, When
from riskxl.spreadsheet.cells.dates import date_of_day_number, is_date
from riskxl.workbook.sheets.times import TimeReader
from riskxl.workbook.tables.table import Record, Table


def read_history(table: Table, times: TimeReader) -> list[Update]:
    """Its dates are kept as dates, since they may lie before this update's Start date."""

    def when(record: Record, column: str, required: str = "") -> When | None:
        cell = record.cells.get(column)
        if is_date(cell) or date_of_day_number(cell):
            return times.dates.read(record, column)
        return times.quantities.read(record, column, required)

    return [
        Update(
            when(record, "Status date", "give the date of that update") or 0.0,
            when(record, "Planned finish"),
            when(record, "P50"),
            when(record, "P80"),
            times.quantities.read(record, "Cost"),
            record.label("Measures"),
            times.quantities.read(record, "Schedule change"),
        )
        for record in table.records
    ]
