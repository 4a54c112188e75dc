"""The Plan sheet's Gantt chart: native bars laid over the rows of the table beside them.

The time axis is written in the header's cells. There it can show dates, which are not evenly
spaced in working time, and it stays in view and is repeated on each printed page. The bars
as planned are a second chart, a little lower, since the bars of one chart share their thickness.
"""

import math
from collections import defaultdict
from dataclasses import replace

from xlsxwriter.chart import Chart

from riskxl.report.canvas.cells import Cell, Formula, Span
from riskxl.report.canvas.charts import Options, font, value_axis
from riskxl.report.canvas.columns import header_style
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.outline import Row, on_rows
from riskxl.report.content.records import Records
from riskxl.report.content.units import decimals_needed, number_format
from riskxl.report.content.views.scales import Scale
from riskxl.scheduling.schedule import planned_schedule
from riskxl.spreadsheet import palette

STEPS = 10
STEP_WIDTH = 66

_ROWS_PER_CHART = 250
# Room for a milestone's mark at time 0. Without it LibreOffice narrows the plot, and bars shift.
_MARGIN = 12
# As a share of the axis: about two pixels.
_THINNEST_BAR = 0.003
_CRITICAL, _OTHER, _FLOAT, _MILESTONE = "Critical", "Not critical", "Float", "Milestone"
_DONE, _PLANNED, _PLANNED_MILESTONE = "Done", "As planned", "Milestone as planned"
_COLORS = {
    _DONE: palette.GREY,
    _CRITICAL: palette.RED,
    # Light enough to tell from red on a grey print.
    _OTHER: "#74A0D0",
    _FLOAT: palette.LIGHT_GREY,
    _PLANNED: palette.INK,
}
# The bars' own grey is too pale for text.
_FLOAT_KEY = "#9AA3AD"
_DIAMOND, _TRIANGLE = "◆", "▲"
_MARKS = {_MILESTONE: (_DIAMOND, 11), _PLANNED_MILESTONE: (_TRIANGLE, 6)}
# The gap between two bars, in percent of their thickness. The format allows up to 500.
_GAP, _PLANNED_GAP = 100, 500
# As a share of a row's height: enough to clear the picked plan's bar, and to stay on the row.
_PLANNED_LOWER = 0.36


class Gantt:
    """A chart in the sheet's last `STEPS` columns, with room for any of these schedules."""

    def __init__(self, sheet: ResultSheet, schedules: list[Records], rows: list[Row]) -> None:
        report = sheet.report
        self._sheet = sheet
        self._rows = rows
        self._planned = planned_schedule(report.project)
        self._first = len(sheet.widths) - STEPS
        self._schedule = report.schedules[report.solution.recommended]
        self._follows = len(schedules) > 1
        self._status_date = report.project.status_date
        finishes = (max(schedule["early_finish"]) for schedule in schedules)
        planned_finish = float(self._planned.early_finish.max())
        self._scale = _timeline(max(*finishes, planned_finish, self._status_date or 0))
        self._speck = float(f"{self._scale.high * 1e-6:.1g}")
        self._thinnest = float(f"{self._scale.high * _THINNEST_BAR:.1g}")
        durations = zip(*(schedule["duration"] for schedule in schedules), strict=True)
        self._is_milestone = [0 in own for own in durations]
        self._milestones = any(self._is_milestone) or not self._planned.duration.all()

    def write_key(self) -> None:
        """A row with the key to the colours, each entry over as many columns as it needs."""
        sheet, status = self._sheet, self._sheet.report.units.status_date()
        small = sheet.styles(font_size=9, valign="bottom")
        planned = f"▬{f' {_TRIANGLE}' * self._milestones} {_PLANNED}, without risks"
        column = self._first
        sheet.write(
            sheet.row, column - 3, planned, sheet.styles.changed(small, align="right", indent=2), 3
        )
        for shown, text, color, span in (
            ("status" in self._schedule, f"■ {_DONE}", _COLORS[_DONE], 1),
            (True, f"■ {_CRITICAL}", _COLORS[_CRITICAL], 1),
            (True, f"■ {_OTHER}", _COLORS[_OTHER], 2),
            (True, f"■ {_FLOAT}", _FLOAT_KEY, 1),
            (self._milestones, f"{_DIAMOND} {_MILESTONE}", palette.INK, 2),
            (bool(status), f"| Status date: {status}", palette.AMBER, 3),
        ):
            if shown:
                sheet.write(
                    sheet.row, column, text, sheet.styles.changed(small, font_color=color), span
                )
                column += span
        sheet.advance(24)

    def write_axis(self) -> None:
        """The time at the left edge of each column, on the current row."""
        sheet, scale = self._sheet, self._scale
        calendar = sheet.report.project.calendar
        shown = "d mmm yy" if calendar.start else number_format(decimals_needed([scale.step], 6))
        look = {"font_size": 9, "bold": False, "indent": 0, "text_wrap": False, "shrink": True}
        edge = {"left": 1, "left_color": palette.LIGHT_BLUE}
        style = sheet.styles.changed(header_style(sheet, "left"), num_format=shown, **look, **edge)
        for column, tick in enumerate(scale.ticks[:-1], self._first):
            sheet.write(sheet.row, column, calendar.start_date(tick) or tick, style)

    def write_bars(self, cells: dict[str, Span], row_height: int) -> None:
        """Draw the schedule in these cells, named as in the records, on the rows of its table."""
        sheet, rows = self._sheet, self._rows
        lanes = replace(
            cells["duration"], first_column=self._first, last_column=len(sheet.widths) - 1
        )
        # One rule draws the lanes, where borders would take ten cells a row.
        sheet.restyle_when(lanes, "=ROW()>0", bottom=1, bottom_color=palette.PALE_GREY)
        labels = [f"Activity {activity.id}" for activity in sheet.report.project.activities]
        names = sheet.hidden_data("Chart: activity", on_rows(rows, labels))
        picked = {"Start": cells["early_start"]} | self._hidden(self._lengths(cells))
        planned = self._hidden(self._planned_lengths())
        for first in range(0, len(rows), _ROWS_PER_CHART):
            part = range(first, min(first + _ROWS_PER_CHART, len(rows)))
            for series, gap, lower, description in (
                (picked, _GAP, 0, "Gantt chart of the picked plan"),
                (
                    planned,
                    _PLANNED_GAP,
                    round(_PLANNED_LOWER * row_height),
                    "Gantt chart as planned",
                ),
            ):
                chart = _bare_chart(sheet, self._scale, has_grid=series is picked)
                for at, (name, data) in enumerate(series.items()):
                    # A chart takes its categories from its first series.
                    spans = {"values": data} if at else {"values": data, "categories": names}
                    places = {key: _part(span, part).reference for key, span in spans.items()}
                    chart.add_series(places | _look(name) | {"gap": gap})
                sheet.place(chart, description, _part(lanes, part), lower, _MARGIN)
        if self._status_date is not None:
            self._draw_line(self._status_date, lanes.first_row, len(rows) * row_height)

    def _hidden(self, pieces: dict[str, list[Cell]]) -> dict[str, Span]:
        """The hidden columns of these series, which have a length for each activity."""
        spans = {}
        for name, lengths in pieces.items():
            if not self._follows:
                lengths = [each.value if isinstance(each, Formula) else each for each in lengths]
            spans[name] = self._sheet.hidden_data(f"Chart: {name}", on_rows(self._rows, lengths))
        return spans

    def _planned_lengths(self) -> dict[str, list[Cell]]:
        """The pieces of each bar as planned, which no pick changes."""
        planned = self._planned
        spans = (planned.early_finish - planned.early_start).clip(self._thinnest)
        pieces = {"Start as planned": planned.early_start, _PLANNED: spans * (planned.duration > 0)}
        lengths = {name: values.round(4).tolist() for name, values in pieces.items()}
        if self._milestones:
            lengths[_PLANNED_MILESTONE] = [None if own else self._speck for own in planned.duration]
        return lengths

    def _lengths(self, cells: dict[str, Span]) -> dict[str, list[Cell]]:
        """The pieces of each bar from left to right, as formulas that follow the picked plan."""
        schedule, speck, thinnest = self._schedule, self._speck, self._thinnest
        bar = "bar_" if "bar_duration" in schedule else ""
        work = "remaining" if "remaining" in schedule else "duration"
        names = f"{bar}duration", bar + work, f"{bar}float", "duration", "float"
        row_of = {row: at for at, row in enumerate(self._rows)}
        lengths: dict[str, list[Cell]] = defaultdict(list)
        for index, critical in enumerate(schedule["critical"]):
            whole, left, spare, own, _ = (schedule[name][index] for name in names)
            duration, rest, room, own_duration, float_ = (
                cells[n].cell(row_of[index]) for n in names
            )
            if bar and schedule[work][index]:
                # Work on the project's days off takes no time on its axis, and would vanish.
                rest, left = f"MAX({rest},{thinnest:G})", max(left, thinnest)
            if work == "remaining":
                done = self._done(index, max(whole - left, 0))
                waiting = Formula(
                    f"=MAX({duration}-{rest}-{done:.15G},0)", max(whole - left - done, 0)
                )
                lengths[_DONE].append(done)
                lengths["Waiting"].append(waiting)
            lengths[_CRITICAL].append(Formula(f"=IF({float_}<=0,{rest},0)", left * critical))
            lengths[_OTHER].append(Formula(f"=IF({float_}<=0,0,{rest})", left * (not critical)))
            if self._milestones:
                dot = Formula(f"=IF({own_duration}=0,{speck:G},0)", speck * (not own))
                lengths[_MILESTONE].append(dot if self._is_milestone[index] else None)
            lengths[_FLOAT].append(Formula(f"=MAX({room},0)", max(spare, 0)))
        return lengths

    def _done(self, index: int, elapsed: float) -> float:
        """The time that an activity has run, which is the same in every plan."""
        project, schedule = self._sheet.report.project, self._schedule
        work = project.work[schedule["activity"][index]]
        if work.finished or not work.started:
            return elapsed * work.finished
        if self._status_date is None:
            return min(elapsed, work.done)
        return max(0.0, min(elapsed, self._status_date - float(schedule["early_start"][index])))

    def _draw_line(self, time: float, top: int, height: int) -> None:
        """An upright line across the bars. A bar chart has none, so it is a narrow shape."""
        steps, offset = divmod(round(time / self._scale.step * STEP_WIDTH), STEP_WIDTH)
        look = {"fill": {"color": palette.AMBER}, "line": {"none": True}}
        place = {"x_offset": offset, "width": 2, "height": height, "description": "Status date"}
        self._sheet.worksheet.insert_textbox(top, self._first + steps, "", look | place)


def _timeline(longest: float) -> Scale:
    """`STEPS` round steps from zero, which end just past the longest makespan."""
    least = 1.02 * (longest or 9) / STEPS
    power = 10.0 ** math.floor(math.log10(least))
    fine = (1, 1.2, 1.5, 1.8, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 10)
    step = next(f * power for f in (fine if power >= 10 else range(1, 11)) if f * power >= least)
    return Scale(0, STEPS * step, step)


def _part(span: Span, rows: range) -> Span:
    return replace(span, first_row=span.first_row + rows[0], last_row=span.first_row + rows[-1])


def _bare_chart(sheet: ResultSheet, scale: Scale, has_grid: bool) -> Chart:
    """A transparent chart whose plot fills it, so that each bar lies on its row."""
    chart = sheet.report.workbook.add_chart({"type": "bar", "subtype": "stacked"})
    clear = {"border": {"none": True}, "fill": {"none": True}}
    chart.set_title({"none": True})
    chart.set_legend({"none": True})
    chart.set_chartarea(clear)
    left = _MARGIN / (_MARGIN + STEPS * STEP_WIDTH)
    chart.set_plotarea(clear | {"layout": {"x": left, "y": 1e-6, "width": 1 - left, "height": 1}})
    axis = value_axis("", scale)
    axis["major_gridlines"]["visible"] = has_grid
    chart.set_x_axis(axis | {"visible": False})
    chart.set_y_axis({"visible": False, "reverse": True, "text_axis": True})
    chart.show_hidden_data()
    return chart


def _look(name: str) -> Options:
    fill = {"color": _COLORS[name]} if name in _COLORS else {"none": True}
    look: Options = {"name": name, "fill": fill, "border": {"none": True}}
    if name in _MARKS:
        # A milestone has no length to draw, so it gets a speck whose label is its mark.
        mark, size = _MARKS[name]
        look["data_labels"] = {"value": True, "num_format": f'"{mark}";;;', "font": font(size)}
    return look
