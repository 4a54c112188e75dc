"""The Budget Steps sheet: what each budget for measures buys."""

from riskxl.report.canvas.columns import (
    Column,
    fitted_width,
    write_table,
)
from riskxl.report.canvas.front_chart import write_front_charts
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.budget_steps import TITLE, step_changes, steps_view
from riskxl.report.sections.decision import budget_section

_CHANGES_WIDTH = 460
_ABOUT = (
    "Each row is the cheapest plan for that much money or less, from no spend to the cheapest "
    "plan of all. Its cost includes the measures. What is already bought, or paid only if a risk "
    "occurs, takes none of the budget. For a step in full, enter its spend as the Measure budget."
)


def write_budget_steps(report: Report) -> None:
    solution, (_, columns, note, green) = report.solution, budget_section(report)
    sheet = ResultSheet(report, "Budget Steps", [*map(fitted_width, columns), _CHANGES_WIDTH])
    whole = "It is proven that no step is missing." if solution.steps_complete else ""
    sheet.title(TITLE, f"{_ABOUT} {whole or 'Steps that are not proven may be bettered.'}")
    write_front_charts(sheet, steps_view(solution))
    sheet.advance(10)
    write_table(sheet, [*columns, Column("Against the step before", step_changes(solution))], green)
    sheet.note(note)
    sheet.finish()
