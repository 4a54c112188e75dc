"""The result sheets, as a workbook of their own."""

from collections.abc import Collection
from io import BytesIO

from riskxl.model.results.solution import Solution
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.saving import saved
from riskxl.report.sheets.activity_dates import write_activity_dates
from riskxl.report.sheets.budget_steps import write_budget_steps
from riskxl.report.sheets.front import write_front
from riskxl.report.sheets.measures import write_measures
from riskxl.report.sheets.plan.sheet import write_plan
from riskxl.report.sheets.risk_analysis.sheet import write_risk_analysis
from riskxl.report.sheets.run_log import write_run_log
from riskxl.report.sheets.schedule_check import write_schedule_check
from riskxl.report.sheets.schedules import write_schedules
from riskxl.report.sheets.summary import write_summary
from riskxl.report.sheets.worth import write_worth
from riskxl.scheduling.plans import has_choice
from riskxl.spreadsheet.writing import new_workbook


def render_results(solution: Solution, taken: Collection[str], date_1904: bool = False) -> bytes:
    """An .xlsx of the result sheets, Summary first. Each can be moved alone into another book.

    `taken` are the names of that book's own sheets. `date_1904` must be its date system: a date
    is stored as a count of days, so with the wrong system every date is four years out.
    """
    workbook = new_workbook(BytesIO(), date_1904)
    _write_sheets(Report(workbook, solution, taken, date_1904))
    return saved(workbook)


def _write_sheets(report: Report) -> None:
    write_summary(report)
    write_front(report)
    write_plan(report)
    write_schedules(report)
    write_measures(report)
    if report.project.risks:
        write_worth(report)
    if has_choice(report.project):
        write_budget_steps(report)
    if analysis := report.solution.analysis:
        write_risk_analysis(report, analysis)
        write_activity_dates(report, analysis)
    write_schedule_check(report)
    write_run_log(report)
