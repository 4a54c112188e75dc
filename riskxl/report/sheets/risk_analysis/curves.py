"""The charts of how the finish and the cost vary: S-curves, a histogram and a scatter."""

from xlsxwriter.chart import Chart

from riskxl.model.results.analysis import CURVE_SHARES, Outlook, RiskAnalysis
from riskxl.model.results.recommend import Point, within
from riskxl.report.canvas.charts import (
    category_axis,
    dashed,
    marker,
    new_chart,
    value_axis,
    xy_series,
)
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.units import chance_text
from riskxl.report.content.views.risk_analysis import LINE_COLORS, SCurves, histogram, s_curves
from riskxl.report.content.views.scales import Scale, scale_of
from riskxl.spreadsheet import palette

_HEIGHT = 360
_MOST_DOTS = 1000


def write_s_curves(sheet: ResultSheet, analysis: RiskAnalysis) -> None:
    """Finish on the left and cost on the right."""
    if views := s_curves(sheet.report.solution, analysis, sheet.report.finish_axis):
        sheet.advance(8)
        sheet.charts({view.title: _s_curves(sheet, view) for view in views}, _HEIGHT)
        distant = "".join(
            f" Too far off to draw in “{view.title}”: {', '.join(view.distant)}."
            for view in views
            if view.distant
        )
        sheet.note(f"Further left is better, and steeper is surer.{distant}")


def write_runs(sheet: ResultSheet, outlook: Outlook) -> None:
    """The histogram of the finish if that varies, and the scatter if the cost does too."""
    if outlook.makespan.curve[0] == outlook.makespan.curve[-1]:
        return
    charts = {"Histogram of the finish": _histogram(sheet, outlook)}
    note = "Each bar holds the runs that finish after the bar before it, and by its label."
    if outlook.cost.curve[0] < outlook.cost.curve[-1]:
        charts["Scatter of finish against cost"] = _scatter(sheet, outlook)
        note += (
            f" Each dot is one of the first {min(_MOST_DOTS, len(outlook.costs)):,} runs. The "
            "lines are Finish by or the due date, and the budget; P80 stands in for a missing one."
        )
    sheet.charts(charts, _HEIGHT)
    sheet.note(note)


def _s_curves(sheet: ResultSheet, view: SCurves) -> Chart:
    chart = new_chart(sheet.report, "scatter", view.title, subtype="straight_with_markers")
    for name, curve in view.curves.items():
        line = {"color": LINE_COLORS[name], "width": 2.75 if name == "Recommended" else 1.5}
        chart.add_series(xy_series(sheet, name, zip(curve, CURVE_SHARES, strict=True), line))
    for name, limit in view.limits.items():
        ends = [(limit, 0), (limit, 1)]
        chart.add_series(xy_series(sheet, name, ends, dashed(LINE_COLORS[name])))
    # The legend names the marks, since a label beside one would cross the other lines.
    for (name, point), shape in zip(view.marks.items(), ("circle", "square"), strict=True):
        dot = marker(shape, 8, LINE_COLORS["Recommended"])
        chart.add_series(xy_series(sheet, name, [point], markers=dot))
    chart.set_x_axis(value_axis(view.axis_title, view.scale))
    chart.set_y_axis(value_axis("", Scale(0, 1, 0.2), "0%"))
    return chart


def _histogram(sheet: ResultSheet, outlook: Outlook) -> Chart:
    view = histogram(sheet.report.units, outlook)
    chart = new_chart(sheet.report, "column", view.title, subtype="stacked")
    labels = sheet.hidden_data("Chart: finish", view.labels).reference
    for name, shares, color in view.series:
        values = sheet.hidden_data(f"Chart: {name}", shares).reference
        look = {"fill": {"color": color}, "gap": 10}
        chart.add_series({"name": name, "categories": labels, "values": values} | look)
    across = category_axis()
    across["num_font"]["rotation"] = -45
    chart.set_x_axis(across | {"text_axis": True, "interval_unit": 1 + len(view.labels) // 16})
    up = scale_of([0, *(share for bars in view.series for share in bars.values)], steps=6)
    chart.set_y_axis(value_axis("Share of the runs", up, "0%" if up.step >= 0.01 else "0.0%"))
    return chart


def _scatter(sheet: ResultSheet, outlook: Outlook) -> Chart:
    units, axis, joint = sheet.report.units, sheet.report.finish_axis, outlook.joint
    title = f"Finish against cost: {chance_text(joint.chance.value)} of the runs meet both lines"
    chart = new_chart(sheet.report, "scatter", title, subtype="straight_with_markers")
    dots: dict[bool, list[Point]] = {True: [], False: []}
    times, costs = outlook.makespans[:_MOST_DOTS].tolist(), outlook.costs[:_MOST_DOTS].tolist()
    for time, cost in zip(times, costs, strict=True):
        dots[within(time, joint.time) and within(cost, joint.cost)].append((axis.place(time), cost))
    for name, color, points in (
        ("Meets both", palette.GREEN, dots[True]),
        ("Late or dearer", palette.AMBER, dots[False]),
    ):
        if points:
            chart.add_series(xy_series(sheet, name, points, markers=marker("circle", 2, color)))
    line = axis.place(joint.time)
    across = axis.scale([axis.place(min(times)), axis.place(max(times)), line], steps=5)
    up = scale_of([*costs, joint.cost], steps=6)
    for name, color, ends in (
        (units.when(joint.time), palette.BLUE, [(line, up.low), (line, up.high)]),
        (
            units.money(joint.cost),
            palette.RED,
            [(across.low, joint.cost), (across.high, joint.cost)],
        ),
    ):
        chart.add_series(xy_series(sheet, name, ends, dashed(color)))
    chart.set_x_axis(value_axis(axis.title("Finish"), across))
    chart.set_y_axis(value_axis(units.money_title("Total cost"), up))
    return chart
