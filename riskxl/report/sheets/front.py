"""The Front sheet: every nondominated plan, and a chart of where the money goes."""

from dataclasses import replace
from itertools import pairwise

from riskxl.model.results.plan import PROVEN_GAP
from riskxl.report.canvas.cells import Span
from riskxl.report.canvas.charts import category_axis, new_chart, value_axis
from riskxl.report.canvas.columns import (
    Column,
    date_column,
    filled,
    fitted_width,
    money_column,
    time_column,
    write_header,
    write_rows,
)
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.key_figures import CHANCE_FORMAT
from riskxl.report.content.names import PART_NAMES, plan_role
from riskxl.report.content.records import Records, front_records
from riskxl.report.content.units import number_format
from riskxl.report.content.views.cost_layers import cost_layers

_GUTTER = 16
_CHART_WIDTH = 560
_CHART_ROWS = 21


def write_front(report: Report) -> None:
    records = front_records(report.solution)
    columns = _point_columns(report, records) + _detail_columns(report, records)
    widths = [fitted_width(column) for column in columns]
    sheet = ResultSheet(report, "Front", [*widths, _GUTTER, _CHART_WIDTH], landscape=True)
    sheet.title("Front", _subtitle(report))
    write_header(sheet, columns)
    sheet.freeze(columns=1)
    top = sheet.row
    write_rows(sheet, columns, highlight={report.solution.recommended - 1})
    sheet.skip_rows(top + _CHART_ROWS - sheet.row)
    last = len(sheet.widths) - 1
    _write_cost_chart(sheet, Span(sheet.name, top, last, top + _CHART_ROWS - 1, last))
    sheet.finish()


def _subtitle(report: Report) -> str:
    text = (
        "Every plan that no other beats on both time and cost, fastest first. The makespan is the "
        f"project's length. The price per {report.units.one_time_unit} saved is against the next "
        f"slower plan. The recommended plan ({report.solution.recommended}) is green. "
        f"{_what_is_proven(report)}"
    )
    if report.units.simulated:
        return f"{text} The parts of the cost are those with average durations."
    if any(plan.bound is not None for plan in report.solution.plans):
        return f"{text} With average durations, no plan as fast costs less than the bound."
    return text


def _what_is_proven(report: Report) -> str:
    analysis = report.solution.analysis
    runs = f"In these {analysis.draws:,} runs" if report.units.simulated and analysis else ""
    basis = runs or "With average durations"
    if report.solution.complete:
        return f"{basis} it is proven that no plan is missing."
    if any(plan.proven for plan in report.solution.plans):
        return f"{basis}, no plan as fast as a proven one is cheaper. Plans may be missing."
    return "No plan is proven, and others may be missing."


def _point_columns(report: Report, records: Records) -> list[Column]:
    """Where each plan stands on the front."""
    solution, units = report.solution, report.units
    numbers = range(1, len(solution.plans) + 1)
    times, costs = zip(*(plan.point for plan in solution.plans), strict=True)
    time_title, date_title = "Makespan", "Finish date"
    if units.simulated:
        time_title, date_title = f"{units.basis} makespan", f"{units.basis} finish date"
    cost = money_column(units, units.cost_name, costs)
    prices = records["price_of_time"]
    price = money_column(units, f"Price per {units.one_time_unit} saved", prices)
    shown = set(solution.shown) if len(solution.shown) < len(numbers) else set()
    notes = [plan_role(solution, n) or ("Shown" if n in shown else "") for n in numbers]
    return [
        Column("Plan", numbers, "0"),
        Column("Note", notes),
        time_column(units, time_title, times, finer=1),
        *filled([date_column(date_title, records.get("finish_date", []))]),
        replace(cost, number_format=_cost_format(report)),
        *filled([price]),
    ]


def _cost_format(report: Report) -> str:
    """Whole money, unless that makes many neighbours on the front look equally dear."""
    costs = [plan.point[1] for plan in report.solution.plans]
    alike = sum(round(cost) == round(other) for cost, other in pairwise(costs))
    cents = alike > len(costs) / 10
    return number_format(2 if cents else report.units.money_decimals)


def _detail_columns(report: Report, records: Records) -> list[Column]:
    """The parts of each plan's cost, and its bound or its simulated figures."""
    units = report.units
    columns = []
    if units.simulated:
        columns += [
            time_column(units, "Expected makespan", records["makespan"], finer=1),
            money_column(units, "Expected cost", records["cost"]),
        ]
    columns += filled([money_column(units, n, records[part]) for part, n in PART_NAMES.items()])
    if any(bound is not None for bound in records["bound"]):
        gaps = [gap and (gap if gap > PROVEN_GAP else 0) for gap in records["gap"]]
        columns += [
            Column(units.money_title("Bound"), records["bound"], _cost_format(report)),
            Column("Gap", gaps, "0.000%"),
        ]
    if units.basis != "P80":
        columns += filled([time_column(units, "P80 makespan", records["simulated_p80"])])
    if any(chance is not None for chance in records["simulated_on_time"]):
        columns.append(Column("Chance on time", records["simulated_on_time"], CHANCE_FORMAT))
    # Users' formulas name the columns by their letters, so a new one goes last.
    proven = ["Yes" if plan.proven else "No" for plan in report.solution.plans]
    return [*columns, Column("Proven", proven)]


def _write_cost_chart(sheet: ResultSheet, cells: Span) -> None:
    view = cost_layers(sheet.report.solution)
    if not view.layers:
        return
    chart = new_chart(sheet.report, "column", view.title, subtype="stacked")
    labels = sheet.hidden_data("Chart: makespan", view.labels)
    for layer in view.layers:
        chart.add_series(
            {
                "name": layer.name,
                "categories": labels.reference,
                "values": sheet.hidden_data(f"Chart: {layer.name}", layer.costs).reference,
                "fill": {"color": layer.color},
                "gap": 35 if len(view.labels) > 3 else 200,
            }
        )
    axis = category_axis(view.time_title)
    axis["num_font"]["rotation"] = -90 if view.crowded else 0
    chart.set_x_axis(axis | {"text_axis": True, "interval_unit": 1})
    chart.set_y_axis(value_axis(view.cost_title, view.scale))
    sheet.place(chart, view.title, cells)
