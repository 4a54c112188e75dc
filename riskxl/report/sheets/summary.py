"""The Summary sheet: the answer first, then what supports it."""

from riskxl.model.wording import counted
from riskxl.report.canvas.front_chart import write_front_charts
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.canvas.trend_chart import write_trend_chart
from riskxl.report.content.answer import Answer
from riskxl.report.content.budget_steps import steps_view
from riskxl.report.content.reasons import Reasons
from riskxl.report.content.trend import HEADING, trend, what_changed, why_it_changed
from riskxl.report.content.views.front import front_view
from riskxl.report.sections.decision import contingency_section, headline_figures, measures_section
from riskxl.report.sections.key_dates import key_date_sections
from riskxl.report.sections.section import write_sections
from riskxl.report.sections.worth import worth_sections
from riskxl.scheduling.plans import has_choice, purchases
from riskxl.spreadsheet import palette

# Tables of different columns share the sheet by merging narrow ones.
_COLUMNS, _COLUMN_WIDTH = 48, 21
_CAPTION_COLUMNS = 6
# A longer list would push the chart off the first page, so it comes last.
_MOST_MEASURES_ON_TOP = 20
_MOST_MEASURES = 50
_MOST_KEY_DATES = 8
_MOST_WARNINGS = 200


def write_summary(report: Report) -> None:
    solution = report.solution
    answer = Answer(solution)
    sheet = ResultSheet(report, "Summary", [_COLUMN_WIDTH] * _COLUMNS)
    sheet.title("Summary")
    sheet.banner(answer.headline())
    sheet.tiles(headline_figures(report))
    for alert in answer.alerts():
        sheet.alert(alert)
    if solution.warnings:
        warnings = counted(len(solution.warnings), "warning").removeprefix("1 ")
        sheet.alert(f"Check the {warnings} at the end of this sheet before you rely on the answer.")
    _write_change(sheet)
    if not has_choice(report.project):
        write_sections(sheet, *worth_sections(report))
    write_sections(sheet, contingency_section(report))
    measures = len(purchases(report.project, report.recommended_plan.states))
    if 0 < measures <= _MOST_MEASURES_ON_TOP:
        write_sections(sheet, measures_section(report, _MOST_MEASURES))
    if has_choice(report.project):
        write_sections(sheet, *worth_sections(report))
    write_sections(sheet, *key_date_sections(report, _MOST_KEY_DATES))
    if has_choice(report.project):
        sheet.advance(8)
        steps = [steps_view(solution)] if len(solution.budget_steps) > 1 else []
        front = front_view(solution, report.finish_axis, ticks=4 if steps else 9)
        write_front_charts(sheet, front, *steps)
    _write_reasons(sheet, Reasons(report).by_caption())
    if measures > _MOST_MEASURES_ON_TOP:
        write_sections(sheet, measures_section(report, _MOST_MEASURES))
    _write_warnings(sheet)
    sheet.finish(one_page=True)


def _write_change(sheet: ResultSheet) -> None:
    report = sheet.report
    if text := what_changed(report.solution):
        sheet.heading(HEADING)
        sheet.paragraph(text, padding=8)
        if why := why_it_changed(report.solution):
            sheet.paragraph(why, size=10, padding=8)
    if view := trend(report.solution, report.finish_axis):
        write_trend_chart(sheet, view)


def _write_reasons(sheet: ResultSheet, reasons: dict[str, str]) -> None:
    style = sheet.styles(bold=True, font_color=palette.NAVY, valign="top")
    sheet.advance(10)
    for caption, text in reasons.items():
        sheet.write(sheet.row, 0, caption, style, _CAPTION_COLUMNS)
        sheet.paragraph(text, size=10, span=_COLUMNS - _CAPTION_COLUMNS, valign="top")


def _write_warnings(sheet: ResultSheet) -> None:
    warnings = sheet.report.solution.warnings
    if not warnings:
        return
    sheet.heading("Warnings")
    for warning in warnings[:_MOST_WARNINGS]:
        sheet.paragraph(str(warning), size=10, padding=4, bottom=1, bottom_color=palette.LIGHT_GREY)
    if len(warnings) > _MOST_WARNINGS:
        sheet.note(f"There are {len(warnings) - _MOST_WARNINGS:,} more. Check lists them all.")
