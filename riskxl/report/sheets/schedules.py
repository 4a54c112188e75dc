"""The Schedules sheet: each shown plan, activity by activity."""

from dataclasses import replace
from itertools import zip_longest
from typing import Any

from riskxl.report.canvas.columns import (
    NEGATIVE_FLOAT,
    Column,
    date_column,
    filled,
    finish_column,
    fitted_width,
    money_column,
    time_column,
    write_header,
    write_rows,
)
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.records import FINISHED, SCHEDULE_TIMES, title_of
from riskxl.spreadsheet import palette

_CRITICAL = "Critical"
_OWN_CALENDARS = " Duration and float count on each activity's own calendar."


def write_schedules(report: Report) -> None:
    recommended = report.solution.recommended
    numbers = sorted(report.schedules, key=lambda number: (number != recommended, number))
    columns = _columns(report, numbers)
    sheet = ResultSheet(
        report, "Schedules", [fitted_width(column) for column in columns], landscape=True
    )
    sheet.title("Schedules", _subtitle(report))
    write_header(sheet, columns, filter_room=True)
    sheet.freeze(columns=2)
    top, count = sheet.row, len(report.project.activities)
    write_rows(sheet, columns)
    for first in range(top + count, sheet.row, count):
        sheet.keep_together(first, first + count - 1)
    _mark_rows(sheet, top, [column.title for column in columns])
    sheet.offer_filter(top - 1)
    sheet.finish()


def _subtitle(report: Report) -> str:
    status = report.units.status_date()
    return (
        f"The recommended plan ({report.solution.recommended}) first, then the other shown plans, "
        f"with average durations{status and f' from the status date, {status}'}. Float is how long "
        "an activity can wait without delaying the project or missing a deadline; a negative one "
        "misses it already. Cost leaves out overhead, penalty and whole-project risks."
        + _OWN_CALENDARS
        * ("calendar" in report.schedules[report.solution.recommended])
    )


def _columns(report: Report, numbers: list[int]) -> list[Column]:
    units = report.units

    def values(name: str) -> list[Any]:
        return [value for number in numbers for value in report.schedules[number].get(name, ())]

    def times(*names: str) -> list[Column]:
        return [time_column(units, title_of(name), values(name)) for name in names]

    dated = [f"{name}_date" for name in SCHEDULE_TIMES]
    dates = filled([date_column(title_of(name), values(name)) for name in dated])
    pairs = zip_longest(values("float"), values("status"))
    floats = [None if status == FINISHED else total_float for total_float, status in pairs]
    return [
        Column("Plan", [number for number in numbers for _ in report.project.activities], "0"),
        Column("ID", values("activity"), widest=140),
        *filled([Column("Activity", values("name"), widest=320)]),
        *filled([Column("WBS", values("wbs"), widest=160), Column("Status", values("status"))]),
        *filled([Column("Calendar", values("calendar"), widest=160)]),
        *times("duration"),
        *filled(times("remaining")),
        *(dates or times(*SCHEDULE_TIMES)),
        *filled([finish_column(units, "Deadline", values("deadline"))]),
        time_column(units, "Float", floats),
        Column(_CRITICAL, ["Yes" if critical else "No" for critical in values("critical")]),
        money_column(units, "Cost", values("cost")),
        *(times(*SCHEDULE_TIMES) if dates else []),
    ]


def _mark_rows(sheet: ResultSheet, top: int, titles: list[str]) -> None:
    """Colour finished and critical work, negative float and each plan's first row, by rules."""
    rows, critical = sheet.rows_from(top), titles.index(_CRITICAL)
    flags, floats = rows.column(critical), rows.column(critical - 1)
    sheet.restyle_when(flags, f'={flags.cell(0)}="Yes"', font_color=palette.RED, bold=True)
    sheet.restyle_when(floats, f"={floats.cell(0)}<0", **NEGATIVE_FLOAT)
    if "Status" in titles:
        status = rows.column(titles.index("Status")).cell(0)
        sheet.restyle_when(rows, f'=${status}="{FINISHED}"', font_color=palette.GREY, italic=True)
    plans = replace(rows, last_column=critical - 2)
    sheet.restyle_when(plans, f"=$A{top + 1}<>$A{top}", bg_color=palette.PALE_BLUE)
