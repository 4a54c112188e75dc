"""The Plan sheet: one shown plan at a time, picked from a drop-down."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from riskxl.model.wording import counted
from riskxl.report.canvas.cells import Cell
from riskxl.report.canvas.columns import (
    NEGATIVE_FLOAT,
    Column,
    cell_style,
    date_column,
    filled,
    fitted_width,
    time_column,
    write_header,
)
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import CELL_PADDING, ROW_HEIGHT, ResultSheet, text_height
from riskxl.report.content.key_figures import key_figures
from riskxl.report.content.outline import Heading, Row, on_rows, outline
from riskxl.report.content.records import FINISHED, Records
from riskxl.report.sheets.plan.gantt import STEP_WIDTH, STEPS, Gantt
from riskxl.report.sheets.plan.measures import write_picked_measures
from riskxl.report.sheets.plan.picker import Picker
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.writing import one_line, shortened, text_pixels, wrapped_lines

_NAME_WIDTHS = (170, 340)
_SMALL_PRINT = 8
_LONGEST_PATH = 1500
_DONE = "done"
_PROJECT_DELAY = " Delays to the whole project have no bar, and move the milestones that close it."


def write_plan(report: Report) -> None:
    schedules = [report.schedules[number] for number in sorted(report.solution.shown)]
    times = _time_columns(report, schedules)
    names = [
        Column("ID", schedules[0]["activity"], widest=110),
        Column("Activity", schedules[0]["name"], widest=_NAME_WIDTHS[1]),
        *filled([Column("WBS", schedules[0].get("wbs", []), widest=110)]),
        *filled([Column("Calendar", schedules[0].get("calendar", []), widest=110)]),
    ]
    widths = [fitted_width(column) for column in (*names, *times.values())]
    widths[1] = max(widths[1], _NAME_WIDTHS[0])
    sheet = ResultSheet(report, "Plan", widths + [STEP_WIDTH] * STEPS, landscape=True)
    delayed = any(s.mean_delay for r in report.project.risks if r.delays_the_end for s in r.states)
    sheet.title(
        "Plan",
        "The picked plan's schedule, with average durations. Its critical path and its measures "
        f"are below the chart.{_PROJECT_DELAY * delayed}",
    )
    picker = Picker(sheet, span=len(widths) - 1)
    _write_tiles(sheet, picker, len(widths))
    _write_schedule(sheet, picker, schedules, names, times)
    _write_critical_path(sheet, picker, schedules)
    write_picked_measures(sheet, picker)
    sheet.finish()


def _time_columns(report: Report, schedules: list[Records]) -> dict[str, Column]:
    """The table's figures by their names in the records, holding every shown plan's values."""
    units, columns = report.units, {}
    for name, title in (
        ("duration", "Duration"),
        ("early_start", "Start"),
        ("early_finish", "Finish"),
        ("float", "Float"),
    ):
        if (dated := f"{name}_date") in schedules[0]:
            columns[dated] = date_column(title, schedules[0][dated])
        else:
            columns[name] = time_column(units, title, [v for s in schedules for v in s[name]])
    floats = columns["float"]
    shown = f'{floats.number_format};-{floats.number_format};"critical";@'
    columns["float"] = replace(floats, values=[*floats.values, "critical"], number_format=shown)
    return columns


def _write_tiles(sheet: ResultSheet, picker: Picker, first: int) -> None:
    solution = sheet.report.solution
    plans = [solution.plan(number) for number in picker.numbers]
    for index, figure in enumerate(key_figures(sheet.report.units, plans)):
        value = picker.one(figure.label, figure.values)
        sheet.tile(first + 2 * index, 2, figure.label, value, figure.number_format, size=12)
    sheet.advance(18)
    sheet.advance(28)


def _write_schedule(
    sheet: ResultSheet,
    picker: Picker,
    schedules: list[Records],
    names: list[Column],
    times: dict[str, Column],
) -> None:
    rows = outline(sheet.report.project.activities)
    gantt = Gantt(sheet, schedules, rows)
    gantt.write_key()
    gantt.write_axis()
    write_header(sheet, [*names, *times.values()])
    crowded = [_write_names(sheet, at, column, rows) for at, column in enumerate(names)]
    height = text_height(2, _SMALL_PRINT) if any(crowded) else ROW_HEIGHT
    # The header would only mislead on a printed page that holds none of the chart.
    sheet.freeze(header_rows=0 if sheet.fits_first_page(len(rows) * height) else 1)

    def picked(name: str) -> Sequence[Cell]:
        lists = [_floats(each) if name == "float" else each[name] for each in schedules]
        return picker.each(name, [on_rows(rows, values) for values in lists])

    cells = {
        name: sheet.write_down(at, picked(name), cell_style(sheet, column))
        for at, (name, column) in enumerate(times.items(), len(names))
    }
    _write_headings(sheet, rows)
    sheet.skip_rows(len(rows), height)
    for name in ("early_start", "remaining", "bar_duration", "bar_remaining", "bar_float"):
        if name in schedules[0] and name not in cells:
            cells[name] = sheet.hidden_data(f"Chart: {name}", picked(name))
    gantt.write_bars(cells, height)
    floats, first = cells["float"], cells["float"].cell(0)
    sheet.restyle_when(floats, f"={first}=0", font_color=palette.RED)
    sheet.restyle_when(floats, f"={first}<0", **NEGATIVE_FLOAT)
    table = replace(floats, first_column=0)
    sheet.restyle_when(table, f'=${first}="{_DONE}"', font_color=palette.GREY, italic=True)


def _write_headings(sheet: ResultSheet, rows: list[Row]) -> None:
    """Lay each heading across the table and the chart."""
    lower = sheet.styles(bold=True, font_color=palette.NAVY, bg_color=palette.PALE_BLUE)
    lower = sheet.styles.changed(lower, align="left", indent=1)
    top = sheet.styles.changed(lower, font_size=11, bg_color=palette.LIGHT_BLUE)
    for at, row in enumerate(rows, sheet.row):
        if isinstance(row, Heading):
            sheet.write(at, 0, row.text, top if row.is_top else lower, len(sheet.widths))


def _floats(schedule: Records) -> list[float | str]:
    """Each activity's float, or a word in its place if the activity is finished."""
    pairs = zip_longest(schedule["float"], schedule.get("status", ()))
    return [_DONE if status == FINISHED else total_float for total_float, status in pairs]


def _write_names(sheet: ResultSheet, at: int, column: Column, rows: list[Row]) -> bool:
    """Write names into rows of one height. Says whether any takes two lines of small print."""
    room = sheet.widths[at] - CELL_PADDING
    plain = cell_style(sheet, column)
    small = sheet.styles.changed(plain, font_size=_SMALL_PRINT)
    crowded, texts, styles = False, [], []
    for value in on_rows(rows, column.values):
        name = one_line(str(value or ""))
        fits = text_pixels(name) <= room
        text = name if fits else shortened(name, 300)
        while wrapped_lines(text, room, _SMALL_PRINT) > 2:
            text = shortened(text, int(0.9 * len(text)))
        crowded |= wrapped_lines(text, room, _SMALL_PRINT) > 1
        texts.append(text)
        styles.append(plain if fits else small)
    sheet.write_down(at, texts, styles)
    return crowded


def _write_critical_path(sheet: ResultSheet, picker: Picker, schedules: list[Records]) -> None:
    texts = [_critical_path(schedule) for schedule in schedules]
    sheet.heading("Critical path, in order of start")
    style = sheet.styles(text_wrap=True, valign="top")
    sheet.write(sheet.row, 0, picker.one("Critical path", texts), style, len(sheet.widths))
    room = sum(sheet.widths) - CELL_PADDING
    sheet.advance(text_height(max(wrapped_lines(text, room) for text in texts)))


def _critical_path(schedule: Records) -> str:
    """The critical activities by name if those fit, or else by ID, or else the first of them."""
    critical = [index for index, flag in enumerate(schedule["critical"]) if flag]
    critical.sort(key=lambda at: (schedule["early_start"][at], schedule["early_finish"][at]))
    ids = [schedule["activity"][index] for index in critical]
    names = [schedule["name"][index] or schedule["activity"][index] for index in critical]
    text = "  ›  ".join(shortened(name, 70) for name in names)
    if len(text) > _LONGEST_PATH:
        text = "  ›  ".join(ids)
    count = counted(len(critical), "activity", "activities")
    return f"{count}: {shortened(text, _LONGEST_PATH)}" if critical else "No activity is critical."
