"""The look that all native charts share."""

from collections.abc import Iterable
from typing import Any

from xlsxwriter.chart import Chart

from riskxl.model.results.recommend import Point
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.views.scales import Scale
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.writing import one_line

Options = dict[str, Any]


def chart_text(text: str) -> str:
    """Text for a title, a series name or a label. XlsxWriter would read `x!A1` as a reference."""
    return one_line(text).replace("!", "!\u200b")


def font(size: float = 9, color: str = palette.INK, bold: bool = False) -> Options:
    return {"name": palette.FONT, "size": size, "color": color, "bold": bold}


LEGEND: Options = {"position": "bottom", "font": font()}


def new_chart(report: Report, kind: str, title: str, subtype: str | None = None) -> Chart:
    """An empty chart of one of XlsxWriter's types, with its legend below."""
    chart = report.workbook.add_chart({"type": kind} | ({"subtype": subtype} if subtype else {}))
    chart.set_title({"name": chart_text(title), "name_font": font(12, palette.NAVY, bold=True)})
    chart.set_legend(LEGEND)
    chart.set_chartarea({"border": {"color": palette.LIGHT_GREY}, "fill": {"color": palette.WHITE}})
    chart.set_plotarea({"fill": {"none": True}})
    chart.show_hidden_data()
    return chart


def category_axis(title: str = "") -> Options:
    """An axis of labels, which stay at the chart's edge even when values are negative."""
    return {
        "name": chart_text(title) or None,
        "name_font": font(10, palette.GREY),
        "num_font": font(color=palette.GREY),
        "line": {"color": palette.LIGHT_GREY},
        "major_gridlines": {"visible": False},
        "major_tick_mark": "none",
        "label_position": "low",
    }


def value_axis(title: str, scale: Scale, number_format: str | None = None) -> Options:
    """An axis of numbers over exactly this scale, with faint gridlines."""
    return category_axis(title) | {
        "min": scale.low,
        "max": scale.high,
        "major_unit": scale.step,
        "num_format": number_format or scale.number_format,
        "major_gridlines": {"visible": True, "line": {"color": palette.LIGHT_GREY, "width": 0.5}},
    }


def marker(shape: str, size: int, color: str) -> Options:
    return {"type": shape, "size": size, "fill": {"color": color}, "border": {"color": color}}


def dashed(color: str) -> Options:
    return {"color": color, "width": 1.25, "dash_type": "dash"}


def xy_series(
    sheet: ResultSheet,
    name: str,
    points: Iterable[Point],
    line: Options | None = None,
    markers: Options | None = None,
) -> Options:
    """A scatter chart's series, with its data in hidden columns of the sheet."""
    across, up = zip(*points, strict=True)
    return {
        "name": chart_text(name),
        "categories": sheet.hidden_data("Chart: across", across).reference,
        "values": sheet.hidden_data("Chart: up", up).reference,
        "line": line or {"none": True},
        "marker": markers or {"type": "none"},
    }
