"""A tornado, or another ranking, as a native chart."""

from riskxl.report.canvas.charts import category_axis, chart_text, font, new_chart, value_axis
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.views.risk_analysis import BarChart
from riskxl.report.content.views.scales import scale_of


def write_bars(sheet: ResultSheet, view: BarChart) -> None:
    """Bars from the top down. Those of the first series show their values."""
    title, labels, series, number_format = view
    chart = new_chart(sheet.report, "bar", title)
    categories = sheet.hidden_data("Chart: label", labels).reference
    for bars in series:
        figures = {"value": True, "num_format": number_format, "font": font(8)}
        chart.add_series(
            {
                "name": chart_text(bars.name),
                "categories": categories,
                "values": sheet.hidden_data(f"Chart: {bars.name}", bars.values).reference,
                "fill": {"color": bars.color},
                "gap": 45,
                "data_labels": figures if bars is series[0] else None,
            }
        )
    values = [0, *(value for bars in series for value in bars.values)]
    across = value_axis("", scale_of(values, margin=0.06), number_format * ("%" in number_format))
    chart.set_x_axis(across | {"label_position": "high"})
    chart.set_y_axis(category_axis() | {"reverse": True, "num_font": font(), "interval_unit": 1})
    if len(series) == 1:
        chart.set_legend({"none": True})
    sheet.charts({title: chart}, height=100 + 22 * len(labels))
    sheet.advance(8)
