"""The History sheet: a row for each earlier update, the oldest first."""

from itertools import pairwise

from riskxl.model.history import Update, When, status_when, time_between
from riskxl.spreadsheet.cells.dates import date_of_day_number, is_date
from riskxl.workbook.sheets.times import TimeReader
from riskxl.workbook.tables.table import Record, Table


def read_history(table: Table, times: TimeReader, status_date: float | None) -> list[Update]:
    """Its dates are kept as dates, since they may lie before this update's Start date."""

    def when(record: Record, column: str, required: str = "") -> When | None:
        cell = record.cells.get(column)
        is_word = isinstance(cell, str) and times.has_start_date and not cell[:1].isdigit()
        if is_date(cell) or date_of_day_number(cell) or is_word:
            return times.dates.read(record, column)
        return times.quantities.read(record, column, required)

    history = [
        Update(
            when(record, "Status date", "give the date of that update") or 0.0,
            when(record, "Planned finish"),
            when(record, "P50"),
            when(record, "P80"),
            times.quantities.read(record, "Cost"),
            record.label("Measures"),
            times.quantities.read(record, "Schedule change"),
            when(record, "Next planned finish"),
            record.label("Note"),
        )
        for record in table.records
    ]
    calendar = times.quantities.notation.calendar
    now = None if status_date is None else status_when(calendar, status_date)
    steps = pairwise([*(update.status for update in history), now])
    for record, step in zip(table.records, steps, strict=True):
        if (time_between(*step) or 0) < 0:
            reason = "the update that follows it is earlier. Put them in order, the latest last"
            record.warn("Status date", reason, "order")
    return history
