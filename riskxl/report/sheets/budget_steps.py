"""The Budget Steps sheet: what each budget for measures buys."""

from riskxl.report.canvas.columns import (
    Column,
    finish_column,
    fitted_width,
    money_column,
    signed_column,
    write_table,
)
from riskxl.report.canvas.front_chart import write_front_charts
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.budget_steps import TITLE, step_changes, steps_view
from riskxl.report.content.units import decimals_needed, number_format

_CHANGES_WIDTH = 460
_ABOUT = (
    "Each row is the cheapest plan for that much money or less, from no spend to the cheapest "
    "plan of all. Its cost includes the measures. What is already bought, or paid only if a risk "
    "occurs, takes none of the budget. For a step in full, enter its spend as the Measure budget."
)


def write_budget_steps(report: Report) -> None:
    solution, units, steps = report.solution, report.units, report.solution.budget_steps
    start, points = solution.do_nothing.point, [step.plan.point for step in steps]
    spends = [step.spend for step in steps]
    # A spend that was rounded down would buy the step before, if typed as the Measure budget.
    decimals = max(units.money_decimals, decimals_needed(spends, 2))
    columns = [
        Column(units.money_title("Spent on measures"), spends, number_format(decimals)),
        finish_column(units, f"{units.basis} finish", [time for time, _ in points]),
        signed_column(
            units.time_title("Time gained"), [start[0] - t for t, _ in points], units.time_decimals
        ),
        money_column(units, units.cost_name, [cost for _, cost in points]),
        signed_column(
            units.money_title("Net saving"), [start[1] - c for _, c in points], units.money_decimals
        ),
        Column("Proven", ["yes" if step.plan.proven else "no" for step in steps]),
    ]
    sheet = ResultSheet(report, "Budget Steps", [*map(fitted_width, columns), _CHANGES_WIDTH])
    whole = "It is proven that no step is missing." if solution.steps_complete else ""
    sheet.title(TITLE, f"{_ABOUT} {whole or 'Steps that are not proven may be bettered.'}")
    write_front_charts(sheet, steps_view(solution))
    sheet.advance(10)
    ours = report.recommended_plan.states
    green = {at for at, step in enumerate(steps) if (step.plan.states == ours).all()}
    write_table(sheet, [*columns, Column("Against the step before", step_changes(solution))], green)
    sheet.note("Time gained and the net saving are against doing nothing.")
    sheet.finish()
