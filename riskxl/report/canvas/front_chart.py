"""The front, or the budget steps, as a native chart."""

from xlsxwriter.chart import Chart

from riskxl.report.canvas.charts import (
    LEGEND,
    Options,
    dashed,
    marker,
    new_chart,
    value_axis,
    xy_series,
)
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.views.front import CROWDED, FrontView, Mark
from riskxl.spreadsheet import palette


def write_front_charts(sheet: ResultSheet, *views: FrontView) -> None:
    """Side by side, with a note on what is off them."""
    charts = {f"{v.cost_title} against {v.time_title}": _chart(sheet, v, len(views)) for v in views}
    sheet.charts(charts, height=360)
    if off_chart := [text for view in views for text in view.off_chart]:
        sheet.note(f"Too far from these plans to be drawn. {'. '.join(off_chart)}.")


def _chart(sheet: ResultSheet, view: FrontView, abreast: int) -> Chart:
    chart = new_chart(sheet.report, "scatter", view.title, subtype="straight_with_markers")
    chart.set_x_axis(value_axis(view.time_title, view.time_scale))
    chart.set_y_axis(value_axis(view.cost_title, view.cost_scale))
    legend_rows = 1 + (len(view.marks) + len(view.limits)) * abreast // 5
    left, height = 0.105 * abreast, 0.7 - 0.05 * legend_rows
    width = 0.98 - 0.135 * abreast
    chart.set_plotarea({"layout": {"x": left, "y": 0.11, "width": width, "height": height}})
    # Excel draws the last series on top and LibreOffice the first, so a mark on the front is both.
    repeated = [mark for mark in view.marks if mark.point in view.points]
    chart.set_legend(LEGEND | {"delete_series": list(range(len(repeated)))})
    for mark in repeated:
        chart.add_series(_mark_series(sheet, mark))
    dots = marker("circle", 3 if len(view.points) > CROWDED else 6, palette.BLUE)
    line = {"color": palette.BLUE, "width": 1.25}
    chart.add_series(xy_series(sheet, "Best plans", view.points, line, dots))
    for mark in view.marks:
        chart.add_series(_mark_series(sheet, mark))
    for limit in view.limits:
        chart.add_series(xy_series(sheet, limit.label, limit.ends, dashed(limit.color)))
    return chart


def _mark_series(sheet: ResultSheet, mark: Mark) -> Options:
    look = marker(mark.shape, mark.size, mark.color)
    return xy_series(sheet, mark.label, [mark.point], markers=look)
