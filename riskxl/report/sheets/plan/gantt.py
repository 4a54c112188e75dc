"""The Plan sheet's Gantt chart: native bars laid over the rows of the table beside them.

The time axis is written in the header's cells. There it can show dates, which are not evenly
spaced in working time, and it stays in view and is repeated on each printed page.
"""

import math
from collections import defaultdict
from dataclasses import replace

from xlsxwriter.chart import Chart

from riskxl.report.canvas.cells import Formula, Span
from riskxl.report.canvas.charts import Options, font, value_axis
from riskxl.report.canvas.columns import header_style
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.records import Records
from riskxl.report.content.scales import Scale
from riskxl.report.content.units import decimals_needed, number_format
from riskxl.spreadsheet import palette

STEPS = 10
STEP_WIDTH = 66

_ROWS_PER_CHART = 250
# As a share of the axis: about two pixels.
_THINNEST_BAR = 0.003
_CRITICAL, _OTHER, _FLOAT, _MILESTONE = "Critical", "Not critical", "Float", "Milestone"
_DONE = "Done"
_COLORS = {
    _DONE: palette.GREY,
    _CRITICAL: palette.RED,
    _OTHER: palette.BLUE,
    _FLOAT: palette.LIGHT_GREY,
}
# The bars' own grey is too pale for text.
_FLOAT_KEY = "#9AA3AD"
_DIAMOND = "◆"


class Gantt:
    """A chart in the sheet's last `STEPS` columns, with room for any of these schedules."""

    def __init__(self, sheet: ResultSheet, schedules: list[Records]) -> None:
        report = sheet.report
        self._sheet = sheet
        self._first = len(sheet.widths) - STEPS
        self._schedule = report.schedules[report.solution.recommended]
        self._follows = len(schedules) > 1
        self._status_date = report.project.status_date
        finishes = (max(schedule["early_finish"]) for schedule in schedules)
        self._scale = _timeline(max(*finishes, self._status_date or 0))
        self._milestones = any(0 in schedule["duration"] for schedule in schedules)

    def write_key(self) -> None:
        """A row with the key to the colours, each entry over as many columns as it needs."""
        sheet, status = self._sheet, self._sheet.report.units.status_date()
        column = self._first
        for shown, text, color, span in (
            ("status" in self._schedule, f"■ {_DONE}", _COLORS[_DONE], 1),
            (True, f"■ {_CRITICAL}", _COLORS[_CRITICAL], 1),
            (True, f"■ {_OTHER}", _COLORS[_OTHER], 2),
            (True, f"■ {_FLOAT}", _FLOAT_KEY, 1),
            (self._milestones, f"{_DIAMOND} {_MILESTONE}", palette.INK, 2),
            (bool(status), f"| Status date: {status}", palette.AMBER, 3),
        ):
            if shown:
                style = sheet.styles(font_size=9, font_color=color, valign="bottom")
                sheet.write(sheet.row, column, text, style, span)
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
        sheet, activities = self._sheet, self._sheet.report.project.activities
        duration, series = cells["duration"], {"Start": cells["early_start"]}
        for name, lengths in self._lengths(cells).items():
            values = lengths if self._follows else [length.value for length in lengths]
            series[name] = sheet.hidden_data(f"Chart: {name}", values)
        names = sheet.hidden_data("Chart: activity", [f"Activity {a.id}" for a in activities])
        lanes = replace(duration, first_column=self._first, last_column=len(sheet.widths) - 1)
        # One rule draws the lanes, where borders would take ten cells a row.
        sheet.restyle_when(lanes, "=ROW()>0", bottom=1, bottom_color=palette.PALE_GREY)
        for first in range(0, len(activities), _ROWS_PER_CHART):
            rows = range(first, min(first + _ROWS_PER_CHART, len(activities)))
            chart = _bare_chart(sheet, self._scale)
            for name, data in series.items():
                spans = {"categories": _part(names, rows), "values": _part(data, rows)}
                chart.add_series({key: span.reference for key, span in spans.items()} | _look(name))
            sheet.place(chart, "Gantt chart of the picked plan", _part(lanes, rows))
        if self._status_date is not None:
            self._draw_line(self._status_date, lanes.first_row, len(activities) * row_height)

    def _lengths(self, cells: dict[str, Span]) -> dict[str, list[Formula]]:
        """The pieces of each bar from left to right, as formulas that follow the picked plan."""
        schedule, speck = self._schedule, float(f"{self._scale.high * 1e-6:.1g}")
        thinnest = float(f"{self._scale.high * _THINNEST_BAR:.1g}")
        bar = "bar_" if "bar_duration" in schedule else ""
        work = "remaining" if "remaining" in schedule else "duration"
        names = f"{bar}duration", bar + work, f"{bar}float", "duration", "float"
        lengths: dict[str, list[Formula]] = defaultdict(list)
        for index, critical in enumerate(schedule["critical"]):
            whole, left, spare, own, _ = (schedule[name][index] for name in names)
            duration, rest, room, own_duration, float_ = (cells[n].cell(index) for n in names)
            if bar and schedule[work][index]:
                # Work on the project's days off takes no time on its axis, and would vanish.
                rest, left = f"MAX({rest},{thinnest:G})", max(left, thinnest)
            if work == "remaining":
                done = self._done(index, max(whole - left, 0))
                waiting = Formula(
                    f"=MAX({duration}-{rest}-{done:.15G},0)", max(whole - left - done, 0)
                )
                lengths[_DONE].append(Formula(f"={done:.15G}", done))
                lengths["Waiting"].append(waiting)
            lengths[_CRITICAL].append(Formula(f"=IF({float_}<=0,{rest},0)", left * critical))
            lengths[_OTHER].append(Formula(f"=IF({float_}<=0,0,{rest})", left * (not critical)))
            if self._milestones:
                dot = Formula(f"=IF({own_duration}=0,{speck:G},0)", speck * (not own))
                lengths[_MILESTONE].append(dot)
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


def _bare_chart(sheet: ResultSheet, scale: Scale) -> Chart:
    """A transparent chart whose plot fills it, so that each bar lies on its row."""
    chart = sheet.report.workbook.add_chart({"type": "bar", "subtype": "stacked"})
    clear = {"border": {"none": True}, "fill": {"none": True}}
    chart.set_title({"none": True})
    chart.set_legend({"none": True})
    chart.set_chartarea(clear)
    chart.set_plotarea(clear | {"layout": {"x": 1e-6, "y": 1e-6, "width": 1, "height": 1}})
    chart.set_x_axis(value_axis("", scale) | {"visible": False})
    chart.set_y_axis({"visible": False, "reverse": True, "text_axis": True})
    chart.show_hidden_data()
    return chart


def _look(name: str) -> Options:
    fill = {"color": _COLORS[name]} if name in _COLORS else {"none": True}
    look: Options = {"name": name, "fill": fill, "border": {"none": True}, "gap": 70}
    if name == _MILESTONE:
        # A milestone has no length to draw, so it gets a speck whose label is a diamond.
        look["data_labels"] = {"value": True, "num_format": f'"{_DIAMOND}";;;', "font": font(11)}
    return look
