"""The finish at each update, as a native chart."""

from riskxl.report.canvas.charts import category_axis, marker, new_chart, value_axis
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.trend import Trend


def write_trend_chart(sheet: ResultSheet, view: Trend) -> None:
    chart = new_chart(sheet.report, "line", view.title)
    labels = sheet.hidden_data("Chart: update", view.labels).reference
    for name, places, color in view.lines:
        values = sheet.hidden_data(f"Chart: {name}", places).reference
        look = {"line": {"color": color, "width": 1.75}, "marker": marker("circle", 6, color)}
        chart.add_series({"name": name, "categories": labels, "values": values} | look)
    chart.set_x_axis(category_axis() | {"text_axis": True})
    chart.set_y_axis(value_axis("", view.scale))
    sheet.charts({view.title: chart}, height=240)
